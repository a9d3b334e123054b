"""Running costs, from the shapes that sources give to the curves of a case."""

import math
from collections.abc import Sequence

import numpy as np

from engine.case.rounding import Point, above_hull, is_rounding, lower_hull, slope
from engine.importers.conversion import Conversion

_EXACT = 1e-9
_ERROR = 0.0005
"""The share of a polynomial cost by which its segments may miss it, at any output."""
_SMALL_COST = 100.0
"""Per hour. The error is a share of this where the cost is less, as it may pass through zero."""
_MOST_SEGMENTS = 150


def add_curve(
    conversion: Conversion, unit: str, points: Sequence[Point], *, as_hull: bool = False
) -> None:
    """Give a unit its (MW, cost) points. Rounding is straightened, and any bend if `as_hull`."""
    curve, above, cost = lower_hull(points), above_hull([*points]), np.array(points)[:, 1]
    if not (as_hull or is_rounding(above, cost)):
        curve = sorted(set(points))
    elif (above > _EXACT * (1 + np.abs(cost))).any():
        how = "by rounding" if is_rounding(above, cost) else "by more than rounding"
        conversion.note_of(f"Costs that are not convex {how} are lowered to their hull", unit)
    for output_mw, cost_per_h in curve:
        conversion.add("cost_curves", unit=unit, output_mw=output_mw, cost_per_h=cost_per_h)


def spanning(points: Sequence[Point], low_mw: float, high_mw: float) -> list[Point]:
    """The curve, with its end segments carried on to any limit that it stops short of."""
    curve = sorted(dict(points).items())
    if len(curve) > 1 and low_mw < curve[0][0]:
        curve[0] = (low_mw, curve[0][1] + slope(*curve[:2]) * (low_mw - curve[0][0]))
    if len(curve) > 1 and high_mw > curve[-1][0]:
        curve[-1] = (high_mw, curve[-1][1] + slope(*curve[-2:]) * (high_mw - curve[-1][0]))
    return curve


def one_price(
    polynomial: Sequence[float], points: Sequence[Point], high_mw: float
) -> tuple[float, bool]:
    """The mean slope of a cost from zero to that output, and whether that is all of the cost."""
    if not points:
        *higher, _, constant = terms = [0.0, 0.0, *polynomial]
        return float(np.polyval(terms[:-1], high_mw)), not (any(higher) or constant)
    mw, cost = np.transpose(spanning(points, 0, high_mw))
    at_zero, at_most = np.interp([0, high_mw], mw, cost)
    price = float(at_most - at_zero) / high_mw if high_mw else 0.0
    return price, bool(np.allclose(cost, price * mw))


def add_polynomial(
    conversion: Conversion, unit: str, coefficients: Sequence[float], low_mw: float, high_mw: float
) -> dict[str, float]:
    """Return the unit's cost columns, and add a curve if it bends. The constant comes last."""
    *higher, price, constant = [0.0, 0.0, *coefficients]
    if any(higher) and np.isfinite([*coefficients, low_mw, high_mw]).all():
        mw, error = _corners(np.array(coefficients, float), low_mw, max(low_mw, high_mw))
        add_curve(conversion, unit, list(zip(mw, np.polyval(coefficients, mw), strict=True)))
        percent = math.ceil(max(error / _ERROR, 1)) * _ERROR * 100
        conversion.note_of(
            f"Polynomial costs are cut into straight segments, which are within {percent:g}% of "
            f"the cost (or of {_SMALL_COST:g} an hour, if that is more) at every output",
            unit,
        )
    return {"energy_cost": price, "no_load_cost": constant}


def _corners(polynomial: np.ndarray, low_mw: float, high_mw: float) -> tuple[np.ndarray, float]:
    """The outputs that cut a polynomial into few segments of like error, and the worst error."""
    shares = np.union1d(np.linspace(0, 1, 1001), np.geomspace(1e-9, 1, 2001))
    mw = low_mw + (high_mw - low_mw) * shares
    cost = np.polyval(polynomial, mw)
    if low_mw == high_mw or not 0 < np.abs(cost).max() < math.inf:
        return np.unique([low_mw, high_mw]), 0.0
    scale = np.maximum(np.abs(cost), min(_SMALL_COST, np.abs(cost).max() / 100))
    # A chord of width h misses a curve by its second derivative times h² / 8.
    per_mw = np.sqrt(np.abs(np.polyval(np.polyder(polynomial, 2), mw)) / (8 * _ERROR * scale))
    needed = np.cumsum(per_mw * np.diff(mw, prepend=low_mw))
    for count in range(math.ceil(np.clip(needed[-1], 1, _MOST_SEGMENTS)), _MOST_SEGMENTS + 1):
        corners = np.interp(np.linspace(0, needed[-1], count + 1), needed, mw)
        corners = np.unique([low_mw, *corners[1:-1], high_mw])
        error = (
            np.abs(np.interp(mw, corners, np.polyval(polynomial, corners)) - cost) / scale
        ).max()
        if error <= 0.99 * _ERROR:  # the rest allows for what lies between the samples
            break
    return corners, float(error)

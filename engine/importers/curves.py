"""Running costs, from the shapes that sources give to the convex curves of a case."""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.importers.conversion import Conversion

Point = tuple[float, float]
SEGMENTS = 4
_ROUNDING = 1e-9


def add_curve(conversion: Conversion, unit: str, points: Sequence[Point]) -> None:
    """Give a unit the lower convex hull of its (MW, cost) points, and say if that is a change."""
    hull = lower_hull(points)
    for output_mw, cost_per_h in hull:
        conversion.add("cost_curves", unit=unit, output_mw=output_mw, cost_per_h=cost_per_h)
    mw, cost = np.transpose(points)
    lowered = ((cost - np.interp(mw, *np.transpose(hull))) / np.maximum(np.abs(cost), 1)).max()
    if lowered > _ROUNDING:
        how = "by rounding (under 0.01%)" if lowered < 1e-4 else "by more than rounding"
        conversion.note_of(f"Costs that are not convex {how} are lowered to their hull", unit)


def lower_hull(points: Iterable[Point]) -> list[Point]:
    """The corners of the greatest convex curve that lies under all the points."""
    hull: list[Point] = []
    for point in sorted(points):
        if hull and point[0] == hull[-1][0]:
            continue
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], point):
            hull.pop()
        hull.append(point)
    return hull


def spanning(points: Sequence[Point], low_mw: float, high_mw: float) -> list[Point]:
    """The curve, with its end segments carried on to any limit that it stops short of."""
    curve = sorted(dict(points).items())
    if len(curve) > 1 and low_mw < curve[0][0]:
        curve[0] = (low_mw, curve[0][1] + _slope(*curve[:2]) * (low_mw - curve[0][0]))
    if len(curve) > 1 and high_mw > curve[-1][0]:
        curve[-1] = (high_mw, curve[-1][1] + _slope(*curve[-2:]) * (high_mw - curve[-1][0]))
    return curve


def add_polynomial(
    conversion: Conversion, unit: str, coefficients: Sequence[float], low_mw: float, high_mw: float
) -> dict[str, float]:
    """Return the unit's cost columns, and add a curve if it bends. The constant comes last."""
    *higher, slope, constant = [0.0, 0.0, *coefficients]
    if any(higher):
        mw = np.linspace(low_mw, high_mw, SEGMENTS + 1)
        add_curve(conversion, unit, list(zip(mw, np.polyval(coefficients, mw), strict=True)))
        conversion.note_of(f"Polynomial costs are cut into {SEGMENTS} straight segments", unit)
    return {"energy_cost": slope, "no_load_cost": constant}


def _slope(start: Point, end: Point) -> float:
    return (end[1] - start[1]) / (end[0] - start[0])

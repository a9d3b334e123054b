"""Taking out the rounding that people's tables have, and saying so."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from engine.case.draft import Draft
from engine.case.faults import listed
from engine.case.schema import TABLES

Point = tuple[float, float]
_CENT, _SHARE, _NOISE = 0.01, 1e-4, 1e-9


def remove_rounding(draft: Draft) -> list[str]:
    """Change the draft's tables, and return a note on each change."""
    return [*_lift_to_zero(draft), *_straighten(draft)]


def _lift_to_zero(draft: Draft) -> Iterator[str]:
    for name, frame in draft.frames.items():
        if (series := TABLES[name].series) and series.range.slack and len(frame):
            columns = draft.series(name)
            mw = frame[columns].to_numpy(dtype=float)
            if (mw < 0).any():
                frame[columns] = mw.clip(0)
                yield f"{name}: rounding below zero, down to {np.nanmin(mw):g} MW, is read as 0."


def _straighten(draft: Draft) -> Iterator[str]:
    """A point that only rounding lifts above its curve's hull is put on it."""
    curves, moved = draft.frames.get("cost_curves", pd.DataFrame()), {}
    if curves.empty:
        return
    points = curves.dropna()
    mw, cost = (
        points[name].to_numpy(dtype=float, copy=True) for name in ("output_mw", "cost_per_h")
    )
    for unit, own in points.groupby("unit").indices.items():
        above = above_hull(list(zip(mw[own], cost[own], strict=True)))
        if (above > _NOISE * (1 + np.abs(cost[own]))).any() and is_rounding(above, cost[own]):
            moved[unit], cost[own] = above.max(), cost[own] - above
    if moved:
        curves.loc[points.index, "cost_per_h"] = cost
        yield (
            f"cost_curves: rounding bends the curve of {listed(list(moved))}; it is straightened, "
            f"by at most {max(moved.values()):.2g} per hour."
        )


def above_hull(points: list[Point]) -> np.ndarray:
    """How far each point lies above the greatest convex curve that is under them all."""
    mw, cost = np.transpose(points)
    return np.asarray(cost - np.interp(mw, *np.transpose(lower_hull(points))))


def is_rounding(above: np.ndarray, cost: np.ndarray) -> bool:
    """Whether all of that is within a cent, or a hundredth of a per cent."""
    return bool((above <= np.maximum(_CENT, _SHARE * np.abs(cost))).all())


def lower_hull(points: Iterable[Point]) -> list[Point]:
    """The corners of that convex curve."""
    hull: list[Point] = []
    for point in sorted(points):
        if hull and point[0] == hull[-1][0]:
            continue
        while len(hull) > 1 and slope(hull[-2], hull[-1]) >= slope(hull[-1], point):
            hull.pop()
        hull.append(point)
    return hull


def slope(start: Point, end: Point) -> float:
    """The cost of a MWh between two points."""
    return (end[1] - start[1]) / (end[0] - start[0])

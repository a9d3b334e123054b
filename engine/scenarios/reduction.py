"""Fewer, weighted scenarios that stand for many, with the extremes among them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.case import Case
from engine.case.faults import file_error
from engine.scenarios import tables

FEWEST_KEPT = 2
MOST_REDUCED = 3000
"""The distance between every two is held in memory."""


def reduce_scenarios(case: Case, keep: int) -> tuple[Case, list[str]]:
    """The case with `keep` of its scenarios, and what that does, a sentence each.

    The extremes come first. The rest are chosen by forward selection (Heitsch and Römisch 2003),
    and each scenario that goes leaves its probability to the nearest that stays.
    """
    weights, wind, load = tables.probabilities(case), tables.wind_of(case), tables.load_of(case)
    if not FEWEST_KEPT <= keep < len(weights):
        cause = f"keep at least {FEWEST_KEPT}, for the extremes, and fewer than there are"
        raise file_error("scenarios", f"{len(weights):,} cannot be reduced to {keep:,}; {cause}")
    if len(weights) > MOST_REDUCED:
        raise file_error("scenarios", f"at most {MOST_REDUCED:,} can be reduced")
    wind_mw = wind.sum(axis=2)
    net_mw = load.sum(axis=2) - wind_mw
    # The loss is a share of the wind, and the units must cover what the wind leaves of the load.
    windiest, calmest = (int(mw.max(axis=1).argmax()) for mw in (wind_mw, net_mw))
    stress = np.hstack([wind_mw, net_mw])
    first = _extremes(stress, [windiest, calmest] if wind.size else [calmest], keep // 2)
    distance = _distances(np.dstack([wind, load, wind_mw, net_mw]).reshape(len(weights), -1))
    kept = _forward_selection(distance, weights, first, keep)
    nearest = distance[:, kept].argmin(axis=1)
    nearest[kept] = np.arange(keep)
    names = case.scenarios.index
    shares = pd.Series(np.bincount(nearest, weights).round(12).clip(1e-12), names[kept])
    reduced = tables.with_scenarios(case, wind[kept], load[kept], weights=shares)

    named = {"the calmest against the load": calmest}
    if wind.size:
        named = {"the windiest": windiest, **named}
    kept_ones = " and ".join(
        f"{what} ({names[s]}, now {shares[names[s]]:.1%} likely)" for what, s in named.items()
    )
    notes = [f"It keeps {kept_ones}."]
    if wind.size:
        notes += _losses(wind_mw, net_mw, kept, weights, shares.to_numpy())
    return reduced, notes


def _extremes(stress: Floats, peaks: list[int], most: int) -> list[int]:
    """The day's peaks, then whichever scenario best restores each hour's own, up to `most`."""
    chosen = list(dict.fromkeys(peaks))
    while len(chosen) < most:
        beyond = (stress - stress[chosen].max(axis=0)).clip(0).sum(axis=1)
        if not beyond.any():
            break
        chosen.append(int(beyond.argmax()))
    return chosen


def _distances(points: Floats) -> Floats:
    centred = points - points.mean(axis=0)
    squares = centred @ centred.T
    lengths = squares.diagonal().copy()
    squares *= -2
    squares += lengths
    squares += lengths[:, None]
    return np.sqrt(squares.clip(0, out=squares), out=squares)


def _forward_selection(distance: Floats, weights: Floats, first: list[int], keep: int) -> Ints:
    """Add, one by one, the scenario that most shortens the expected way to a kept one."""
    chosen, way = list(first), distance[:, first].min(axis=1)

    def gains(rows: Ints) -> Floats:
        return np.asarray(weights[rows] @ (way[rows, None] - distance[rows]).clip(0))

    gain = gains(np.arange(len(weights)))
    while len(chosen) < keep:
        gain[chosen] = -np.inf
        chosen.append(int(gain.argmax()))
        nearer = np.flatnonzero(distance[:, chosen[-1]] < way)
        gain -= gains(nearer)
        way[nearer] = distance[nearer, chosen[-1]]
        gain += gains(nearer)
    return np.sort(chosen)


def _losses(
    wind_mw: Floats, net_mw: Floats, kept: Ints, weights: Floats, shares: Floats
) -> Iterator[str]:
    top, bottom = ((mw.max(axis=0) - mw[kept].max(axis=0)).max() for mw in (wind_mw, net_mw))
    before, after = weights @ wind_mw.sum(axis=1), shares @ wind_mw[kept].sum(axis=1)
    if top or bottom:
        yield (
            f"At worst, an hour's highest wind falls by {top:,.0f} MW, and its highest load net "
            f"of wind by {bottom:,.0f} MW."
        )
    else:
        yield "Every hour keeps its highest wind, and its highest load net of wind."
    if before:
        yield f"The expected wind energy is {after / before:.1%} of what it was."


def granularity(case: Case) -> str:
    """What the probabilities let the confidence mean: scenarios are waived whole."""
    weights, confidence = np.sort(tables.probabilities(case)), case.settings.confidence
    least, most = (f"{100 * weight:.3g}%" for weight in weights[[0, -1]])
    steps = f"λ moves in steps of {least}" + ("" if least == most else f" to {most}")
    waived = int((weights.cumsum() <= 1 - confidence + 1e-9).sum())
    if confidence == 1:
        return f"{steps}."
    if not waived:
        return f"{steps}: at λ = {confidence:g} no scenario can be waived, so it acts as λ = 1."
    return f"{steps}: at λ = {confidence:g}, at most {waived:,} of {len(weights):,} can be waived."

"""Independent scenarios like a case's own, for testing a schedule on days that it never saw."""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats
from engine.case import Case
from engine.case.faults import file_error
from engine.scenarios import tables
from engine.scenarios.sampling import GRID, at_scores, sample_margin, scores_of

FEWEST = 5
_GRID_WEIGHTS = np.exp(-(GRID**2) / 2) / np.exp(-(GRID**2) / 2).sum()
_MATCHING_ROUNDS = 12


def fresh_scenarios(case: Case, count: int, seed: int) -> Case:
    """The case with `count` equally likely scenarios, drawn independently of each other.

    The total wind, each farm's, and the load if it varies, are fitted to the weighted mean, spread
    and shape that they have over all the case's scenarios, with tails that reach past them, and to
    all their correlations on the normal scale. Raises CaseError if there is too little to fit.
    """
    weights, wind, load = tables.probabilities(case), tables.wind_of(case), tables.load_of(case)
    farms = wind.shape[2]
    own = np.concatenate([wind, load], axis=2) if tables.load_varies(case) else wind
    _check_enough(weights, own)
    tables.check_size(case, count, farms)
    capacity = tables.capacity_of(case, list(case.wind.columns))
    # The total sets the loss. Farms drawn one by one would thin its tails, so it is fitted too.
    most = np.concatenate([capacity, np.full(own.shape[2] - farms, np.inf), [capacity.sum()]])
    own = np.dstack([own, wind.sum(axis=2)])

    drawn = _drawn(own, weights, most, count, seed)
    wind = adding_up_to(drawn[..., -1:], drawn[..., :farms], capacity).round(tables.DECIMALS)
    load = drawn[..., farms:-1].round(tables.DECIMALS)
    return tables.with_scenarios(case, wind.clip(0, capacity), load)


def fresh_totals(own_mw: Floats, weights: Floats, most_mw: float, count: int, seed: int) -> Floats:
    """The total wind alone, by draw and step, fitted in the same way. Raises CaseError likewise."""
    _check_enough(weights, own_mw)
    return _drawn(own_mw[..., None], weights, np.array([most_mw]), count, seed)[..., 0]


def _drawn(own: Floats, weights: Floats, most: Floats, count: int, seed: int) -> Floats:
    margins = np.apply_along_axis(sample_margin, 0, own, weights)
    margins = np.moveaxis(_matched(margins, own, weights, most), 0, -1)
    mixes = np.random.default_rng(seed).standard_normal((count, len(weights)))
    return at_scores(margins, np.tensordot(mixes, _factors(own, weights), axes=1))


def adding_up_to(total: Floats, wind: Floats, capacity: Floats) -> Floats:
    """Move each farm towards the total, by its share of the room in that direction."""
    short = total - wind.sum(axis=2, keepdims=True)
    room = np.where(short > 0, capacity - wind, wind)
    return np.asarray(wind + short * room / room.sum(axis=2, keepdims=True).clip(1e-9))


def _check_enough(weights: Floats, own: Floats) -> None:
    worth = 1 / (weights**2).sum()
    needs = f"fresh ones are fitted to at least {FEWEST}; make more from a forecast first"
    if len(weights) < FEWEST:
        raise file_error("scenarios", f"the case has only {len(weights)}, and {needs}")
    if worth < FEWEST - 1e-9:
        cause = f"the case's {len(weights)} are so unequal that they count as {worth:.1f}"
        raise file_error("scenarios", f"{cause}, and {needs}")
    if not np.ptp(own, axis=0).any():
        raise file_error("scenarios", "the case's are all alike, so there is no spread to fit")


def _matched(margins: Floats, own: Floats, weights: Floats, most: Floats) -> Floats:
    """Shift and stretch the margins until, cut at their bounds, they have the sample's moments."""
    mean, spread = _moments(own, weights)
    spread = spread / np.sqrt(1 - (weights**2).sum())  # a sample understates its source's
    for _ in range(_MATCHING_ROUNDS):
        has_mean, has_spread = _moments(margins.clip(0, most), _GRID_WEIGHTS)
        stretch = np.divide(spread, has_spread, out=np.ones_like(spread), where=has_spread > 1e-9)
        margins = mean + (margins - has_mean) * stretch.clip(0.5, 2)
    return margins.clip(0, most)


def _factors(own: Floats, weights: Floats) -> Floats:
    """Mixed by independent standard normals, these give scores that correlate as the sample's."""
    scores = np.apply_along_axis(scores_of, 0, own, weights)
    mean, spread = _moments(scores, weights)
    standard = (scores - mean) / np.where(spread > 1e-9, spread, np.inf)
    return np.asarray(standard * np.sqrt(weights)[:, None, None])


def _moments(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    mean = np.tensordot(weights, values, axes=1)
    return mean, np.sqrt(np.tensordot(weights, (values - mean) ** 2, axes=1))

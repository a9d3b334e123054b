"""Total wind that a case's scenarios leave out, and an envelope that holds a share of it.

The stated loss depends on the total alone, so thousands of days cost next to nothing.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import bdtr

from engine.arrays import Floats
from engine.case import Case, CaseError
from engine.scenarios import tables
from engine.scenarios.fresh import fresh_totals
from engine.scenarios.past_errors import forecast_mw, past_errors_mw, with_past_errors

SURENESS = 0.95
"""The confidence with which an envelope holds its share."""
MOST_CONFIRMED = 0.999
"""No sample confirms a share of 1, so a higher λ is taken as this."""
FEWEST_PAST_DAYS = 30
_DRAWS, _FEWEST_DRAWS, _MOST_VALUES = 10_000, 3_000, 4_000_000
_JUDGING, _SHAPING, _SCALING = 11, 12, 13
"""Seeds, so that no sample judges what it helped to make."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Equally likely days."""

    total_mw: Floats
    """By day and step."""
    past: bool
    """Whether they are real days' errors, and not draws from a fit."""


class FreshWind:
    """A history of real errors comes before any fit."""

    def __init__(self, case: Case) -> None:
        self._case, self._capacity_mw = case, float(case.wind_farms["capacity_mw"].sum())
        past_mw = with_past_errors(case)
        self._past_mw = past_mw if len(past_mw) >= FEWEST_PAST_DAYS else None

    @cached_property
    def sample(self) -> Sample | None:
        """Days to judge a schedule on; None if there is too little to draw them from."""
        if self._past_mw is not None:
            return Sample(self._past_mw, past=True)
        drawn = self._drawn(_JUDGING)
        return None if drawn is None else Sample(drawn, past=False)

    def envelope(self, shares: Floats, free_mw: Floats, *, hourly: bool) -> Sample | None:
        """One day that the wind stays under all day, or in each hour, with the given probability.

        Wind up to ``free_mw`` counts as under it. The shape comes from one sample and the height
        from another, as the order statistic that gives the share with SURENESS.
        """
        shares = np.minimum(shares, MOST_CONFIRMED)
        past = self._past_mw is not None and bool(
            shares.max() ** len(self._past_mw) <= 1 - SURENESS
        )
        scaling_mw = self._past_mw if past else self._drawn(_SCALING)
        if scaling_mw is None:
            return None
        ranks = [_rank(len(scaling_mw), share) for share in shares.tolist()]
        if hourly:
            return Sample(np.sort(scaling_mw, axis=0)[ranks, np.arange(len(ranks))][None], past)
        # The history has too few days to shape it too, so its errors get one height all day.
        if past or (shaping_mw := self._drawn(_SHAPING)) is None:
            centre_mw = forecast_mw(self._case, past_errors_mw(self._case))
            spread_mw = np.ones(len(shares))
        else:
            centre_mw, high_mw = np.quantile(
                shaping_mw, (shares[0] - shares[0] / 6, 1 - (1 - shares[0]) / 5), axis=0
            )
            spread_mw = np.maximum(high_mw - centre_mw, 1e-3 * self._capacity_mw)
        scores = np.where(scaling_mw > free_mw, (scaling_mw - centre_mw) / spread_mw, -np.inf)
        height = np.sort(scores.max(axis=1))[ranks[0]]
        return Sample((centre_mw + height * spread_mw).clip(0, self._capacity_mw)[None], past)

    def _drawn(self, seed: int) -> Floats | None:
        own_mw, weights = tables.wind_of(self._case).sum(axis=2), tables.probabilities(self._case)
        if self._past_mw is not None:
            own_mw, weights = self._past_mw, np.full(len(self._past_mw), 1 / len(self._past_mw))
        count = int(np.clip(_MOST_VALUES // max(own_mw.shape), _FEWEST_DRAWS, _DRAWS))
        try:
            return _totals(own_mw.tobytes(), weights.tobytes(), self._capacity_mw, count, seed)
        except CaseError:
            return None


@lru_cache(maxsize=3)
def _totals(own_mw: bytes, weights: bytes, capacity_mw: float, count: int, seed: int) -> Floats:
    """Each what-if draws the same days, one sample for each seed. They are shared, so read-only."""
    weight = np.frombuffer(weights)
    own = np.frombuffer(own_mw).reshape(len(weight), -1)
    drawn = fresh_totals(own, weight, capacity_mw, count, seed)
    drawn.flags.writeable = False
    return drawn


@lru_cache
def _rank(count: int, share: float) -> int:
    """The place, from 0, of the least of so many sorted values that lies above that quantile."""
    return int(np.argmax(bdtr(np.arange(count), count, share) >= SURENESS))

"""The scenarios that a round prices: all of them, or the means of a few groups."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints
from engine.model.dispatch import wind_reserve_cap_mw
from engine.study import Study

_BAND_ENDS = (0.001, 0.01, 0.04, 0.12, 0.28, 0.5, 0.72, 0.9)
"""Shares of the scenarios, hardest first. Bands are narrow where cost rises fastest."""


class Sample:
    """Scenarios in groups, which may differ from hour to hour. Arrays are groups by hours first.

    An hour's cost is convex in its wind, load and reserve need, so by Jensen's inequality a bound
    for a group's mean is a bound for the group.
    """

    def __init__(self, study: Study, member: Ints) -> None:
        self.member = member
        """Each scenario's group, by hour."""
        self.size = int(member.max()) + 1
        self.is_exact = self.size == len(member)
        cell = (member * study.hours + np.arange(study.hours)).ravel()
        weight = np.repeat(np.maximum(study.probability, 1e-300), study.hours)
        group_weight = np.bincount(cell, weight, self.size * study.hours)
        self.probability = group_weight.reshape(self.size, study.hours)
        self._averaging = csr_array((weight / group_weight[cell], (cell, np.arange(len(cell)))))
        self.wind_mw = self.mean(study.wind_mw)
        self.wind_reserve_cap_mw = self.mean(wind_reserve_cap_mw(study))
        self.zone_load_mw = self.mean(study.zone_load_mw)
        self.zone_share = self.mean(study.zone_share)

    def mean(self, values: Floats) -> Floats:
        """Each group's mean of an array of scenarios by hours."""
        flat = values.reshape(self.member.size, values.size // self.member.size)
        return (self._averaging @ flat).reshape(self.size, *values.shape[1:])

    def spread(self, values: Floats) -> Floats:
        """An array of groups by hours, as scenarios by hours."""
        return np.take_along_axis(values, self.member, axis=0)


def every_scenario(study: Study) -> Sample:
    """Each scenario on its own."""
    scenarios = np.arange(len(study.probability))
    return Sample(study, np.repeat(scenarios[:, None], study.hours, axis=1))


def bands(study: Study) -> Sample:
    """In each hour, a few bands of scenarios that ask about as much of the units."""
    count = len(study.probability)
    if count <= len(_BAND_ENDS) + 2 or shares_vary(study):
        return every_scenario(study)
    reserve_mw = study.qss_need_mw * study.settings.frequency_security
    asked_mw = study.load_mw - study.wind_mw.sum(2) + np.maximum(reserve_mw, study.base_reserve_mw)
    rank = np.argsort(np.argsort(-asked_mw, axis=0, kind="stable"), axis=0)
    ends = np.unique(np.ceil(np.array(_BAND_ENDS) * count))
    return Sample(study, np.searchsorted(ends, rank, side="right"))


def shares_vary(study: Study) -> bool:
    """Whether shedding is spread over the network differently from one scenario to another."""
    share = study.zone_share
    return bool(study.grid.line_names) and bool(np.abs(share - share[0]).max() > 1e-12)

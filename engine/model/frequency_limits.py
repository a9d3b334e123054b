"""The three frequency limits (equations 5 to 9 and 18)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats
from engine.model import chance
from engine.model.algebra import Relation, Term, Terms, dot, require, variables
from engine.model.commitment import Commitment
from engine.model.dispatch import wind_reserve_cap_mw
from engine.model.reserve_need import ReserveNeed
from engine.system import System

_TANGENTS = 24
_PER_MILLE = 1000.0
"""Inertia is modelled in thousandths of all that there is, whatever the system's size."""


class FrequencyLimits:
    """The first-stage side of the limits: stored energy, RoCoF, lightness and reserve cover."""

    def __init__(self, block: Block, system: System, plan: Commitment, waived: Terms) -> None:
        self._system, self._plan, self._waived = system, plan, waived
        need = self.need = ReserveNeed(system)
        self._scale = _PER_MILLE / need.full_mws
        self.farm_cap_mw = wind_reserve_cap_mw(system)
        self.inertia = variables(block, "inertia", (system.hours,), upper=_PER_MILLE)
        self.lightness = variables(
            block, "lightness", (system.hours,), lower=1.0, upper=need.max_lightness
        )
        require(block, "stored_energy", self._stored_energy())
        require(block, "rocof", self._rocof(block))

    def _stored_energy(self) -> Iterator[Relation]:
        """Equation 18."""
        system, plan = self._system, self._plan
        for t, scale in enumerate(self._scale.tolist()):
            thermal = dot(scale * system.units.inertia_mws, plan.on[t])
            virtual = dot(scale * system.farms.inertia_mws, plan.virtual[t])
            yield self.inertia[t] == thermal + virtual + scale * float(system.fixed_inertia_mws[t])

    def _rocof(self, block: Block) -> Iterator[Relation]:
        """Equation 5."""
        for t, need in enumerate((self.need.rocof_mws * self._scale).T):
            yield self.inertia[t] >= chance.largest_kept(block, self._system, need, self._waived, t)

    def first_tangents(self) -> Iterator[tuple[int, float]]:
        """Hours and stored energies, in geometric steps over the range that matters."""
        need = self.need
        for t in np.flatnonzero(need.lightest_mws < need.full_mws).tolist():
            for inertia_mws in np.geomspace(need.lightest_mws[t], need.full_mws[t], _TANGENTS):
                yield t, inertia_mws

    def tangents(self, points: Iterable[tuple[int, float]]) -> Iterator[Relation]:
        """Lower bounds on lightness, exact at the given hours and stored energies."""
        for t, inertia_mws in points:
            exact = float(self.need.full_mws[t] / max(inertia_mws, self.need.lightest_mws[t]))
            yield self.lightness[t] + exact**2 / _PER_MILLE * self.inertia[t] >= 2 * exact

    def plane(self, plane: int, scenario: int, hour: int) -> Term:
        """One of the lower bounds on a scenario's reserve: base, QSS (equation 8) or nadir (6)."""
        need, at = self.need, (plane, scenario, hour)
        by_waiver = need.by_waiver[at]
        if self._system.settings.waiver == "scenario":
            by_waiver -= self._system.base_reserve_mw[scenario, hour]
        terms = np.array([self.lightness[hour], self._waived[scenario, hour]], dtype=object)
        return float(need.level[at]) + dot([need.by_lightness[at], by_waiver], terms)

    def reserve_capacity(self, hour: int, farm_cap_mw: Floats) -> Term:
        """The reserve that the committed units and farms could hold."""
        thermal = dot(self._system.units.reserve_max_mw, self._plan.on[hour])
        return thermal + dot(farm_cap_mw, self._plan.virtual[hour])

    def cover_of_all(self, block: Block) -> Iterator[Relation]:
        """Reserve capacity covers the largest needs that are kept, with the best of the wind."""
        system, need = self._system, self.need
        capacity = variables(block, "reserve_capacity", (system.hours,))
        for t, steady in enumerate(need.level[1].T):
            yield capacity[t] == self.reserve_capacity(t, self.farm_cap_mw[:, t].max(axis=0))
            yield capacity[t] >= chance.largest_kept(block, system, steady, self._waived, t)
            worst = chance.worst_first(system, need.nadir_mw[:, t], t)
            nadir_mw = need.nadir_mw[worst, t]
            relief_mw = (nadir_mw - nadir_mw[-1]) * need.max_lightness[t]
            for s, asked, relief in zip(worst, nadir_mw.tolist(), relief_mw.tolist(), strict=True):
                if asked * need.max_lightness[t] > steady.min():
                    yield capacity[t] >= asked * self.lightness[t] - relief * self._waived[s, t]

    def cover_of(self, needs: Iterable[tuple[int, int, int]]) -> Iterator[Relation]:
        """Reserve capacity covers each given (plane, scenario, hour), with that scenario's wind."""
        for plane, s, t in needs:
            yield self.reserve_capacity(t, self.farm_cap_mw[s, t]) >= self.plane(plane, s, t)

    def nadir_by_products(self, block: Block, scenario: int, reserve: Terms) -> Iterator[Relation]:
        """Equation 9: a variable for each status × reserve, bounded by a big M."""
        system, need, plan = self._system, self.need, self._plan
        status = np.hstack([plan.on, plan.virtual])
        inertia_mws = np.concatenate([system.units.inertia_mws, system.farms.inertia_mws])
        product = variables(block, "status_times_reserve", status.shape)
        for t in np.flatnonzero(need.nadir_mw[scenario]).tolist():
            full_mws, least_mw = need.full_mws[t], float(need.nadir_mw[scenario, t])
            big_m = least_mw * float(need.max_lightness[t])
            for both, on in zip(product[t], status[t], strict=True):
                yield both <= reserve[t]
                yield both <= big_m * on
            fixed = float(system.fixed_inertia_mws[t] / full_mws) * reserve[t]
            kept = 1 - self._waived[scenario, t]
            yield dot(inertia_mws / full_mws, product[t]) + fixed >= least_mw * kept

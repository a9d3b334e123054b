"""The three frequency limits (equations 5 to 9 and 18)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from pyomo.core import Block

from engine.arrays import Ints, Relation, Term, Terms
from engine.model import chance
from engine.model.algebra import dot, require, variables
from engine.model.reserve_need import ReserveNeed
from engine.system import System

_TANGENTS = 24
_PER_MILLE = 1000.0
"""Inertia is modelled in thousandths of all that there is, whatever the system's size."""


class FrequencyLimits:
    """The first-stage side of the limits: stored energy, RoCoF, lightness and reserve cover."""

    def __init__(
        self, block: Block, system: System, plan: Mapping[str, Terms], waived: Terms
    ) -> None:
        self._system, self._waived = system, waived
        need = self.need = ReserveNeed(system)
        self._scale = _PER_MILLE / need.full_mws
        self._status = np.hstack([device.status(plan) for device in system.devices])
        self._inertia_mws = np.concatenate([device.inertia_mws for device in system.devices])
        pieces = [device.reserve_capacity for device in system.devices]
        self._holding = np.hstack([piece.factor(plan) for piece in pieces])
        self._caps_mw = [
            np.broadcast_to(piece.values, (*system.load_mw.shape, piece.values.shape[-1]))
            for piece in pieces
        ]
        self.inertia = variables(block, "inertia", (system.hours,), upper=_PER_MILLE)
        self.lightness = variables(
            block, "lightness", (system.hours,), lower=1.0, upper=need.max_lightness
        )
        require(block, "stored_energy", self._stored_energy())
        require(block, "rocof", self._rocof(block))

    def _stored_energy(self) -> Relation:
        """Equation 18."""
        return self.inertia == self._scale * (self._status @ self._inertia_mws)

    def _rocof(self, block: Block) -> Relation:
        """Equation 5."""
        need = self.need.rocof_mws * self._scale
        return self.inertia >= chance.largest_kept(block, self._system, need, self._waived)

    def stored_mws(self, hour: int | slice) -> Term:
        """The stored energy of one hour, or of several."""
        return self.inertia[hour] * (1 / self._scale[hour])

    def first_tangents(self) -> Iterator[tuple[int, float]]:
        """Hours and stored energies, in geometric steps over the range that matters."""
        need = self.need
        for t in np.flatnonzero(need.lightest_mws < need.full_mws).tolist():
            for inertia_mws in np.geomspace(need.lightest_mws[t], need.full_mws[t], _TANGENTS):
                yield t, inertia_mws

    def tangents(self, points: Iterable[tuple[int, float]]) -> Iterator[Relation]:
        """Lower bounds on lightness, exact at the given hours and stored energies."""
        hour, inertia_mws = np.array(list(points)).reshape(-1, 2).T
        t = hour.astype(np.intp)
        exact = self.need.full_mws[t] / np.maximum(inertia_mws, self.need.lightest_mws[t])
        yield self.lightness[t] + exact**2 / _PER_MILLE * self.inertia[t] >= 2 * exact

    def plane(self, plane: Ints | int, scenario: Ints | int, hour: Ints | int) -> Term:
        """One of the lower bounds on a scenario's reserve: base, QSS (equation 8) or nadir (6).

        Arrays of indices give an array of them.
        """
        need, at = self.need, (plane, scenario, hour)
        by_waiver = need.by_waiver[at] + need.by_dropping[scenario, hour]
        return (
            self.lightness[hour] * need.by_lightness[at]
            + self._waived[scenario, hour] * by_waiver
            + need.level[at]
        )

    def reserve_capacity(self, hour: int, scenarios: slice) -> Term:
        """The reserve that the committed devices could hold, each in the best of some scenarios."""
        caps_mw = np.concatenate([cap[scenarios, hour].max(axis=0) for cap in self._caps_mw])
        return dot(caps_mw, self._holding[hour])

    def cover_of_all(self, block: Block) -> Iterator[Relation]:
        """Reserve capacity covers the largest needs that are kept, with the best of the wind."""
        system, need = self._system, self.need
        capacity = variables(block, "reserve_capacity", (system.hours,))
        yield capacity >= chance.largest_kept(block, system, need.level[1], self._waived)
        for t, steady in enumerate(need.level[1].T):
            yield capacity[t] == self.reserve_capacity(t, slice(None))
            worst = system.risk.worst_first(need.nadir_mw[:, t], t)
            nadir_mw = need.nadir_mw[worst, t]
            relief_mw = (nadir_mw - nadir_mw[-1]) * need.max_lightness[t]
            covered = capacity[t] + relief_mw * self._waived[worst, t]
            binds = nadir_mw * need.max_lightness[t] > steady.min()
            yield (covered >= nadir_mw * self.lightness[[t]]).where(binds)

    def cover_of(self, needs: Iterable[tuple[int, int, int]]) -> Iterator[Relation]:
        """Reserve capacity covers each given (plane, scenario, hour), with that scenario's wind."""
        for plane, s, t in needs:
            yield self.reserve_capacity(t, slice(s, s + 1)) >= self.plane(plane, s, t)

    def nadir_by_products(self, block: Block, scenario: int, reserve: Terms) -> Iterator[Relation]:
        """Equation 9: a variable for each status × reserve, bounded by a big M."""
        need, devices = self.need, self._system.devices
        decided = np.concatenate([np.full(len(each), bool(each.switch)) for each in devices])
        status, inertia_mws = self._status[:, decided], self._inertia_mws[decided]
        fixed_mws = self._status[:, ~decided] @ self._inertia_mws[~decided]
        both, least_mw = (
            variables(block, "status_times_reserve", status.shape),
            need.nadir_mw[scenario],
        )
        matters, big_m = least_mw[:, None] != 0, (least_mw * need.max_lightness)[:, None]
        yield (both <= reserve[:, None]).where(matters)
        yield (both <= big_m * status).where(matters)
        held = (both @ inertia_mws + fixed_mws * reserve) / need.full_mws
        yield (held >= least_mw * (1 - self._waived[scenario])).where(least_mw != 0)

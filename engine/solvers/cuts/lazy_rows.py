"""Rows of the first stage that join the master only when a candidate calls for them."""

from __future__ import annotations

import numpy as np

from engine.model.tightening.shadows import Shadow, Shadows
from engine.solvers.candidate import Candidate
from engine.solvers.master import Master

_SHORT_MW = 1e-6
_SHADOW_MW = 0.05
"""A smaller breach is left to the scenarios' rays, or the moments would be refined without end."""


class LazyRows:
    """Tangents to the lightness, single scenarios' reserve capacity, and events' shadows."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._tangents: set[tuple[int, float]] = set()
        self._covers: set[tuple[int, int, int]] = set()
        first, system = master.first, master.first.system
        self._shadows, self._cast = Shadows(system), set[Shadow]()
        free, plain = (False,) * len(system.products), int(system.risk.droppable.argmin())
        self._cast_new(
            {(k, plain, free) for k in system.events.rocof_keys(first.limits.need.floor_mws)}
        )

    def touch(self, schedule: Candidate) -> None:
        """Make the master's lightness exact at this schedule's inertia."""
        first = self._master.first
        inertia_mws = first.system.inertia_mws(schedule.decisions)
        matters = np.flatnonzero(first.limits.need.nadir_mw.any(axis=0)).tolist()
        if new := sorted({(t, float(inertia_mws[t])) for t in matters} - self._tangents):
            self._tangents.update(new)
            self._master.require("tangents", first.limits.tangents(new))

    def cover(self, candidate: Candidate) -> bool:
        """Add each hour's worst shortfall of reserve capacity; False if there is none to add."""
        system, limits = self._master.first.system, self._master.first.limits
        capacity_mw = system.reserve_capacity_mw(candidate.decisions)
        short_mw = limits.need.planes_mw(candidate.lightness, candidate.waived) - capacity_mw
        short_mw += limits.need.by_dropping * candidate.waived
        worst = short_mw.reshape(-1, system.hours).argmax(axis=0).tolist()
        count = len(capacity_mw)
        found = {(at // count, at % count, t) for t, at in enumerate(worst)}
        new = sorted(at for at in found - self._covers if short_mw[at] > _SHORT_MW)
        if new:
            self._covers.update(new)
            self._master.require("cover", limits.cover_of(new))
        return self._shadow(candidate) or bool(new)

    def _shadow(self, candidate: Candidate) -> bool:
        """Add each hour's worst shadow of each kind that the candidate breaks."""
        events = self._master.first.system.events
        if not events.need_rows:
            return False
        values = self._shadows.values(candidate.decisions, candidate.waived)
        capped, worst = self._shadows.capped(values), {}
        for each in sorted(events.breaches(values), key=lambda each: each.excess_mw):
            if each.excess_mw > _SHADOW_MW:
                at_caps = tuple(capped[each.group, each.key.hour].tolist())
                worst[each.key.hour, each.key.kind] = (each.key, each.group, at_caps)
        return self._cast_new(set(worst.values()))

    def _cast_new(self, shadows: set[Shadow]) -> bool:
        if new := sorted(shadows - self._cast):
            self._cast.update(new)
            first = self._master.first
            self._master.require("shadows", self._shadows.rows(first.plan, first.waived, new))
        return bool(new)

"""Rows of the compact nadir that join the master only when a candidate calls for them."""

from __future__ import annotations

import numpy as np

from engine.solvers.candidate import Candidate
from engine.solvers.master import Master

_SHORT_MW = 1e-6


class LazyRows:
    """Tangents to the lightness, and single scenarios' rows for reserve capacity."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._tangents: set[tuple[int, float]] = set()
        self._covers: set[tuple[int, int, int]] = set()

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
        return bool(new)

"""What the tree branches on: sums of binaries, which are whole in every schedule.

Units of one size can stand in for each other, so to branch on any one of them proves little. To
branch on their number settles inertia and capacity at once.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints
from engine.solvers.master import Master

Limits = tuple[tuple[int, float, float], ...]
"""Sums, each with its least and its most."""

_WHOLE, _AGREED = 1e-5, 0.1
_LUMP = 1.5
"""A unit is a lump if its share of the mean load is this many times the gap, or more."""
_FINER = 2.5
_FINEST_GAP = 0.005


class BranchSums:
    """The sums as rows, and what branching on each has gained so far."""

    def __init__(self, master: Master, gap: float) -> None:
        system = master.first.system
        lump_mw = _LUMP * max(gap, _FINEST_GAP) * float(system.load_mw.mean())
        found = list(_families(master, lump_mw))
        members = [row for _, rows in found for row in rows]
        ends = np.cumsum([0, *map(len, members)])
        entries = (np.ones(ends[-1]), np.concatenate(members), ends)
        self.matrix = csr_array(entries, shape=(len(members), master.width))
        self.least, self.most = self.of(master.lower), self.of(master.upper)
        self._family = np.repeat(np.arange(len(found)), [len(rows) for _, rows in found])
        self._size_mw = np.array([mw for mw, _ in found])[self._family]
        self._lump_mw, self._finest_mw = lump_mw, lump_mw / _FINER**2
        on = np.isin([row[0] for row in members], [*master.at.on.flat, *master.at.waived.flat])
        self._settling = on & (self._size_mw >= lump_mw / _FINER)
        self._gained, self._tried = np.zeros((2, 2, len(members)))

    def of(self, solution: Floats) -> Floats:
        """Their values."""
        return np.asarray(self.matrix @ solution[: self.matrix.shape[1]])

    def lump(self, values: Floats) -> int | None:
        """The fractional sum with the most MW at stake, if any is a lump."""
        stake = self._size_mw * _distance(values) * (self._size_mw >= self._lump_mw)
        return int(stake.argmax()) if stake.any() else None

    def agreed(self, values: Floats, schedule: Floats) -> Limits:
        """Limits that keep the schedule's waivers and large units' counts where values agree."""
        whole = self.of(schedule)
        kept = np.flatnonzero(self._settling & (np.abs(values - whole) < _AGREED)).tolist()
        return tuple((k, whole[k], whole[k]) for k in kept)

    def refine(self) -> None:
        """From now on, take smaller sums for lumps too."""
        self._lump_mw = max(self._lump_mw / _FINER, self._finest_mw)

    def promising(self, values: Floats, floor: float) -> Ints:
        """The fractional sums, by what both their branches are expected to gain."""
        part, families = values % 1, self._family
        by_mw = self._gained.sum() / max((self._tried * self._size_mw).sum(), 1.0) or 1.0
        expected = np.ones(len(values))
        for gained, tried, way in zip(self._gained, self._tried, (part, 1 - part), strict=True):
            alike = (np.bincount(families, gained)[families] + by_mw * self._size_mw) / (
                np.bincount(families, tried)[families] + 1
            )
            expected *= np.where(tried > 0, gained / np.maximum(tried, 1), alike) * way + floor
        fractional = np.flatnonzero(_distance(values))
        return fractional[np.argsort(-expected[fractional], kind="stable")]

    def untried(self, sums: Ints) -> Ints:
        """Those of them that have never been branched on."""
        return sums[self._tried[:, sums].min(axis=0) == 0]

    def learn(self, which: int, value: float, up: bool, gain: float) -> None:
        """Note what one branch gained."""
        self._gained[int(up), which] += gain / max(abs(up - value % 1), 0.05)
        self._tried[int(up), which] += 1


def _distance(values: Floats) -> Floats:
    distance = np.abs(values - values.round())
    return distance * (distance > _WHOLE)


def _families(master: Master, lump_mw: float) -> Iterator[tuple[float, Ints]]:
    """Sums that are alike, each as a row of columns, with the MW that one step of them moves."""
    system, at = master.first.system, master.at
    units = system.units
    size_mw = np.where(units.peak_mw > 0, units.peak_mw, units.peak_mw.mean())
    yield float(size_mw.max()), np.unique(at.waived)[:, None]
    kinds = np.unique([units.p_max_mw, units.inertia_mws], axis=1, return_inverse=True)[1].ravel()
    for kind in range(kinds.max() + 1):
        own = np.flatnonzero(kinds == kind)
        yield (mw := float(size_mw[own].max())), at.on[:, own]
        if mw >= lump_mw:
            yield lump_mw / 2, at.decisions["start"][:, own].reshape(1, -1)
        if len(own) > 1:
            yield min(mw, lump_mw) / 10, at.on[:, own].reshape(-1, 1)
    for switch, device in system.switches.items():
        if device is not units and len(device):
            columns = at.decisions[switch.decision]
            yield lump_mw / 2, columns[:, device.inertia_mws >= device.inertia_mws.max() / 2]
            yield lump_mw / 10, columns.reshape(-1, 1)

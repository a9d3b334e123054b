"""Flows after the loss of a line, without a table of every line by every outage.

Each line keeps the few outages that can move it most, and a bound on all the rest. Its other
factors are worked out again only when that bound leaves the answer open.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.physics.power_flow import PowerFlow

_ROUNDING = 1e-10
_KEPT = 16
NONE = -1
"""In place of an outage."""


class Outages:
    """Those of the ``candidates`` whose loss does not split the network."""

    def __init__(self, network: PowerFlow, candidates: Ints, rating_mw: Floats) -> None:
        """Ratings, by line, only guide the choice of what is kept. Any give the same answers."""
        self._network = network
        detours = network.detours(candidates)
        self.lost: Ints = candidates[~np.isnan(detours)]
        self._detours = detours[~np.isnan(detours)]
        rated = np.isfinite(rating_mw) & (rating_mw > 0)
        self._usual_mw = np.where(rated, rating_mw, rating_mw[rated].max(initial=1.0))[self.lost]
        self._strongest: tuple[Ints, Floats, Floats] | None = None

    def shares(self, factors: Floats, rows: Ints | slice, line: Ints, lost: Ints) -> Floats:
        """What ``line`` takes over of the flow of ``lost``, from its ``rows`` of shift factors."""
        detours = self._detours[np.searchsorted(self.lost, lost)]
        shares = self._network.across(factors, rows, lost) / detours
        shares[np.abs(shares) < _ROUNDING] = 0.0
        shares[line == lost] = -1.0
        return shares

    def _every_share(self, lines: Ints) -> Floats:
        factors = self._network.shift_factors(lines)
        return self.shares(factors, slice(None), lines[:, None], self.lost)

    def _find_strongest(self, check: Callable[[], None]) -> tuple[Ints, Floats, Floats]:
        """By line: a few outages, its shares of them, and the most MW from any other as usual."""
        count, kept = self._network.lines, min(_KEPT, len(self.lost))
        lost, shares = np.empty((count, kept), dtype=np.intp), np.empty((count, kept))
        rest_mw = np.empty(count)
        for some in self._network.batches(count):
            check()
            every = self._every_share(np.arange(count)[some])
            moved_mw = np.abs(every) * self._usual_mw
            top = np.sort(np.argpartition(moved_mw, -kept, axis=1)[:, -kept:], axis=1)
            lost[some], shares[some] = self.lost[top], np.take_along_axis(every, top, 1)
            np.put_along_axis(moved_mw, top, 0.0, 1)
            rest_mw[some] = moved_mw.max(axis=1)
        return lost, shares, rest_mw

    def worst(
        self, flows_mw: Floats, above_mw: Floats, check: Callable[[], None] = lambda: None
    ) -> tuple[Floats, Ints]:
        """By group, hour and line: the largest flow after any outage, and the line that is out.

        Where that does not exceed ``above_mw`` (hours by lines), it may be any lesser flow.
        ``check`` is called all along, and may raise to end the work.
        """
        worst_mw, outage = np.zeros(flows_mw.shape), np.full(flows_mw.shape, NONE)
        if not (len(self.lost) and len(flows_mw)):
            return worst_mw, outage
        lost, shares, rest_mw = self._strongest = self._strongest or self._find_strongest(check)
        peak_mw = np.maximum(flows_mw.max(axis=0), -flows_mw.min(axis=0))
        rest_mw = rest_mw * (peak_mw[:, self.lost] / self._usual_mw).max(axis=1, keepdims=True)
        room_mw = np.full(peak_mw.shape, np.inf)  # what another outage must add to matter
        for t, peak in enumerate(peak_mw):
            most_mw = np.maximum((np.abs(shares) * peak[lost]).max(axis=1), rest_mw[t])
            near, flow = np.flatnonzero(peak + most_mw > above_mw[t]), flows_mw[:, t]
            after = flow[:, near, None] + shares[near] * flow[:, lost[near]]
            worst_mw[:, t, near], which = _largest(after)
            outage[:, t, near] = lost[near, which]
            to_beat = np.maximum(np.abs(worst_mw[:, t, near]), above_mw[t, near])
            room_mw[t, near] = (to_beat - np.abs(flow[:, near])).min(axis=0)

        undecided: Flags = (rest_mw > room_mw) & (lost.shape[1] < len(self.lost))
        lines, carried_mw = np.flatnonzero(undecided.any(axis=0)), peak_mw[:, self.lost]
        for some in self._network.batches(len(lines)):
            check()
            for line, every in zip(lines[some], self._every_share(lines[some]), strict=True):
                hours = np.flatnonzero(undecided[:, line])
                may = (np.abs(every) * carried_mw[hours] > room_mw[hours, line, None]).any(axis=0)
                may[np.searchsorted(self.lost, lost[line])] = True
                taken_mw = every[may] * flows_mw[:, hours[:, None], self.lost[may]]
                worst_mw[:, hours, line], which = _largest(
                    flows_mw[:, hours, line, None] + taken_mw
                )
                outage[:, hours, line] = self.lost[may][which]
        return worst_mw, outage


def _largest(flows_mw: Floats) -> tuple[Floats, Ints]:
    """Along the last axis, the largest in either direction, and where it is."""
    which = np.abs(flows_mw).argmax(axis=-1)
    return np.take_along_axis(flows_mw, which[..., None], -1)[..., 0], which

"""Flows against the limits of their lines. Arrays are hours by lines."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.case.faults import listed
from engine.results.prices import INTACT
from engine.review.wording import amount
from engine.system import Grid

_OVERLOAD_MW = 1e-3


@dataclass(frozen=True, eq=False)
class Loading:
    """Each line's largest flow over some scenarios, in either direction."""

    grid: Grid
    peak_mw: Floats
    limit_mw: Floats
    outage: Ints
    """The line whose loss gives that flow, or INTACT."""

    @classmethod
    def intact(cls, grid: Grid, flows_mw: Floats) -> Loading:
        """From flows by scenario, with every line in."""
        peak_mw = np.abs(flows_mw).max(axis=0)
        return cls(grid, peak_mw, grid.limit_mw, np.full(peak_mw.shape, INTACT))

    @classmethod
    def after_outages(cls, grid: Grid, flows_mw: Floats, *, full_only: bool = False) -> Loading:
        """The same after each line's worst outage, against the emergency ratings.

        With ``full_only``, which is far quicker, a line that has room may be given as emptier.
        """
        floor_mw = grid.emergency_mw if full_only else np.zeros(grid.emergency_mw.shape)
        after_mw, outage = grid.worst_outages(flows_mw, floor_mw - _OVERLOAD_MW)
        worst = np.abs(after_mw).argmax(axis=0)[None]
        peak_mw, outage = (np.take_along_axis(each, worst, 0)[0] for each in (after_mw, outage))
        return cls(grid, np.abs(peak_mw), grid.emergency_mw, outage)

    @property
    def share(self) -> Floats:
        """Of each limit; zero for a line without one. A limit of zero counts only if broken."""
        broken = self.overloaded.astype(float)
        return np.divide(self.peak_mw, self.limit_mw, out=broken, where=self.limit_mw > 0)

    @property
    def overloaded(self) -> Flags:
        """Where a line is beyond its limit by more than the solver's rounding."""
        return self.peak_mw > self.limit_mw + _OVERLOAD_MW

    def name(self, t: int, line: int) -> str:
        """The line, and what is out."""
        names, outage = self.grid.line_names, self.outage[t, line]
        return names[line] + f" without {names[outage]}" * int(outage != INTACT)

    def worst_overloads(self, hours: slice = slice(None), most: int = 8) -> str:
        """The lines that are furthest over in these hours, or else the one that is nearest."""
        over_mw = (self.peak_mw - self.limit_mw)[hours]
        when = np.arange(len(self.peak_mw))[hours][over_mw.argmax(axis=0)]
        count = max(int(self.overloaded[hours].any(axis=0).sum()), 1)
        lines = [
            f"{self.name(when[n], n)} ({amount(over_mw[:, n].max())} MW over "
            f"{amount(self.limit_mw[when[n], n])})"
            for n in np.argsort(-over_mw.max(axis=0), kind="stable")[:count]
        ]
        return listed(lines, most)

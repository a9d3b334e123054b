"""Line flows, from the voltage angles that each dispatch gives, whole and after each outage."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from engine.verification.breaches import Breaches, beyond, misreported
from engine.verification.claim import Claim
from engine.verification.day import Array, Day, labels
from engine.verification.device import Devices


class Network:
    """The lines of a case, under a result's dispatch. The first bus has the angle zero."""

    def __init__(self, claim: Claim, devices: Devices) -> None:
        self._claim, self._devices, day = claim, devices, claim.day
        buses, lines = day.case.buses, day.case.lines
        self._lines, usual = lines, lines["limit_mw"].to_numpy(float)
        self._limit = day.by_hour("line_hours", "limit_mw", lines.index, usual)
        if lines.empty:
            return
        self._ends = _placed(buses, lines["from_bus"]) - _placed(buses, lines["to_bus"])
        susceptance = 1 / lines["reactance_pu"].to_numpy(float)
        per_angle = sparse.diags_array(susceptance) @ self._ends
        self._angles = splu(sparse.csc_array((self._ends.T @ per_angle)[1:, 1:]))
        self._per_angle = sparse.csr_array(per_angle)[:, 1:]
        shift = np.radians(lines["shift_deg"].to_numpy(float))
        self._held_back_mw = day.settings.base_mva * shift * susceptance

    def line_flows(self) -> Iterator[Breaches]:
        """No line is further beyond its limit than the reported overload, which is the true sum."""
        excess = ((s, np.abs(flow) - self._limit) for s, flow in self._flows())
        return self._overloads(excess, self._claim.overload_mw, "its limit", "overload")

    def line_outages(self) -> Iterator[Breaches]:
        """The same for each line's largest flow after the loss of any other."""
        rating = self._lines["emergency_mw"].to_numpy(float)
        rating = np.where(np.isnan(rating), self._limit, rating)
        lost, taken_over = self._outages()
        sizes, near = np.abs(taken_over), rating.min(axis=0)[:, None] - self._claim.day.tolerance_mw

        def excess(flow: Array) -> Array:
            peak, worst = np.abs(flow).max(axis=0), np.zeros(flow.shape)
            may_break = peak[:, None] + sizes * peak[lost] > near
            for line in np.flatnonzero(may_break.any(axis=1)):
                out = may_break[line]
                after = flow[:, [line]] + taken_over[line, out] * flow[:, lost[out]]
                worst[:, line] = np.abs(after).max(axis=1)
            return worst - rating

        found = ((s, excess(flow)) for s, flow in self._flows())
        words = "its emergency rating after an outage,", "overload after outages"
        return self._overloads(found, self._claim.outage_overload_mw, *words)

    def _overloads(
        self, excess: Iterator[tuple[int, Array]], reported: Array, limit: str, what: str
    ) -> Iterator[Breaches]:
        day, names = self._claim.day, labels("line", self._lines.index)
        overload, lines_full = np.zeros(reported.shape), np.zeros(reported.shape)
        for s, over in excess:
            overload[s] = np.maximum(over, 0).sum(axis=1)
            lines_full[s] = (over > -day.tolerance_mw).sum(axis=1)
            unreported = over - np.maximum(reported[s, :, None], 0)
            axes = ([day.each_scenario[s]], day.each_step, names)
            text = f"flow is {{}} MW beyond {limit} and any reported overload"
            yield beyond(unreported[None], day.tolerance_mw, axes, text)
        tolerance, kept = (
            day.tolerance_mw * np.maximum(lines_full, 1),
            self._claim.where_kept(reported),
        )
        yield misreported(kept, overload, tolerance, day.events, f"{what} (MW)")

    def _outages(self) -> tuple[NDArray[np.intp], Array]:
        """The lines that can be lost, and by line the change of flow per MW that each carried.

        A line is as good as gone if a transfer between its ends equals all that it then carries.
        """
        count = len(self._lines)

        def splits(line: int) -> bool:
            others = self._ends[np.arange(count) != line]
            return bool(connected_components(others.T @ others, directed=False)[0] > 1)

        lost = np.array(
            [n for n in np.flatnonzero(self._lines["can_trip"]).tolist() if not splits(n)], np.intp
        )
        if not len(lost):
            return lost, np.zeros((count, 0))
        moved, each = self._carried(self._ends[lost].toarray()).T, np.arange(len(lost))
        taken_over = moved / (1 - moved[lost, each])
        taken_over[lost, each] = -1
        return lost, taken_over

    def _carried(self, injection: Array) -> Array:
        """The flows that each row of injections drives."""
        return (self._per_angle @ self._angles.solve(injection.T[1:])).T

    def _flows(self) -> Iterator[tuple[int, Array]]:
        """Each dispatched scenario's flows by step and line."""
        claim, day = self._claim, self._claim.day
        if self._lines.empty:
            return
        sources = [
            (mw, _placed(day.case.buses, device.rows[column]))
            for device in self._devices
            for column, mw in device.injections()
        ]
        spread, shifted = _load_spread(day), self._held_back_mw @ self._ends
        for s in np.flatnonzero(~claim.dropped):
            load, total = day.load_columns_mw[s], day.load_mw[s, :, None]
            equal = np.full(load.shape, 1 / load.shape[1])
            share = np.divide(load, total, out=equal, where=total > 0)
            taken = load + share * (claim.surplus_mw[s] - claim.shed_mw[s])[:, None]
            injection = sum(mw[s] @ at_bus for mw, at_bus in sources) - taken @ spread
            yield int(s), self._carried(injection + shifted) - self._held_back_mw


def _placed(buses: pd.DataFrame, names: pd.Series[str] | pd.Index[str]) -> sparse.csr_array:
    """A row for each name, with 1 in the column of that bus, unless the name is blank."""
    columns = buses.index.get_indexer(pd.Index(names))
    rows = np.flatnonzero(columns >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, columns[rows])), (len(names), len(buses)))


def _load_spread(day: Day) -> sparse.csr_array:
    """The share of each column of the load table that falls on each bus."""
    buses, columns = day.case.buses, day.case.load.columns
    if day.case.load_basis == "bus":
        return _placed(buses, columns)
    within = np.ones((1, len(buses)))
    if day.case.load_basis == "area":
        within = within * (columns.to_numpy()[:, None] == buses["area"].to_numpy())
    weights = within * buses["load_mw"].to_numpy(float)
    weights += within * ~weights.any(axis=1, keepdims=True)
    return sparse.csr_array(weights / weights.sum(axis=1, keepdims=True))

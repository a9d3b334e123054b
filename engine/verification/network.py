"""Line flows, from the voltage angles that each dispatch gives, whole and after each outage."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, depth_first_order
from scipy.sparse.linalg import splu

from engine.verification.breaches import Breaches, beyond, misreported
from engine.verification.claim import Claim
from engine.verification.day import Array, Day, labels
from engine.verification.device import Devices

_AT_ONCE = 32


class Network:
    """The lines of a case, under a result's dispatch. The first bus has the angle zero."""

    def __init__(self, claim: Claim, devices: Devices) -> None:
        self._claim, self._devices, day = claim, devices, claim.day
        buses, lines = day.case.buses, _joined(day.case.buses, day.case.lines)
        self._lines, usual = lines, lines["limit_mw"].to_numpy(float)
        self._limit = day.by_hour("line_hours", "limit_mw", lines.index, usual)
        if lines.empty:
            return
        self._ends = _placed(buses, lines["from_bus"]) - _placed(buses, lines["to_bus"])
        susceptance = 1 / lines["reactance_pu"].to_numpy(float)
        per_angle = sparse.diags_array(susceptance) @ self._ends
        self._angles = splu(sparse.csc_array((self._ends.T @ per_angle)[1:, 1:]))
        self._per_angle = sparse.csr_array(per_angle)[:, 1:]
        shift = np.radians(
            day.by_hour("line_hours", "shift_deg", lines.index, lines["shift_deg"].to_numpy(float))
        )
        self._held_back_mw = day.settings.base_mva * shift * susceptance

    def line_flows(self) -> Iterator[Breaches]:
        """No line is further beyond its limit than the reported overload, which is the true sum."""
        excess = ((s, np.abs(flow) - self._limit) for s, flow in self._flows())
        return self._overloads(excess, self._claim.overload_mw, "its limit", "overload")

    def line_outages(self) -> Iterator[Breaches]:
        """The same for each line's largest flow after the loss of any other."""
        rating = self._lines["emergency_mw"].to_numpy(float)
        rating = np.where(np.isnan(rating), self._limit, rating)
        by_scenario = dict(self._flows())
        flows = np.array(list(by_scenario.values())).reshape(len(by_scenario), *rating.shape)
        worst = self._after_outages(flows, rating - self._claim.day.tolerance_mw)
        found = ((s, after - rating) for s, after in zip(by_scenario, worst, strict=True))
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

    def _after_outages(self, flows: Array, near: Array) -> Array:
        """By scenario, step and line: the largest flow after an outage, if it can be so near."""
        worst = np.zeros(flows.shape)
        if not flows.size:
            return worst
        high, low = flows.max(axis=0), flows.min(axis=0)
        middle, swing, peak = (high + low) / 2, (high - low) / 2, np.maximum(high, -low)
        least_room, most = (near - peak).min(axis=0), peak.max(axis=0)
        for lost, taken_over in self._outages():
            line, which = np.nonzero((np.abs(taken_over) * most[lost, None] > least_room).T)
            share, out = taken_over[which, line], lost[which]
            reach = np.abs(middle[:, line] + share * middle[:, out]) + swing[:, line]
            step, pair = np.nonzero(reach + np.abs(share) * swing[:, out] > near[:, line])
            line, out = line[pair], out[pair]
            after = np.abs(flows[:, step, line] + share[pair] * flows[:, step, out])
            first = np.flatnonzero(np.diff(step * len(self._lines) + line, prepend=-1))
            at = (slice(None), step[first], line[first])
            worst[at] = np.maximum(worst[at], np.maximum.reduceat(after, first, axis=1))
        return worst

    def _outages(self) -> Iterator[tuple[NDArray[np.intp], Array]]:
        """A few lines that can be lost, and each line's change of flow per MW that they carried.

        A line is as good as gone if a transfer between its ends equals all that it then carries.
        """
        can_go = np.flatnonzero(self._lines["can_trip"].to_numpy(bool) & ~self._only_paths())
        for first in range(0, len(can_go), _AT_ONCE):
            lost = can_go[first : first + _AT_ONCE]
            moved, each = self._carried(self._ends[lost].toarray()), np.arange(len(lost))
            taken_over = moved / (1 - moved[each, lost, None])
            taken_over[each, lost] = -1
            yield lost, taken_over

    def _only_paths(self) -> NDArray[np.bool_]:
        """The lines whose loss splits the network: each alone leaves a branch of a search tree."""
        order, parent = depth_first_order(self._ends.T @ self._ends, 0, directed=False)
        rank = np.argsort(order)
        upper, lower = order[np.sort(rank[self._ends.indices.reshape(-1, 2)], axis=1)].T
        leaving = np.bincount(lower, minlength=len(order)) - np.bincount(
            upper, minlength=len(order)
        )
        for bus in order[:0:-1]:
            leaving[parent[bus]] += leaving[bus]
        return np.asarray((leaving[lower] == 1) & (parent[lower] == upper))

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
            load = day.load_columns_mw[s]
            total = load.clip(0).sum(axis=1, keepdims=True)
            equal = np.full(load.shape, 1 / load.shape[1])
            share = np.divide(load.clip(0), total, out=equal, where=total > 0)
            taken = load + share * (claim.surplus_mw[s] - claim.shed_mw[s])[:, None]
            injection = sum(mw[s] @ at_bus for mw, at_bus in sources) - taken @ spread
            yield int(s), self._carried(injection + shifted) - self._held_back_mw


def _joined(buses: pd.DataFrame, lines: pd.DataFrame) -> pd.DataFrame:
    """The lines, and one that may carry nothing from each island to the largest."""
    ends = _placed(buses, lines["from_bus"]) + _placed(buses, lines["to_bus"])
    count, island = connected_components(ends.T @ ends, directed=False)
    if count < 2:
        return lines
    first = buses.index[np.unique(island, return_index=True)[1]]
    largest = first[int(np.bincount(island).argmax())]
    others = first.drop(largest)
    columns = {"from_bus": others, "to_bus": largest, "limit_mw": 0.0, "emergency_mw": np.inf}
    columns |= {"reactance_pu": 1.0, "can_trip": False, "shift_deg": 0.0}
    return pd.concat([lines, pd.DataFrame(columns, [f"out of the island of {b}" for b in others])])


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
    column = np.zeros(len(buses), np.intp)
    if day.case.load_basis == "area":
        column = columns.get_indexer(pd.Index(buses["area"]))
    within = np.flatnonzero(column >= 0)
    weights = buses["load_mw"].iloc[within].astype(float)
    weights += ~(weights != 0).groupby(column[within]).transform("any")
    shares = weights / weights.groupby(column[within]).transform("sum")
    return sparse.csr_array((shares, (column[within], within)), (len(columns), len(buses)))

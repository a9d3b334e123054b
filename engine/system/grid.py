"""The network, and where the load sits in it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.case import Case
from engine.devices.parts import Port, hourly
from engine.physics.power_flow import outage_factors, phase_shift_flows, shift_factors
from engine.results.prices import INTACT

_BROKEN_MW = 1e-6


class Grid:
    """Buses and lines as arrays. A case without a network has one bus and no lines.

    A *zone* is a column of the load table: the whole system, an area or a bus. A *limit* is a row
    of (hour, line, direction, outage): direction +1 is from the line's first bus, and the outage
    is another line or INTACT.
    """

    def __init__(self, case: Case) -> None:
        buses, lines, settings = case.buses, case.lines, case.settings
        self.line_names: list[str] = list(lines.index)
        self.from_bus: Ints = buses.index.get_indexer(pd.Index(lines["from_bus"]))
        self.to_bus: Ints = buses.index.get_indexer(pd.Index(lines["to_bus"]))
        usual_mw = lines["limit_mw"].to_numpy(dtype=float)
        self.limit_mw = hourly(case, "line_hours", "limit_mw", lines.index, usual_mw)
        """Hours by lines."""
        emergency_mw = lines["emergency_mw"].to_numpy(dtype=float)
        self.emergency_mw: Floats = np.where(np.isnan(emergency_mw), self.limit_mw, emergency_mw)
        reactance = lines["reactance_pu"].to_numpy(dtype=float)
        self.buses = max(len(buses), 1)
        self.shift_factors = shift_factors(self.buses, self.from_bus, self.to_bus, reactance)
        """Lines by buses."""
        pushed_mw = -settings.base_mva * np.radians(lines["shift_deg"].to_numpy(float)) / reactance
        self.circulating_mw = phase_shift_flows(
            self.shift_factors, self.from_bus, self.to_bus, pushed_mw
        )
        """What the phase shifts alone drive through each line."""
        self.zone_spread = _zone_spread(case)
        """Zones by buses: each bus's share of the zone's load."""
        self.zone_factors = self.zone_spread @ self.shift_factors.T
        """Zones by lines: the shift factor of a MW spread like the zone's load."""
        self._to_secure = np.flatnonzero(
            lines["can_trip"].to_numpy(bool) & settings.secure_line_outages
        )

    @cached_property
    def _outages(self) -> tuple[Ints, Floats]:
        factors = outage_factors(self.shift_factors, self.from_bus, self.to_bus, self._to_secure)
        joined = ~np.isnan(factors).any(axis=0)
        return self._to_secure[joined], factors[:, joined]

    @property
    def outages(self) -> Ints:
        """The lines whose loss is secured."""
        return self._outages[0]

    @property
    def outage_factors(self) -> Floats:
        """Lines by those: the share of the lost line's flow that each takes over."""
        return self._outages[1]

    @property
    def splitting(self) -> list[str]:
        """The lines whose loss would split the network, and so is not secured."""
        return [self.line_names[line] for line in np.setdiff1d(self._to_secure, self.outages)]

    def flows_mw(
        self, ports: Iterable[Port], series: Mapping[str, Floats], served_mw: Floats
    ) -> Floats:
        """The flow on every line, positive from its first bus, with zones' load as it is served."""
        factors = self.shift_factors.T
        injected = sum((series[port.series] * port.sign) @ factors[port.bus] for port in ports)
        return injected - served_mw @ self.zone_factors + self.circulating_mw

    def factors(self, limits: Ints) -> Floats:
        """Limits by buses: the flow in the limit's direction, per MW put in."""
        return self._towards(limits, self.shift_factors)

    def room_mw(self, limits: Ints) -> Floats:
        """What each limit leaves for the flow that injections drive."""
        hour, line, _, outage = limits.T
        limit_mw = np.where(
            outage == INTACT, self.limit_mw[hour, line], self.emergency_mw[hour, line]
        )
        return limit_mw - self._towards(limits, self.circulating_mw[:, None])[:, 0]

    def _towards(self, limits: Ints, by_line: Floats) -> Floats:
        _, line, direction, outage = limits.T
        flow, out = by_line[line], outage != INTACT
        taken_over = self.outage_factors[line[out], np.searchsorted(self.outages, outage[out])]
        flow[out] += taken_over[:, None] * by_line[outage[out]]
        return direction[:, None] * flow

    def worst_outages(self, flows_mw: Floats, above_mw: Floats) -> tuple[Floats, Ints]:
        """By group, hour and line: the largest flow after any outage, and the line that is out.

        Where that cannot exceed ``above_mw`` (hours by lines), it may be given as 0 and INTACT.
        """
        worst_mw, outage = np.zeros(flows_mw.shape), np.full(flows_mw.shape, INTACT)
        factors = self.outage_factors
        for t in range(flows_mw.shape[1] if len(self.outages) else 0):
            flow = flows_mw[:, t]
            middle, half = (flow.max(axis=0) + flow.min(axis=0)) / 2, np.ptp(flow, axis=0) / 2
            reach = np.abs(middle[:, None] + factors * middle[self.outages])
            near = (
                reach + half[:, None] + np.abs(factors) * half[self.outages] > above_mw[t, :, None]
            )
            for line in np.flatnonzero(near.any(axis=1)):
                lost = self.outages[near[line]]
                after = flow[:, [line]] + factors[line, near[line]] * flow[:, lost]
                worst = np.abs(after).argmax(axis=1)
                worst_mw[:, t, line], outage[:, t, line] = (
                    after[np.arange(len(flow)), worst],
                    lost[worst],
                )
        return worst_mw, outage

    def broken_limits(self, flows_mw: Floats) -> tuple[Ints, Ints]:
        """The groups whose flows break a limit, and those limits. Of outages, only the worst."""
        after_mw, outage = self.worst_outages(flows_mw, self.emergency_mw)
        found = []
        for flow, limit_mw, out in (
            (flows_mw, self.limit_mw, np.broadcast_to(INTACT, outage.shape)),
            (after_mw, self.emergency_mw, outage),
        ):
            at = np.nonzero(np.abs(flow) > limit_mw + _BROKEN_MW)
            found.append(np.column_stack([*at, np.sign(flow[at]).astype(np.intp), out[at]]))
        table = np.vstack(found)
        return table[:, 0], table[:, 1:]


def _zone_spread(case: Case) -> Floats:
    buses, zones = case.buses, case.load.columns
    if buses.empty:
        return np.ones((len(zones), 1))
    if case.load_basis == "total":
        member = np.ones((1, len(buses)), dtype=bool)
    else:
        key = buses.index if case.load_basis == "bus" else buses["area"]
        member = zones.to_numpy(dtype=object)[:, None] == key.to_numpy(dtype=object)
    weight = member * np.nan_to_num(buses["load_mw"].to_numpy(dtype=float))
    weight = np.where(weight.sum(axis=1, keepdims=True) > 0, weight, member)
    return weight / weight.sum(axis=1, keepdims=True)

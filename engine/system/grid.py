"""The network, and where the load sits in it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, vstack

from engine.arrays import Floats, Ints
from engine.case import Case
from engine.case.areas import synchronous_areas
from engine.devices.parts import Port, hourly
from engine.physics.outages import Outages
from engine.physics.power_flow import PowerFlow
from engine.results.prices import INTACT

_BROKEN_MW = 1e-6


@dataclass(frozen=True, eq=False)
class LimitTerms:
    """Some limits, each as ``weights @ factors @ injections <= room_mw``.

    Many hours and outages share a few lines, so the two matrices are kept apart.
    """

    weights: csr_array
    """Limits by the lines that they name."""
    factors: Floats
    """Those lines by buses: the flow per MW put in."""
    room_mw: Floats
    """What the phase shifts leave of each limit."""


class Grid:
    """Buses and lines as arrays. A case without a network has one bus and no lines.

    A *zone* is a column of the load table: the whole system, an area or a bus. A *limit* is a row
    of (hour, line, direction, outage): direction +1 is from the line's first bus, and the outage
    is another line or INTACT.

    After the case's own lines comes a *boundary* for each synchronous area but the first: a line to
    that first one with a limit of zero. Its flow is the area's imbalance.
    """

    def __init__(self, case: Case) -> None:
        self.areas = synchronous_areas(case)
        self.own_lines = len(case.lines)
        buses, lines, settings = case.buses, _with_boundaries(case.lines, self.areas), case.settings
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
        self.network = PowerFlow(self.buses, self.from_bus, self.to_bus, reactance)
        shift_deg = hourly(
            case, "line_hours", "shift_deg", lines.index, lines["shift_deg"].to_numpy(float)
        )
        pushed_mw = -settings.base_mva * np.radians(shift_deg) / reactance
        self.circulating_mw = self.network.circulating(pushed_mw) if pushed_mw.any() else pushed_mw
        """What the phase shifts alone drive through each line, by hour."""
        self.zone_spread = _zone_spread(case)
        """Zones by buses: each bus's share of the zone's load."""
        self._to_secure = np.flatnonzero(
            lines["can_trip"].to_numpy(bool) & settings.secure_line_outages
        )

    @cached_property
    def _outages(self) -> Outages:
        return Outages(self.network, self._to_secure, self.limit_mw.max(axis=0))

    @property
    def outages(self) -> Ints:
        """The lines whose loss is secured."""
        return self._outages.lost

    @property
    def splitting(self) -> list[str]:
        """The lines whose loss would split the network, and so is not secured."""
        return [self.line_names[line] for line in np.setdiff1d(self._to_secure, self.outages)]

    def flows_mw(
        self, ports: Iterable[Port], series: Mapping[str, Floats], served_mw: Floats
    ) -> Floats:
        """The flow on every line, positive from its first bus, with zones' load as it is served."""
        shape, rows = served_mw.shape[:-1], math.prod(served_mw.shape[:-1])
        flows_mw = np.empty((rows, len(self.line_names)))
        if self.line_names:
            ports = list(ports)
            given = [
                np.broadcast_to(series[p.series] * p.sign, (*shape, len(p.bus))) for p in ports
            ]
            mw = np.concatenate([*given, -served_mw], axis=-1).reshape(rows, -1)
            at = _one_each(np.concatenate([port.bus for port in ports]), self.buses)
            placed = vstack([at, self.zone_spread], format="csc").T
            for some in self.network.batches(rows):
                flows_mw[some] = self.network.flows((placed @ mw[some].T).T)
        flows_mw = flows_mw.reshape(*shape, len(self.line_names))
        return np.add(flows_mw, self.circulating_mw, out=flows_mw)

    def by_zone(self, by_bus: Floats) -> Floats:
        """Prices or factors with buses on the last axis, for a MW spread like each zone's load."""
        by_zone = by_bus.reshape(-1, self.buses) @ self.zone_spread.T
        return by_zone.reshape(*by_bus.shape[:-1], self.zone_spread.shape[0])

    def terms(self, limits: Ints) -> LimitTerms:
        """The limits as rows over the injections."""
        hour, line, direction, outage = limits.T
        out = np.flatnonzero(outage != INTACT)
        lines, place = np.unique(np.append(line, outage[out]), return_inverse=True)
        factors = self.network.shift_factors(lines)
        shares = self._outages.shares(factors, place[out], line[out], outage[out])
        entries = np.append(direction, direction[out] * shares)
        rows = np.append(np.arange(len(limits)), out)
        weights = csr_array((entries, (rows, place)), (len(limits), len(lines)))
        limit_mw = np.where(
            outage == INTACT, self.limit_mw[hour, line], self.emergency_mw[hour, line]
        )
        driven_mw = entries * self.circulating_mw[hour[rows], lines[place]]
        return LimitTerms(weights, factors, limit_mw - np.bincount(rows, driven_mw, len(limits)))

    def worst_outages(self, flows_mw: Floats, above_mw: Floats) -> tuple[Floats, Ints]:
        """By group, hour and line: the largest flow after any outage, and the line that is out.

        Where that does not exceed ``above_mw`` (hours by lines), it may be given as less.
        """
        return self._outages.worst(flows_mw, above_mw)

    def broken_limits(self, flows_mw: Floats, check: Callable[[], None]) -> tuple[Ints, Ints]:
        """The groups whose flows break a limit, and those limits. Of outages, only the worst."""
        kinds = [(flows_mw, np.broadcast_to(INTACT, flows_mw.shape), self.limit_mw)]
        if len(self.outages):
            after_mw, outage = self._outages.worst(flows_mw, self.emergency_mw, check)
            kinds.append((after_mw, outage, self.emergency_mw))
        found = []
        for flow, out, limit_mw in kinds:
            at = np.nonzero(np.abs(flow) > limit_mw + _BROKEN_MW)
            found.append(np.column_stack([*at, np.sign(flow[at]).astype(np.intp), out[at]]))
        table = np.vstack(found)
        return table[:, 0], table[:, 1:]


def _with_boundaries(lines: pd.DataFrame, areas: Mapping[str, list[str]]) -> pd.DataFrame:
    if len(areas) < 2:
        return lines
    main, *others = (buses[0] for buses in areas.values())
    names = [f"the balance of synchronous area {name}" for name in list(areas)[1:]]
    reactance = lines["reactance_pu"].abs().median() if len(lines) else 1.0
    plain = {"limit_mw": 0.0, "emergency_mw": np.inf, "can_trip": False, "shift_deg": 0.0}
    ends = {"from_bus": others, "to_bus": main, "reactance_pu": reactance}
    return pd.concat([lines, pd.DataFrame(ends | plain, names)])


def _one_each(column: Ints, columns: int) -> csr_array:
    return csr_array(
        (np.ones(len(column)), column, np.arange(len(column) + 1)), (len(column), columns)
    )


def _zone_spread(case: Case) -> csr_array:
    buses, zones = case.buses, case.load.columns
    if buses.empty:
        return csr_array(np.ones((len(zones), 1)))
    zone = np.zeros(len(buses), dtype=np.intp)
    if case.load_basis != "total":
        zone = zones.get_indexer(
            pd.Index(buses.index if case.load_basis == "bus" else buses["area"])
        )
    bus = np.flatnonzero(zone >= 0)
    zone, weight = zone[bus], np.nan_to_num(buses["load_mw"].to_numpy(dtype=float))[bus]
    weight = np.where(np.bincount(zone, weight)[zone] != 0, weight, 1.0)
    share = weight / np.bincount(zone, weight)[zone]
    return csr_array((share, (zone, bus)), (len(zones), len(buses)))

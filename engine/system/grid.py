"""The network, and where the load sits in it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.case import Case
from engine.devices.parts import Port
from engine.physics.power_flow import shift_factors


class Grid:
    """Buses and lines as arrays. A case without a network has one bus and no lines.

    A *zone* is a column of the load table: the whole system, an area or a bus.
    """

    def __init__(self, case: Case) -> None:
        buses, lines = case.buses, case.lines

        self.line_names: list[str] = list(lines.index)
        self.from_bus: Ints = buses.index.get_indexer(pd.Index(lines["from_bus"]))
        self.to_bus: Ints = buses.index.get_indexer(pd.Index(lines["to_bus"]))
        self.limit_mw = lines["limit_mw"].to_numpy(dtype=float)
        reactance = lines["reactance_pu"].to_numpy(dtype=float)
        self.buses = max(len(buses), 1)
        self.shift_factors = shift_factors(self.buses, self.from_bus, self.to_bus, reactance)
        """Lines by buses."""
        self.zone_spread = _zone_spread(case)
        """Zones by buses: each bus's share of the zone's load."""
        self.zone_factors = self.zone_spread @ self.shift_factors.T
        """Zones by lines: the shift factor of a MW spread like the zone's load."""

    def flows_mw(
        self, ports: Iterable[Port], series: Mapping[str, Floats], served_mw: Floats
    ) -> Floats:
        """The flow on every line, positive from its first bus, with zones' load as it is served."""
        factors = self.shift_factors.T
        injected = sum((series[port.series] * port.sign) @ factors[port.bus] for port in ports)
        return injected - served_mw @ self.zone_factors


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

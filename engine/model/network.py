"""DC line limits (equation 16). Few ever bind, so they are stated for a chosen set."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats, Ints, Relation, Terms
from engine.model.algebra import dot, require, variables
from engine.model.dispatch import DispatchModel
from engine.system import System


@dataclass(frozen=True)
class LineLimits:
    """One overload variable and one row for each limit asked for."""

    overload: Terms
    rows: list[Any]


def add_line_limits(
    block: Block, system: System, model: DispatchModel, zone_share: Floats, limits: Ints
) -> LineLimits:
    """State ``limits``, rows of (hour, line, direction), with +1 for flow from the first bus.

    ``zone_share``, hours by zones, spreads shedding and surplus.
    """
    grid, made, ports = system.grid, model.made, system.model_ports
    sources = np.hstack([made[port.series] for port in ports])
    source_bus = np.concatenate([port.bus for port in ports])
    sign = np.concatenate([np.broadcast_to(port.sign, port.bus.shape) for port in ports])
    most = 0.0 if math.isinf(system.settings.overload_cost) else math.inf
    overload = variables(block, "overload", (len(limits),), upper=most)

    def rows() -> Iterator[Relation]:
        for (t, line, direction), beyond in zip(limits.tolist(), overload, strict=True):
            zone_factors = direction * grid.zone_factors[:, line]
            relief = float(zone_share[t] @ zone_factors)
            flow = (
                dot(direction * sign * grid.shift_factors[line, source_bus], sources[t])
                + dot(-zone_factors, model.given["zone_load_mw"][t])
                + relief * (made["shed_mw"][t] - made["surplus_mw"][t])
            )
            yield flow - beyond - float(grid.limit_mw[line]) * model.weight <= 0

    return LineLimits(overload, require(block, "line_limit", rows()))


def limits_in_reach(system: System, scenario: int) -> Ints:
    """Every limit that some dispatch of the scenario could break, as (hour, line, direction)."""
    grid, ports = system.grid, system.model_ports
    bus = np.concatenate([port.bus for port in ports])

    def bounds(series: Iterable[Floats]) -> Floats:
        return np.hstack([mw[scenario] if mw.ndim == 3 else mw for mw in series])

    least_mw, most_mw = bounds(p.least_mw for p in ports), bounds(p.most_mw for p in ports)
    found = []
    for t, share in enumerate(system.zone_share[scenario]):
        # Whatever is produced is taken out in proportion to the load, shed and surplus included.
        factors = grid.shift_factors[:, bus] - (share @ grid.zone_factors)[:, None]
        for direction in (1, -1):
            along = direction * factors
            worst_mw = np.maximum(along, 0.0) @ most_mw[t] + np.minimum(along, 0.0) @ least_mw[t]
            found += [(t, line, direction) for line in np.flatnonzero(worst_mw > grid.limit_mw)]
    return np.array(found, dtype=np.intp).reshape(-1, 3)

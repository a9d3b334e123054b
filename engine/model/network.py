"""DC line limits (equation 16). Few ever bind, so they are stated for a chosen set."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats, Ints
from engine.model.algebra import Relation, Terms, dot, require, variables
from engine.model.dispatch import DispatchModel, Sites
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
    grid, given = system.grid, model.inputs
    sources = np.hstack([model.output, model.wind, model.renewable])
    source_bus = np.concatenate([grid.unit_bus, grid.farm_bus, Sites(system).bus])
    most = 0.0 if math.isinf(system.settings.overload_cost) else math.inf
    overload = variables(block, "overload", (len(limits),), upper=most)

    def rows() -> Iterator[Relation]:
        for (t, line, direction), beyond in zip(limits.tolist(), overload, strict=True):
            zone_factors = direction * grid.zone_factors[:, line]
            relief = float(zone_share[t] @ zone_factors)
            flow = (
                dot(direction * grid.shift_factors[line, source_bus], sources[t])
                + dot(-zone_factors, given.zone_load_mw[t])
                + relief * (model.shed[t] - model.surplus[t])
            )
            yield flow - beyond - float(grid.limit_mw[line]) * given.weight <= 0

    return LineLimits(overload, require(block, "line_limit", rows()))


def limits_in_reach(system: System, scenario: int) -> Ints:
    """Every limit that some dispatch of the scenario could break, as (hour, line, direction)."""
    grid, units = system.grid, system.units
    sites = Sites(system)
    bus = np.concatenate([grid.unit_bus, grid.farm_bus, sites.bus])
    capacity_mw = np.hstack(
        [np.tile(units.p_max_mw, (system.hours, 1)), system.wind_mw[scenario], sites.most_mw]
    )
    found = []
    for t, share in enumerate(system.zone_share[scenario]):
        # Whatever is produced is taken out in proportion to the load, shed and surplus included.
        factors = grid.shift_factors[:, bus] - (share @ grid.zone_factors)[:, None]
        for direction in (1, -1):
            worst_mw = np.maximum(direction * factors, 0.0) @ capacity_mw[t]
            found += [(t, line, direction) for line in np.flatnonzero(worst_mw > grid.limit_mw)]
    return np.array(found, dtype=np.intp).reshape(-1, 3)

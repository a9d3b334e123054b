"""DC line limits (equation 16). Few ever bind, so they are stated for a chosen set."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats, Ints, Term
from engine.model.algebra import require, variables
from engine.model.cost import overload_cost
from engine.model.dispatch import DispatchModel
from engine.model.linear import Linear
from engine.system import System
from engine.system.grid import INTACT


class LineLimits:
    """The limits stated so far for one dispatch.

    A limit of the intact network has an overload of its own. All of a line's limits after outages
    share one for each hour.
    """

    def __init__(self, system: System, model: DispatchModel, zone_share: Floats) -> None:
        """``zone_share``, hours by zones, spreads shedding and surplus."""
        self._system, self._model, self._zone_share = system, model, zone_share
        self.overloads: dict[tuple[int, int, int], Term] = {}
        """By hour, line and direction, which is 0 after an outage."""

    def add(self, block: Block, limits: Ints) -> tuple[range, Term]:
        """State more limits. Returns their rows, and the cost of the overloads that are new."""
        system, model = self._system, self._model
        grid, made, ports = system.grid, model.made, system.model_ports
        sources = np.hstack([made[port.series] for port in ports])
        source_bus = np.concatenate([port.bus for port in ports])
        sign = np.concatenate([np.broadcast_to(port.sign, port.bus.shape) for port in ports])
        places = [(t, line, way * (out == INTACT)) for t, line, way, out in limits.tolist()]
        new = [place for place in dict.fromkeys(places) if place not in self.overloads]
        most = 0.0 if math.isinf(system.settings.overload_cost) else math.inf
        overload = variables(block, "overload", (len(new),), upper=most)
        self.overloads.update(zip(new, overload, strict=True))

        hour, terms = limits[:, 0], grid.terms(limits)
        by_source = terms.weights @ (sign * terms.factors[:, source_bus])
        by_zone = terms.weights @ grid.by_zone(terms.factors)
        relief = (self._zone_share[hour] * by_zone).sum(axis=1)
        flow = (
            (by_source * sources[hour]).sum(axis=1)
            - (by_zone * model.given["zone_load_mw"][hour]).sum(axis=1)
            + relief * (made["shed_mw"] - made["surplus_mw"])[hour]
        )
        beyond = Linear.of_each([self.overloads[place] for place in places])
        rows = flow - beyond - terms.room_mw * model.weight <= 0
        return require(block, "line_limit", rows), overload_cost(system, overload)


def limits_in_reach(system: System, scenario: int) -> Ints:
    """Every limit that some dispatch of the scenario could break."""
    grid, ports = system.grid, system.model_ports
    bus = np.concatenate([port.bus for port in ports])

    def bounds(series: Iterable[Floats]) -> Floats:
        return np.hstack([mw[scenario] if mw.ndim == 3 else mw for mw in series])

    least_mw, most_mw = bounds(p.least_mw for p in ports), bounds(p.most_mw for p in ports)
    outages = np.append(INTACT, grid.outages)
    pairs = range(len(grid.line_names) * len(outages))
    found = [np.zeros((0, 4), dtype=np.intp)]
    for some in grid.network.batches(len(pairs)):
        line, out = np.divmod(pairs[some], len(outages))
        for t, share in enumerate(system.zone_share[scenario]):
            ways = [np.column_stack(np.broadcast_arrays(t, line, d, outages[out])) for d in (1, -1)]
            terms = grid.terms(limits := np.vstack(ways))
            # What is produced is taken out in proportion to the load, shed and surplus included.
            taken = grid.by_zone(terms.factors) @ share
            along = terms.weights @ (terms.factors[:, bus] - taken[:, None])
            worst_mw = np.maximum(along, 0.0) @ most_mw[t] + np.minimum(along, 0.0) @ least_mw[t]
            fed_mw = np.maximum(-system.zone_load_mw[scenario, t], 0.0)
            worst_mw += terms.weights @ (grid.by_zone(terms.factors) - taken[:, None]) @ fed_mw
            found.append(limits[worst_mw > terms.room_mw])
    return np.vstack(found)

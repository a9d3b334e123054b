"""The extensive form as a part of the loop: the master holds every dispatch, and needs no cut."""

from __future__ import annotations

from collections.abc import Callable

from engine.arrays import Floats
from engine.model.algebra import new_block
from engine.model.cost import dispatch_cost, overload_cost
from engine.model.dispatch import DispatchModel
from engine.model.extensive import add_scenario
from engine.model.network import add_line_limits
from engine.solvers.master import Master
from engine.solvers.subproblems.pricing import Pricing


class EveryDispatch:
    """Puts each scenario in the master, and each line limit once pricing has found it broken."""

    def __init__(self, master: Master, check: Callable[[], None], *, compact_nadir: bool) -> None:
        self._master, self._check = master, check
        self._dispatches: list[DispatchModel] = []
        self._stated = 0
        first, system = master.first, master.first.system
        for scenario, probability in enumerate(self._probability.tolist()):
            check()
            block = new_block(first.model, "scenario")
            model = add_scenario(block, first, scenario, compact_nadir=compact_nadir)
            master.add_block(block, probability * dispatch_cost(system, model))
            self._dispatches.append(model)

    @property
    def _probability(self) -> Floats:
        return self._master.first.system.probability

    def add(self, pricing: Pricing, *, lasting: bool) -> None:  # noqa: ARG002 - all rows last
        """State the limits that have come to be watched, in every scenario."""
        master, system = self._master, self._master.first.system
        limits = pricing.prices.limits[self._stated :]
        self._stated += len(limits)
        for scenario, model in enumerate(self._dispatches if len(limits) else []):
            self._check()
            block = new_block(master.first.model, "lines")
            added = add_line_limits(block, system, model, system.zone_share[scenario], limits)
            cost = float(self._probability[scenario]) * overload_cost(system, added.overload)
            master.add_block(block, cost)

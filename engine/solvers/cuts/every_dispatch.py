"""The extensive form as a part of the loop: the master holds every dispatch, and needs no cut."""

from __future__ import annotations

from collections.abc import Callable

from engine.arrays import Floats
from engine.model.algebra import new_block
from engine.model.cost import dispatch_cost
from engine.model.extensive import add_scenario
from engine.model.watched import WatchedRows
from engine.solvers.master import Master
from engine.solvers.subproblems.pricing import Pricing


class EveryDispatch:
    """Puts each scenario in the master, and each watched row once pricing has found it broken."""

    def __init__(self, master: Master, check: Callable[[], None], *, compact_nadir: bool) -> None:
        self._master, self._check = master, check
        self._watched: list[WatchedRows] = []
        first, system = master.first, master.first.system
        for scenario, probability in enumerate(self._probability.tolist()):
            check()
            block = new_block(first.model, "scenario")
            model = add_scenario(block, first, scenario, compact_nadir=compact_nadir)
            master.add_block(block, probability * dispatch_cost(system, model))
            self._watched.append(WatchedRows(system, model, system.zone_share[scenario]))

    @property
    def _probability(self) -> Floats:
        return self._master.first.system.probability

    def add(self, pricing: Pricing, *, lasting: bool) -> None:  # noqa: ARG002 - all rows last
        """State the limits and rules that have come to be watched, in every scenario."""
        master, limits, rules = self._master, pricing.prices.limits, list(pricing.prices.rules)
        for watched, probability in zip(self._watched, self._probability.tolist(), strict=True):
            if watched.lacks(limits, rules):
                self._check()
                block = new_block(master.first.model, "watched")
                master.add_block(block, probability * watched.catch_up(block, limits, rules))

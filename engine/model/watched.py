"""The rows of a dispatch that are stated only once they have been broken: lines and rules."""

from __future__ import annotations

from collections.abc import Sequence

from pyomo.core import Block

from engine.arrays import Floats, Ints, Term
from engine.model.dispatch import DispatchModel
from engine.model.network import LineLimits
from engine.model.rules import add_rules
from engine.system import System
from engine.system.rules import Key


class WatchedRows:
    """Follows two lists that only grow."""

    def __init__(self, system: System, model: DispatchModel, zone_share: Floats) -> None:
        self._system, self._model = system, model
        self.lines = LineLimits(system, model, zone_share)
        self.line_rows: list[int] = []
        self.rule_rows: list[int] = []

    def lacks(self, limits: Ints, rules: Sequence[Key]) -> bool:
        """Whether either list has entries that are not stated yet."""
        return len(limits) > len(self.line_rows) or len(rules) > len(self.rule_rows)

    def catch_up(self, block: Block, limits: Ints, rules: Sequence[Key]) -> Term:
        """State those entries, and return the cost that they add."""
        model = self._model
        rows, cost = self.lines.add(block, limits[len(self.line_rows) :])
        self.line_rows += rows
        terms, keys = {**model.given, **model.made}, rules[len(self.rule_rows) :]
        self.rule_rows += add_rules(block, self._system, terms, model.weight, keys)
        return cost

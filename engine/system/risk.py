"""Which scenarios may be waived, and what a waiver excuses (equations 19 to 23)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.arrays import Flags, Floats, Ints, Terms
from engine.case import Settings

ALLOWANCE = 1e-9
"""In floating point 1 - 0.9 < 0.1, yet λ = 0.9 must waive one scenario in ten."""


class Risk:
    """The one reader of the setting ``waiver``.

    Every waiver excuses a scenario from the frequency limits. One that *drops* it also takes away
    its load, its base reserve and its cost.
    """

    def __init__(self, settings: Settings, probability: Floats, confidence: Floats) -> None:
        self._probability, self._confidence = probability, confidence
        self._secured = settings.frequency_security
        self.hourly = settings.risk_scope == "hour"
        """Whether each hour has waivers and a budget of its own."""
        self._drops = settings.waiver == "scenario"
        self.matters = self._secured or self._drops
        """Whether a waiver excuses anything."""
        budget = np.minimum(1 - confidence + ALLOWANCE, 1 - ALLOWANCE) * self.matters
        self.waivable: Flags = (probability[:, None] <= budget) & self.matters
        """Scenarios by hours: True where the scenario alone fits the budget."""
        self.budget: Floats = budget
        """By hour, the probability that may be excused from the limits."""
        self.drop_budget: Floats = budget * self._drops
        """The same for the load and the base reserve."""
        self.droppable: Flags = self.waivable[:, 0] & self._drops
        """By scenario."""

    def counted(self, waived: Terms) -> Terms:
        """1 for each scenario whose rules and cost count, and 0 for one that is dropped."""
        return np.where(self.droppable, 1 - waived[:, 0], 1.0)

    def most_waived(self, hour: int) -> int:
        """How many scenarios can be waived together."""
        return self._fitting(np.sort(self._probability), hour)

    def worst_first(self, need: Floats, hour: int) -> Ints:
        """Scenarios by falling need, up to the first that cannot be waived with all before it."""
        order = np.argsort(-need, kind="stable")
        return order[: self._fitting(self._probability[order], hour) + 1]

    def floor(self, need: Floats) -> Floats:
        """By hour, the level of a need (scenarios by hours) that holds whatever is waived."""
        return np.array([each[self.worst_first(each, t)[-1]] for t, each in enumerate(need.T)])

    def notes(self) -> Iterator[str]:
        """Plain sentences on settings that do not do what one might expect."""
        if self._secured and (self._confidence < 1).any() and not self.waivable.any():
            yield (
                f"A confidence of {self._confidence.min():g} acts as 1 here: the least likely "
                f"scenario has probability {self._probability.min():.3g}, so none can be waived."
            )
        if self.droppable.any():
            yield (
                "With waiver = scenario a waived scenario costs nothing at all, so a lower "
                "confidence looks cheaper than it is."
            )

    def cost_caveats(self) -> list[str]:
        """Why the solve's cost and that of a stress test are not alike, if they are not."""
        caveat = "The in-sample cost leaves out the waived scenarios; the tested cost does not."
        return [caveat] * self._drops

    def _fitting(self, probability: Floats, hour: int) -> int:
        return int((np.cumsum(probability) <= self.budget[hour]).sum()) * self.matters

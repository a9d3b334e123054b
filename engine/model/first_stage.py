"""All that is decided a day ahead, as one Pyomo model."""

from __future__ import annotations

from pyomo.core import ConcreteModel

from engine.arrays import Terms
from engine.model.algebra import BlockAlgebra, constants, new_block, require
from engine.model.chance import add_waivers
from engine.model.cost import commitment_cost
from engine.model.frequency_limits import FrequencyLimits
from engine.model.guarantee import add_guarantee
from engine.model.tightening.stated_loss import add_stated_loss_cover
from engine.system import System


class FirstStage:
    """Commitment, waivers and the limits that bind them. Every method starts from this."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.model = ConcreteModel(name="inertia_desk")
        self.plan: dict[str, Terms] = {}
        """Every device's decisions, by name."""
        for device in system.devices:
            self.plan |= device.add_decisions(BlockAlgebra(self.model))
        self.waived = add_waivers(self.model, system)
        self.counted = constants(system.risk.counted(self.waived))
        """By scenario, the weight of its dispatch: 1, unless a waiver drops it."""
        self.limits = FrequencyLimits(self.model, system, self.plan, self.waived)
        add_guarantee(self.model, system, self.plan, self.limits)
        self.cost = commitment_cost(system, self.plan)

    def add_compact_nadir(self) -> None:
        """Bound lightness by tangents, and ask for reserve capacity to match."""
        require(
            self.model, "lightness_tangents", self.limits.tangents(self.limits.first_tangents())
        )
        require(self.model, "reserve_cover", self.limits.cover_of_all(self.model))
        if self.system.events.stated_mw.any():
            block = new_block(self.model, "stated_loss")
            add_stated_loss_cover(block, self.system, self.plan, self.waived, self.limits)

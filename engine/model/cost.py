"""The objective (equation 10), from the system's charges."""

from __future__ import annotations

from collections.abc import Mapping

from engine.arrays import Term, Terms
from engine.devices.parts import penalty
from engine.model.algebra import dot
from engine.model.dispatch import DispatchModel
from engine.system import System


def commitment_cost(system: System, plan: Mapping[str, Terms]) -> Term:
    """What is charged on the day-ahead decisions."""
    charges = (charge for charge in system.charges if charge.quantity in plan)
    return sum(dot(charge.price, plan[charge.quantity]) for charge in charges)


def dispatch_cost(system: System, model: DispatchModel) -> Term:
    """What is charged in one scenario, overload apart."""
    terms = {name: model.given[name] for name, each in system.inputs.items() if not each.decision}
    terms |= model.made
    return sum(
        dot(charge.price, terms[charge.quantity])
        + sum(dot(-charge.price, terms[name]) for name in charge.less)
        for charge in system.charges
        if charge.quantity in terms
    )


def overload_cost(system: System, overload: Terms) -> Term:
    """Flow beyond the line limits in one scenario."""
    return dot(penalty(system.settings, system.settings.overload_cost), overload)

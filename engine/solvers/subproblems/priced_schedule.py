"""From a priced candidate to a schedule with its true cost."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.devices.parts import Charge, penalty
from engine.results.cost import COST_PARTS, Cost
from engine.results.dispatch import OUTAGE_SLACK
from engine.results.result import Schedule, hourly_table
from engine.solvers.subproblems.pricing import Pricing
from engine.system import System

_ROUNDING = 1e-9


def is_secure(system: System, pricing: Pricing) -> bool:
    """Whether a whole candidate meets, exactly, what the master holds only to its tolerances."""
    candidate = pricing.candidate
    need_mws = system.enforced_need.inertia_mws * (1 - candidate.waived)
    need_mws = np.maximum(need_mws, system.settings.inertia_floor_mws)
    return bool(
        pricing.feasible[system.risk.counted(candidate.waived) > 0].all()
        and (system.inertia_mws(candidate.decisions) >= need_mws * (1 - _ROUNDING)).all()
        and (system.probability @ candidate.waived <= system.risk.budget).all()
    )


def weights(system: System, pricing: Pricing) -> Floats:
    """Each group's share of the expected cost. A scenario that is dropped has none."""
    if pricing.groups.is_exact:
        return system.probability * system.risk.counted(pricing.candidate.waived)
    return np.asarray(pricing.groups.probability.mean(axis=1))


def true_cost(system: System, pricing: Pricing, weight: Floats | None = None) -> Cost:
    """The expected cost of a schedule that was priced over every scenario and line.

    ``weight`` replaces the probabilities of the scenarios that count.
    """
    parts = dict.fromkeys(COST_PARTS, 0.0)
    for charge, by_hour in _charged(system, pricing, weight):
        parts[charge.part] += float(by_hour.sum())
    return Cost(**parts)


def dispatch_cost_by_hour(system: System, pricing: Pricing, weight: Floats) -> Floats:
    """The cost without what is charged on the day-ahead decisions."""
    charged, decided = _charged(system, pricing, weight), pricing.candidate.decisions
    return np.sum([cost for charge, cost in charged if charge.quantity not in decided], axis=0)


def _charged(
    system: System, pricing: Pricing, weight: Floats | None
) -> Iterator[tuple[Charge, Floats]]:
    decisions, values, settings = pricing.candidate.decisions, pricing.values, system.settings
    if weight is None:
        weight = weights(system, pricing)
    price = penalty(settings, settings.overload_cost)
    overloads = [Charge("overload", n, price) for n in ("overload_mw", OUTAGE_SLACK) if n in values]
    for charge in (*system.charges, *overloads):
        if charge.quantity in decisions:
            amount = decisions[charge.quantity]
        else:
            amount = values[charge.quantity]
            for name in charge.less:
                amount = np.maximum(amount - values[name], 0.0)
            amount = np.tensordot(weight, amount, 1)
        yield charge, (amount * charge.price).reshape(system.hours, -1).sum(axis=1)


def build_schedule(system: System, pricing: Pricing) -> Schedule:
    """The schedule as a result holds it."""
    decisions, dispatch = pricing.candidate.decisions, system.dispatch(pricing.values)
    frequency, trips = system.frequency(decisions, dispatch)
    return Schedule(
        cost=true_cost(system, pricing),
        members={device.table: device.names for device in system.devices},
        status={
            switch.entry: hourly_table(decisions[switch.decision].T, d.names, d.noun, system.hours)
            for switch, d in system.switches.items()
        },
        scenario_names=system.scenario_names,
        waived=pricing.candidate.waived > 0,
        inertia_mws=system.inertia_mws(decisions),
        frequency=frequency,
        dispatch=dispatch,
        trips=trips,
    )

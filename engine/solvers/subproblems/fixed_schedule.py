"""Dispatches under a schedule that is already decided: its prices, and other scenarios."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats
from engine.options import Options
from engine.results.dispatch import Dispatch
from engine.results.result import Schedule
from engine.solvers.candidate import Candidate
from engine.solvers.cuts.hourly_bound import nodal_prices
from engine.solvers.methods import open_workers
from engine.solvers.subproblems.groups import every_scenario
from engine.solvers.subproblems.priced_schedule import true_cost
from engine.solvers.subproblems.pricing import Pricer
from engine.system import System
from engine.system.events import STATED

_ROUNDING_MW = 1e-7
_NUDGE_MW = 1e-4
_GAP = 1e-3
_GAP_FOR_PRICES = 1e-5
"""A nadir row's prices depend on its moment, which a smaller margin places more exactly."""


@dataclass(frozen=True, eq=False)
class Duals:
    """What one more unit of each thing would cost or save, with the schedule held as it is.

    Arrays are scenarios by hours first. A scenario with no dispatch has NaN.
    """

    energy: Floats
    """Per MWh of load, by bus."""
    reserve: Floats
    """Per MW and hour, by product: what one more MW, held for nothing, would save."""
    inertia: Floats
    """Per MW·s and hour: the response and the redispatch that it would save."""
    loss: Floats
    """Per MW and hour, if the stated loss and every trip were that much smaller."""
    weight: Floats
    """Each scenario's share in the expected cost."""


@dataclass(frozen=True, eq=False)
class Redispatch:
    """The best that a schedule can do in each scenario."""

    dispatch: Dispatch
    dispatched: Flags
    """False where forbidden slack leaves a scenario with no dispatch; its entries are zero."""
    cost: Floats
    """Each scenario's whole cost; NaN where it has no dispatch."""


def duals(
    system: System, schedule: Schedule, options: Options, check: Callable[[], None] = lambda: None
) -> Duals:
    """The duals of the schedule's own dispatch LPs. ``check`` may raise, to end the work."""
    candidate = replace(_candidate(system, schedule), waived=schedule.waived.astype(float))
    inertia_mws = system.inertia_mws(candidate.decisions)
    need = system.enforced_need.where(~schedule.waived)
    nadir_mw = need.for_product_mw(inertia_mws)
    steady_mw = np.maximum(system.base_reserve_mw, need.reserve_mw)
    with closing(open_workers(options)) as workers:
        pricer = Pricer(system, workers, check, _GAP_FOR_PRICES)
        need_mw = np.maximum(steady_mw, nadir_mw)
        pricing = pricer.price(candidate, every_scenario(system), need_mw, whole=True)
    per_hour = np.where(pricing.feasible, 1 / system.step_h, np.nan)[:, None]
    reserve, by_nadir = pricing.prices.reserve * per_hour, nadir_mw > steady_mw
    widths = {"holding_mw": len(system.products), "stored_mws": 1}
    charged = {name: np.zeros((*reserve.shape, width)) for name, width in widths.items()}
    lost = np.zeros(reserve.shape)
    for key, dual in pricing.prices.rules.items():
        for name, column, coefficient in system.rules.row(key):
            if name in charged:
                charged[name][:, key.hour, column] += coefficient * dual
        if key.kind in system.events.kinds:
            lost[:, key.hour] += dual * (key.subject != STATED or ~schedule.waived[:, key.hour])
    smaller = system.with_loss(np.maximum(system.disturbance_mw - _NUDGE_MW, 0.0))
    less_mw = smaller.enforced_need.where(~schedule.waived).reserve_with_mw(inertia_mws)
    spared = (need_mw - np.maximum(system.base_reserve_mw, less_mw)) / _NUDGE_MW
    nodal = nodal_prices(system, pricing.prices)[0]
    return Duals(
        energy=nodal * per_hour[..., None],
        reserve=reserve[..., None] - charged["holding_mw"] * per_hour[..., None],
        inertia=reserve * by_nadir * nadir_mw / np.maximum(inertia_mws, 1.0)
        - charged["stored_mws"][..., 0] * per_hour,
        loss=reserve * spared + lost * per_hour,
        weight=system.probability * system.risk.counted(candidate.waived),
    )


def redispatch(
    system: System, schedule: Schedule, options: Options, check: Callable[[], None] = lambda: None
) -> Redispatch:
    """Dispatch the system's scenarios, which need not be those that the schedule was made for.

    Each hour holds the reserve that its limits ask for, where the running plant can. Where it
    cannot, the hour is insecure whatever is done, and holds only the base reserve, as a waived
    one does. With frequency security off, every hour holds only that. ``check`` may raise, to
    end the work.
    """
    candidate, groups = _candidate(system, schedule), every_scenario(system)
    waived = candidate.waived
    capacity_mw = system.reserve_capacity_mw(candidate.decisions)
    base_mw = np.minimum(system.base_reserve_mw, capacity_mw)
    asked_mw = system.enforced_need.reserve_with_mw(system.inertia_mws(candidate.decisions))
    need_mw = np.maximum(base_mw, np.where(asked_mw <= capacity_mw + _ROUNDING_MW, asked_mw, 0.0))
    with closing(open_workers(options)) as workers:
        pricer = Pricer(system, workers, check, _GAP)
        pricing = pricer.price(candidate, groups, need_mw, whole=True)
        while (blocked := pricing.blocked & (pricing.tangents.loss > 0) & (waived == 0)).any():
            waived[blocked] = 1.0
            pricing = pricer.price(candidate, groups, need_mw, whole=True)
        for fallback_mw in (base_mw, 0 * base_mw):
            while (blocked := pricing.blocked & ((need_mw > fallback_mw) | (waived == 0))).any():
                need_mw, waived[blocked] = np.where(blocked, fallback_mw, need_mw), 1.0
                pricing = pricer.price(candidate, groups, need_mw, whole=True)
    day_ahead = true_cost(system, pricing, weight=np.zeros(groups.size)).total
    cost = np.where(pricing.feasible, day_ahead + pricing.value, np.nan)
    return Redispatch(system.dispatch(pricing.values), pricing.feasible, cost)


def _candidate(system: System, schedule: Schedule) -> Candidate:
    none = np.zeros(system.load_mw.shape)
    return Candidate(system.decisions(schedule.status), none, np.ones(system.hours))

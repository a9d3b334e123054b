"""From a priced point to a schedule with its true cost."""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats
from engine.model import chance
from engine.model.cost import penalty
from engine.results.result import Cost, Frequency, Schedule, hourly_table
from engine.solvers.candidate import Candidate
from engine.solvers.subproblems.pricing import Pricing
from engine.system import System

_ROUNDING = 1e-9


def counted(system: System, point: Candidate) -> Floats:
    """1 for each scenario whose constraints and cost count, 0 for one that is dropped."""
    if system.settings.waiver == "scenario":
        return 1 - point.waived[:, 0]
    return np.ones(len(system.probability))


def is_secure(system: System, pricing: Pricing) -> bool:
    """Whether a whole point meets, exactly, what the master holds only to its tolerances."""
    point = pricing.point
    inertia_mws = system.inertia_mws(point.on.T, point.virtual.T)
    need_mws = system.rocof_need_mws * (1 - point.waived) * system.settings.frequency_security
    risk = system.probability @ point.waived
    return bool(
        pricing.feasible[counted(system, point) > 0].all()
        and (inertia_mws >= need_mws * (1 - _ROUNDING)).all()
        and (risk <= np.maximum(chance.risk_budget(system), 0.0)).all()
    )


def true_cost(system: System, pricing: Pricing) -> Cost:
    """The expected cost of a schedule that was priced over every scenario and line."""
    units, farms, settings = system.units, system.farms, system.settings
    point, dispatch = pricing.point, pricing.dispatch
    weight = system.probability * counted(system, point)

    def expected(by_scenario_and_hour: Floats) -> float:
        return float(weight @ by_scenario_and_hour.sum(axis=1))

    return Cost(
        start_stop=units.starting.of_day(point.start, point.stop)
        + float((point.stop @ units.shutdown_cost).sum()),
        generation=float((point.on @ units.running.no_load).sum())
        + expected(units.running.of_output(dispatch.output_mw).sum(axis=2)),
        reserve=expected(dispatch.reserve_mw @ units.reserve_cost)
        + expected(dispatch.wind_reserve_mw @ farms.reserve_cost),
        virtual_inertia=float((point.virtual @ farms.inertia_cost).sum()),
        curtailment=penalty(system, settings.curtailment_cost) * expected(dispatch.curtailed_mw),
        shedding=penalty(system, settings.shed_cost)
        * expected(dispatch.shed_mw + dispatch.surplus_mw),
        overload=penalty(system, settings.overload_cost) * expected(dispatch.overload_mw),
    )


def build_schedule(system: System, pricing: Pricing) -> Schedule:
    """The schedule as a result holds it."""
    point, dispatch = pricing.point, pricing.dispatch
    inertia_mws = system.inertia_mws(point.on.T, point.virtual.T)
    event = system.response(inertia_mws, dispatch.total_reserve_mw)
    return Schedule(
        cost=true_cost(system, pricing),
        commitment=hourly_table(point.on.T, system.units.names, "unit", system.hours),
        virtual_inertia=hourly_table(point.virtual.T, system.farms.names, "farm", system.hours),
        scenario_names=system.scenario_names,
        plant_names=system.plant_names,
        waived=point.waived > 0,
        inertia_mws=inertia_mws,
        frequency=Frequency(
            disturbance_mw=system.disturbance_mw,
            reserve_mw=dispatch.total_reserve_mw,
            rocof_hz_s=event.rocof_hz_s(),
            nadir_hz=event.nadir_hz(),
            qss_hz=event.qss_hz(),
        ),
        dispatch=dispatch,
    )

"""The tightened ramp and minimum-time rows admit exactly what the plain ones do."""

from itertools import product

import numpy as np
import pytest

from engine.model.algebra import BlockAlgebra, dot, new_block
from engine.model.first_stage import FirstStage
from engine.solvers.backend import highs as api
from engine.solvers.master import Master
from engine.system import System
from tests.support.cases import case_of, random_units
from tests.support.effort import some
from tests.support.plain_model import add_unit_output, add_unit_rules, new_lp

HOURS = 6


def tight(case):
    system = System(case)
    first = FirstStage(system)
    master, plan = Master(first, lambda: None), first.plan
    block = new_block(first.model, "dispatch")
    made = system.units.add_dispatch(BlockAlgebra(block), plan, 1.0)
    master.add_block(block)
    columns = master.compiler.columns(np.append(made["output_mw"], made["reserve_mw"]))
    return master.copy(), master.at.on[:, 0], columns


def plain(case):
    lp, step_h = new_lp(), case.settings.step_minutes / 60
    (unit,) = case.units.itertuples()
    status = add_unit_rules(lp, unit, HOURS, step_h)
    own_hours = {
        hour - 1: tuple(row)
        for (_, hour), row in case.table("unit_hours")[["p_min_mw", "p_max_mw"]].iterrows()
    }
    output, reserve = add_unit_output(
        lp, unit, status, step_h, case.settings.reserve_in_ramps, own_hours
    )
    lp.setOptionValue("solve_relaxation", True)
    return lp, np.array([v.index for v in status[0]]), np.array([v.index for v in output + reserve])


def extremes(lp, on, dispatch, directions):
    """For every on/off pattern, how far the dispatch reaches in each direction; inf if barred."""
    every = np.arange(lp.getNumCol(), dtype=np.int32)
    lower, upper = (np.array(bound)[on] for bound in (lp.getLp().col_lower_, lp.getLp().col_upper_))
    found = []
    for pattern, direction in product(product([0.0, 1.0], repeat=HOURS), directions):
        cost, pattern = np.zeros(len(every)), np.array(pattern)  # noqa: PLW2901
        cost[dispatch] = direction
        lp.changeColsCost(len(every), every, cost)
        lp.changeColsBounds(len(on), on.astype(np.int32), pattern, pattern)
        allowed = ((lower <= pattern) & (pattern <= upper)).all() and api.solve_lp(lp)
        found.append(lp.getObjectiveValue() if allowed else np.inf)
    return found


@pytest.mark.parametrize("seed", some(range(40), 12))
def test_same_schedules_and_same_dispatches(seed):
    rng = np.random.default_rng(seed)
    units = random_units(rng, 1)
    # In half of the cases, some hours have a range of their own.
    ranges = np.sort(
        rng.uniform(units.p_min_mw[0] * (seed % 2), units.p_max_mw[0], (3, 2))
    ).round()[: 3 * (seed % 4 > 1)]
    hours = rng.choice(HOURS, len(ranges), replace=False) + 1
    case = case_of(
        {
            "frequency_security": False,
            "step_minutes": rng.choice([60, 30]),
            "reserve_in_ramps": seed % 2,
        },
        units=units.assign(must_run=units.must_run & (not len(ranges))),
        unit_hours={
            "unit": "G0",
            "hour": hours,
            "p_min_mw": ranges[:, 0],
            "p_max_mw": ranges[:, 1],
        },
        wind_farms={"farm": [], "capacity_mw": []},
        load={"hour": range(1, HOURS + 1), "total": 1},
    )
    directions = [*rng.normal(size=(3, 2 * HOURS)), np.repeat([-1.0, 0], HOURS)]
    expected = extremes(*plain(case), directions)
    assert len(ranges) or np.isfinite(expected).any()
    assert extremes(*tight(case), directions) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", some(range(12), 4))
def test_every_schedule_pays_its_own_starts_and_curve(seed):
    rng = np.random.default_rng(seed)
    units = random_units(rng, 1).assign(must_run=False, shutdown_cost=0)
    mw = np.linspace(units.p_min_mw[0] / 2, units.p_max_mw[0], 4)
    per_h = np.cumsum(np.diff(mw, prepend=0) * [10, 20, 30, 45])
    off_h, start_cost = np.array([0, 2, 4, 7]), np.array([100, 250, 300, 700])
    case = case_of(
        {"frequency_security": False},
        cost_curves={"unit": "G0", "output_mw": mw, "cost_per_h": per_h},
        start_costs={"unit": "G0", "off_h": off_h, "cost": start_cost},
        units=units,
        wind_farms={"farm": [], "capacity_mw": []},
        load={"hour": range(1, HOURS + 1), "total": 1},
    )
    highest = [np.repeat([-1.0, 0], HOURS)]
    assert extremes(*tight(case), highest) == pytest.approx(extremes(*plain(case), highest))

    system, price = System(case), rng.uniform(15, 60, HOURS)
    master = Master(first := FirstStage(system), lambda: None)
    block = new_block(first.model, "dispatch")
    made = system.units.add_dispatch(BlockAlgebra(block), first.plan, 1.0)
    charges = [each for each in system.units.charges if each.quantity in made]
    cost = sum(dot(each.price, made[each.quantity]) for each in charges if each.part != "reserve")
    master.add_block(block, cost - dot(price[:, None], made["output_mw"]))
    lp, columns = master.copy(), master.at.on[:, 0]
    for on in map(np.array, product([0.0, 1.0], repeat=HOURS)):
        lp.changeColsBounds(len(columns), columns.astype(np.int32), on, on)
        if not api.solve_lp(lp):
            continue
        solution = np.array(lp.getSolution().col_value)
        output_mw = solution[master.compiler.columns(made["output_mw"][:, 0])]
        expected = on @ np.interp(output_mw, mw, per_h) - price @ output_mw
        initial_h = units.initial_h[0]
        rested_h = (1 - on[0]) * 99 if np.isnan(initial_h) else max(-initial_h, 0)
        for running in on:
            if running and rested_h:
                expected += start_cost[np.searchsorted(off_h, rested_h, side="right") - 1]
            rested_h = 0 if running else rested_h + 1
        if (master.lower[columns] <= on).all() and (on <= master.upper[columns]).all():
            assert master.value(solution) == pytest.approx(expected)
            earned = system.units.decisions(on[:, None])["sooner"]
            assert solution[master.at.decisions["sooner"]] == pytest.approx(earned, abs=1e-6)

"""The tightened ramp and minimum-time rows admit exactly what the plain ones do."""

from itertools import product

import numpy as np
import pytest

from engine.model.algebra import BlockAlgebra, new_block
from engine.model.first_stage import FirstStage
from engine.solvers.backend import highs as api
from engine.solvers.master import Master
from engine.system import System
from tests.support.cases import case_of, random_units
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
        api.set_column_bounds(lp, on, pattern, pattern)
        allowed = ((lower <= pattern) & (pattern <= upper)).all() and api.solve_lp(lp)
        found.append(lp.getObjectiveValue() if allowed else np.inf)
    return found


@pytest.mark.parametrize("seed", range(40))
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

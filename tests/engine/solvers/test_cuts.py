"""Every cut and bound stays below the priced cost, at random schedules and with every device."""

from itertools import product

import numpy as np
import pytest

from engine.case.schema import DEVICE_TABLES
from engine.model.algebra import new_block
from engine.model.first_stage import FirstStage
from engine.model.tightening.shortfall import add_expected_shortfall
from engine.results.prices import Prices
from engine.solvers.backend import highs as api
from engine.solvers.cuts.expectation import Expectation, KeptExpectation
from engine.solvers.cuts.hourly_bound import least_dispatch_cost
from engine.solvers.cuts.spell_cuts import SpellCuts
from engine.solvers.master import Master
from engine.solvers.subproblems.groups import bands
from engine.solvers.subproblems.priced_schedule import is_secure, true_cost
from tests.support.cases import case_of, random_case, random_units
from tests.support.effort import some
from tests.support.schedules import loop_of, random_schedules

WAIVERS = {
    "frequency": {},
    "scenario": {"waiver": "scenario", "risk_scope": "day", "confidence": 0.7},
}


def least_with(master, schedule, column=None):
    """The master's cost, or one of its columns, with the schedule fixed."""
    highs, values = master.copy(), master.vector(schedule)[master.binaries]
    highs.changeColsBounds(len(master.binaries), master.binaries.astype(np.int32), values, values)
    if column is not None:
        every = np.arange(master.width, dtype=np.int32)
        highs.changeColsCost(master.width, every, np.isin(every, column) / master.money)
        highs.changeObjectiveOffset(0.0)
    return highs.getObjectiveValue() * master.money if api.solve_lp(highs) else np.inf


def below(cost):
    return cost + 1e-6 * max(abs(cost), 1)


@pytest.mark.parametrize("seed", some(range(300, 304), {301}))
@pytest.mark.parametrize("waiver", WAIVERS)
@pytest.mark.parametrize("method", ["fast", "bilinear", "benders"])
def test_the_master_is_below_every_cost_and_exact_where_it_was_cut(method, waiver, seed):
    case = random_case(
        seed, scenarios=12 if method == "fast" else 4, real=seed % 2, **WAIVERS[waiver]
    )
    with loop_of(case, method) as loop:
        system, schedules = loop.system, random_schedules(loop, np.random.default_rng(seed), 10)
        cut_at = schedules[:4]
        for schedule, other in zip(cut_at, schedules[1:], strict=False):
            rounds = [(schedule, None)]
            if method == "fast":
                rounds.append((schedule.towards(other, 0.4), loop.scenarios))
                rounds.append((schedule.towards(other, 0.7), bands(system)))
            for candidate, probe in rounds:
                loop.price(candidate, probe)
                loop.cut(probe)
            if method == "fast":
                if schedule is cut_at[0]:
                    loop.price(schedule)
                    loop.cut()
                    loop.cuts.revalue(loop.priced)
                else:
                    loop.cuts.split_by_scenario()
        for schedule in schedules:
            pricing = loop.price(schedule)
            cost = true_cost(system, pricing).total if is_secure(system, pricing) else np.inf
            assert least_with(loop.master, schedule) <= below(cost)
            if schedule in cut_at:
                assert least_with(loop.master, schedule) == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize("seed", some(range(310, 312)))
@pytest.mark.parametrize("waiver", some(WAIVERS))
@pytest.mark.parametrize("device", DEVICE_TABLES)
def test_each_kind_of_cut_and_bound_holds_for_each_device(device, waiver, seed):
    settings = {"shed_cost": 150, "overload_cost": 40, **WAIVERS[waiver]}
    case, rng = (
        random_case(seed, scenarios=12, only=device, real=True, **settings),
        np.random.default_rng(seed),
    )
    assert len(case.table(device))
    with loop_of(case) as loop:
        system, master = loop.system, loop.master
        priced = [loop.price(schedule) for schedule in random_schedules(loop, rng, 6)]
        banded = loop.price(priced[0].candidate.towards(priced[-1].candidate, 0.5), bands(system))
    expected = (KeptExpectation if waiver == "scenario" else Expectation)(master)
    shed_cost, last = 150 * system.step_h, priced[-1].prices
    shapes = (last.energy.shape, last.reserve.shape, last.congestion.shape)
    energy, reserve, congestion = (rng.uniform(0, 60, shape) for shape in shapes)
    rules = {key: rng.uniform(0, 5, dual.shape) for key, dual in last.rules.items()}
    any_prices = Prices(energy - 15, reserve / 3, last.limits, congestion / 3, rules)
    cuts = {
        "hourly, at any prices": expected.hourly(
            any_prices, loop.scenarios, banded.candidate, shed_cost
        ),
        "hourly, from bands": expected.hourly(
            banded.prices, banded.groups, banded.candidate, shed_cost
        ),
    }
    rays = []
    for n, pricing in enumerate(priced):
        cuts[f"hourly {n}"] = expected.hourly(
            pricing.prices, pricing.groups, pricing.candidate, shed_cost
        )
        if pricing.feasible.all():
            cuts[f"whole day {n}"] = expected.day(pricing)
        rays += [expected.ray(pricing, s) for s in np.flatnonzero(~pricing.feasible)]

    first = FirstStage(system)
    first.add_compact_nadir()
    shortfall = add_expected_shortfall(new_block(first.model, "shortfall"), first).expected
    bare = Master(first, lambda: None)
    secure = [pricing for pricing in priced if is_secure(system, pricing)]
    assert secure
    for pricing in secure:
        weight = system.probability * system.risk.counted(pricing.candidate.waived)
        at, cost = master.vector(pricing.candidate), weight @ pricing.value
        assert [name for name, cut in cuts.items() if cut.total(at) > below(cost)] == []
        assert all(ray.total(at) <= 1e-6 for ray in rays)
        assert least_dispatch_cost(system) <= below(pricing.value[weight > 0].min())
        for column, shed_mw in zip(
            bare.compiler.columns(shortfall), weight @ pricing.values["shed_mw"], strict=True
        ):
            assert least_with(bare, pricing.candidate, column) <= below(shed_mw)


@pytest.mark.parametrize("reserve_in_ramps", [False, True])
def test_values_on_ramps_make_the_hourly_cuts_exact(reserve_in_ramps):
    case = case_of(
        {"frequency_security": False, "reserve_in_ramps": reserve_in_ramps},
        units={
            "unit": ["Slow", "Quick"],
            "p_max_mw": 300,
            "energy_cost": [10, 25],
            "inertia_s": 5,
            "reserve_max_mw": 50,
            "ramp_up_mw_h": [40, 300],
            "ramp_down_mw_h": [30, 300],
            "must_run": True,
        },
        wind_farms={"farm": [], "capacity_mw": []},
        load={"hour": range(1, 6), "total": [100, 200, 280, 260, 120]},
    )
    with loop_of(case) as loop:
        (schedule,) = random_schedules(loop, np.random.default_rng(0), 1)
        pricing = loop.price(schedule)
        cost, round_ = pricing.value[0], (pricing.prices, pricing.groups, schedule)
        loop.cut()
        assert loop.cuts.add_hourly(*round_) < 0.95 * cost
        assert loop.cuts.revalue(pricing)
        assert loop.cuts.add_hourly(*round_) == pytest.approx(cost)
        assert not loop.cuts.revalue(pricing)


@pytest.mark.parametrize("seed", some(range(24), 6))
def test_the_shortfall_bound_holds_around_every_start_and_stop(seed):
    rng = np.random.default_rng(seed)
    units = random_units(rng, 1).assign(must_run=False, min_up_h=1 + seed % 3, min_down_h=1)
    slow = {f"ramp_{way}_mw_h": units.p_max_mw / rng.uniform(4, 8) for way in ("up", "down")}
    case = case_of(
        {"frequency_security": False, "reserve_in_ramps": seed % 2},
        units=units.assign(**slow, startup_mw=units.p_min_mw, shutdown_mw=units.p_min_mw),
        wind_farms={"farm": [], "capacity_mw": []},
        load={"hour": range(1, 7), "total": units.p_max_mw[0]},
    )
    with loop_of(case) as loop:
        first = FirstStage(loop.system)
        shortfall = add_expected_shortfall(new_block(first.model, "shortfall"), first).expected
        bare, tried = Master(first, lambda: None), 0
        for on in product([0.0, 1.0], repeat=6):
            solution = np.zeros(bare.width)
            solution[bare.at.on[:, 0]] = on
            schedule = bare.schedule(solution)
            least_mw = least_with(bare, schedule, bare.compiler.columns(shortfall))
            if np.isfinite(least_mw) and (pricing := loop.price(schedule)).feasible.all():
                assert least_mw <= below(pricing.values["shed_mw"].sum())
                tried += 1
    assert tried


@pytest.mark.parametrize("min_up_h", [1, 2, 3])
def test_a_trip_takes_no_capacity_that_a_start_has_kept_out_of_reach(min_up_h):
    units = {
        "unit": ["Slow", "Firm"],
        "p_max_mw": [300, 100],
        "inertia_s": 20,
        "energy_cost": [10, 50],
        "reserve_max_mw": [10, 100],
        "can_trip": [True, False],
        "initial_h": [-9, 9],
        "min_up_h": min_up_h,
        **{name: [20, 100] for name in ("ramp_up_mw_h", "ramp_down_mw_h")},
        **{name: [20, 100] for name in ("startup_mw", "shutdown_mw")},
    }
    case = case_of(
        {"secure_trips": True, "reserve_in_ramps": True, "delivery_s": 1},
        units=units,
        wind_farms={"farm": [], "capacity_mw": []},
        load={"hour": range(1, 5), "total": 90},
    )
    with loop_of(case) as loop:
        first = FirstStage(loop.system)
        shortfall = add_expected_shortfall(new_block(first.model, "shortfall"), first).expected
        bare = Master(first, lambda: None)
        solution = np.zeros(bare.width)
        solution[bare.at.on] = 1
        running = bare.schedule(solution)
        assert not loop.price(running).values["shed_mw"].any()
        assert least_with(bare, running, bare.compiler.columns(shortfall)) <= below(0)


def test_the_master_learns_of_a_quiet_spell_that_empties_the_store():
    """The windless night of scenario b is not among the hours of the highest load."""
    case = case_of(
        {"frequency_security": False},
        units={
            "unit": ["Night", "Day"],
            "p_max_mw": [100, 900],
            "energy_cost": 10,
            "inertia_s": 5,
            "reserve_max_mw": 0,
            "must_run": True,
        },
        unit_status={"unit": "Day", "hour": [1, 2, 3], "on": False},
        storage={"store": ["B"], "discharge_mw": 50, "energy_mwh": 60, "initial_mwh": 60},
        wind_farms={"farm": ["W"], "capacity_mw": 100},
        wind={
            "scenario": np.repeat(["a", "b"], 6),
            "hour": [*range(1, 7)] * 2,
            "W": np.repeat([100, 0, 0, 100], 3),
        },
        load={"hour": range(1, 7), "total": np.repeat([130, 500], 3)},
    )
    with loop_of(case) as loop:
        (schedule,) = random_schedules(loop, np.random.default_rng(0), 1)
        shed_mw = loop.price(schedule).values["shed_mw"].sum(axis=1).mean()
        first = FirstStage(loop.system)
        first.add_compact_nadir()
        shortfall = add_expected_shortfall(new_block(first.model, "shortfall"), first)
    bare = Master(first, lambda: None)
    columns = bare.compiler.columns(shortfall.expected)
    assert least_with(bare, schedule, columns) == 0
    SpellCuts(bare, shortfall).add(schedule)
    assert least_with(bare, schedule, columns) == pytest.approx(shed_mw)
    assert shed_mw >= (90 - 60) / 2

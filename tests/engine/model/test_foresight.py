"""What the master knows before any cut, on cases small enough to work by hand."""

import numpy as np
import pytest

from engine import solve
from engine.model.algebra import new_block, total
from engine.model.first_stage import FirstStage
from engine.model.tightening.shortfall import add_expected_shortfall
from engine.solvers.master import Master
from engine.system import System
from tests.support.cases import case_of


def units(*sizes_mw, **columns):
    names = [f"G{n}" for n in range(len(sizes_mw))]
    usual = {"inertia_s": 50, "energy_cost": 20, "reserve_max_mw": sizes_mw}
    return {"unit": names, "p_max_mw": sizes_mw, **usual, **columns}


def load(*mw):
    return {"hour": range(1, len(mw) + 1), "total": mw}


def master_of(case):
    first = FirstStage(System(case))
    first.add_compact_nadir()
    return Master(first, lambda: None)


def foreseen_shedding_mwh(case):
    master = master_of(case)
    block = new_block(master.first.model, "shortfall")
    master.add_block(block, total(add_expected_shortfall(block, master.first).expected))
    return master.relax().value


def test_a_store_covers_a_long_peak_only_until_it_is_empty():
    store = {"store": ["B"], "discharge_mw": 50, "energy_mwh": 60, "initial_mwh": 60}
    case = case_of(
        {"frequency_security": False},
        units=units(100),
        load=load(130, 130, 130),
        storage=store | {"final_mwh": 0},
    )
    assert foreseen_shedding_mwh(case) == pytest.approx(30)
    assert solve(case).schedule.dispatch.shed_mw.sum() == pytest.approx(30)


def test_the_others_must_cover_the_load_when_the_largest_unit_trips():
    case = case_of(
        {"secure_trips": True, "damping_per_hz": 0, "delivery_s": 1},
        units=units(100, 60, 60, must_run=True),
        load=load(150),
    )
    assert foreseen_shedding_mwh(case) == pytest.approx(30)
    assert solve(case).schedule.dispatch.shed_mw.sum() == pytest.approx(30)


def test_small_waivers_do_not_add_up_to_a_smaller_stated_loss():
    wind_mw = np.array([400, 400, 100, 100])
    case = case_of(
        {"confidence": 0.75, "damping_per_hz": 0, "rocof_limit_hz_s": 5, "deadband_hz": 0},
        units=units(1000, inertia_s=25, reserve_max_mw=0, no_load_cost=1000),
        load=load(500),
        wind_farms={"farm": ["W"], "capacity_mw": 400},
        wind={"scenario": list("abcd"), "hour": 1, "W": wind_mw},
        products={"product": ["Fast"], "delivery_s": 8, "market_mw": 100},
    )
    # 100 MW, met by a ramp over 8 s, takes 400 MW·s. The whole unit gives 800 within the limit.
    assert master_of(case).relax().value == pytest.approx(500, rel=2e-3)

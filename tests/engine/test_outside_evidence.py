"""Published examples, solved as any other case is. docs/theory/evidence.md has their sources."""

from functools import cache

import pytest

from benchmarks.evidence.cases import dispatches, eirgrid
from benchmarks.evidence.published import optimum
from engine.options import Options
from engine.solvers.subproblems.fixed_schedule import duals
from engine.system import System

EXAMPLES = {example.name: example for example in dispatches()}


@cache
def solved(name):
    return optimum(EXAMPLES[name].case)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_published_dispatch_is_found(name):
    example, schedule = EXAMPLES[name], solved(name)
    dispatch = schedule.dispatch
    assert schedule.trips.nadir_hz.item() <= 0.8 + 1e-6
    if example.output_mw:
        assert dispatch.output_mw.ravel() == pytest.approx(example.output_mw, abs=0.05)
    if example.response_mw:
        # Response is free here, so where there is room for more, more is as cheap.
        assert dispatch.total_reserve_mw.item() >= example.response_mw
    if example.cost:
        assert schedule.cost.total == pytest.approx(example.cost, abs=0.05)


def test_the_cheaper_unit_is_turned_down_to_hold_372_mw():
    dispatch = solved("One speed, 400 MW of load").dispatch
    assert dispatch.reserve_mw.ravel() == pytest.approx([0, 197, 175], abs=0.05)


@pytest.mark.parametrize(
    ("name", "nuclear_mw"), [("Two speeds", 100), ("Two speeds, nuclear may drop to 95 MW", 95)]
)
def test_with_two_speeds_the_faster_is_held_in_full(name, nuclear_mw):
    # With no damping, the nadir is on its limit when the ramps' rates sum to loss² / 4·H·limit.
    rate_mw_s = nuclear_mw**2 / (4 * (4200 / 50) * 0.8)
    slow_mw = 10 * (rate_mw_s - 225 / 7)
    dispatch = solved(name).dispatch
    held_mw = {product: mw.item() for product, mw in dispatch.holding_mw.items()}
    assert held_mw == pytest.approx({"fast": 225, "primary": slow_mw}, abs=0.01)
    outputs_mw = [nuclear_mw, 100 - nuclear_mw + slow_mw, 300 - slow_mw]
    assert dispatch.output_mw.ravel() == pytest.approx(outputs_mw, abs=0.01)


def test_eirgrids_unit_takes_its_inertia_with_it():
    schedule = optimum(eirgrid())
    assert schedule.inertia_mws.item() == pytest.approx(23_000)
    assert schedule.dispatch.output_mw[0, 0, 0] == pytest.approx(450)
    assert schedule.trips.rocof_hz_s.item() == pytest.approx(0.59, abs=0.005)
    assert schedule.frequency.rocof_hz_s.item() == pytest.approx(0.49, abs=0.005)


def test_a_limit_between_eirgrids_two_figures_turns_the_unit_down():
    schedule = optimum(eirgrid(), rocof_limit_hz_s=0.5)
    assert schedule.dispatch.output_mw[0, 0, 0] == pytest.approx(2 * 0.5 * 19_000 / 50)


@pytest.mark.parametrize(
    ("name", "prices"),
    [("One speed, 400 MW of load", (18, 1)), ("One speed, 250 MW of load", (17, 0))],
)
def test_the_published_prices_are_found(name, prices):
    values = duals(System(EXAMPLES[name].case), solved(name), Options(threads=1))
    assert (values.energy.item(), values.reserve.item()) == pytest.approx(prices, abs=1e-6)

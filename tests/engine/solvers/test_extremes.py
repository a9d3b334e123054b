"""No price and no size gives a false status, bound or cost."""

import math

import highspy
import numpy as np
import pytest

from engine import CaseError, read_case, solve
from engine.options import METHODS
from engine.review.independent_check import checked
from engine.solvers.backend import branching
from engine.solvers.backend.feasibility import strip_prices
from engine.solvers.scale.ceiling import with_ceiling
from engine.system import System
from tests.support import extremes
from tests.support.cases import random_case
from tests.support.edge_cases import STORE, day, windy
from tests.support.effort import some
from tests.support.extremes import CELLS, LIMITS, PENALTIES, base, power_of_ten

GAP = 1e-3


def assert_true(case, cost, methods=METHODS):
    for method in methods:
        result = solve(case, method=method, gap=GAP, threads=1, remedies=False)
        assert (method, result.status) == (method, "infeasible" if math.isinf(cost) else "optimal")
        if result.schedule:
            rounding = 1e-6 * abs(cost)
            assert result.lower_bound - rounding <= cost <= result.cost.total + rounding, method
            assert list(checked(case, result).violations()) == []


def test_a_price_cannot_make_a_case_infeasible():
    usual = solve(case := read_case("teaching"), gap=GAP)
    assert usual.cost.shedding == 0
    result = solve(case, gap=GAP, shed_cost=1e11)
    assert result.status == "optimal"
    assert result.lower_bound <= usual.cost.total
    assert usual.lower_bound <= result.cost.total


@pytest.mark.parametrize("seed", some(range(30), {18}))
def test_a_huge_price(seed):
    place = (PENALTIES * 2 + CELLS)[seed % 15]
    assert_true(*extremes.far_out(base(seed, place), place, power_of_ten(seed, 7, 12)))


@pytest.mark.parametrize("seed", some(range(6), 0))
def test_a_huge_reward(seed):
    place = ("units.energy_cost", "units.no_load_cost", "links.energy_cost")[seed % 3]
    assert_true(*extremes.far_out(base(seed, place), place, -power_of_ten(seed, 7, 12)))


@pytest.mark.parametrize("seed", some(range(12), 0))
def test_a_tiny_price(seed):
    place = (PENALTIES + CELLS)[seed % 12]
    assert_true(*extremes.near_zero(base(seed, place), place, power_of_ten(seed, -14, -8)))


@pytest.mark.parametrize("seed", some(range(9), 0))
def test_a_huge_limit(seed):
    place = LIMITS[seed % 9]
    value = power_of_ten(seed, 7, 9 if place == "storage.energy_mwh" else 12)
    assert_true(*extremes.far_out(base(seed, place), place, value))


def test_a_store_too_full_to_notice_a_change_is_refused():
    with pytest.raises(CaseError, match=r"storage: S starts with 5e\+11 MWh"):
        solve(day([50], storage=[STORE | {"energy_mwh": 1e12}]))


@pytest.mark.parametrize("seed", some(range(10), {3}))
def test_any_units_of_power_and_money(seed):
    mw, money = 10.0 ** (seed - 4), power_of_ten(seed, -12, 3)
    assert_true(*extremes.rescaled(base(seed), mw=mw, money=money))


@pytest.mark.parametrize(
    ("case", "cost"),
    [
        (lambda: day([250, 50], settings={"shed_cost": 1e12}), 6500 + 50e12),
        (lambda: day([150], dear={"energy_cost": 1e9}, settings={"shed_cost": 1e12}), 1e3 + 50e9),
        (lambda: day([150], settings={"shed_cost": 1e-9}), 150e-9),
        (lambda: day([150], dear={"p_max_mw": 1e10, "no_load_cost": 70}), 3570),
        (lambda: day([50], cheap={"p_max_mw": 1e-9, "reserve_max_mw": 0}), 2500),
    ],
    ids=["paid", "two huge prices", "nearly free", "a boundless unit", "a speck of a unit"],
)
def test_extremes_that_can_be_worked_out_on_paper(case, cost):
    assert_true(case(), cost)


@pytest.mark.parametrize("mw", [1e-6, 1e7])
def test_a_size_that_no_tolerance_suits_is_refused(mw):
    with pytest.raises(CaseError, match=r"load: peaks at .* MW, and a solve needs 0.01 to 1e"):
        solve(windy([80], [60], mw=mw))


def test_a_ceiling_lowers_every_price_but_that_of_a_link_that_can_export():
    case = random_case(1, hours=3, real=True)
    system = System(case)
    held = with_ceiling(case, system, 0.5)
    assert with_ceiling(case, system, 1e6) is case
    assert (held.cost_curves.cost_per_h < case.cost_curves.cost_per_h).all()
    assert held.settings.shed_cost < 1
    exporting = (system.links.least_mw < 0).any(axis=0)
    assert exporting.any()
    assert held.table("links")[exporting].equals(case.table("links")[exporting])


def test_stripping_prices_leaves_only_the_rows_that_can_forbid():
    highs = highspy.Highs()
    highs.silent()
    on, short, cost = highs.addBinary(), highs.addVariable(), highs.addVariable(obj=1)
    highs.addConstrs(cost >= 1e9 * short, short >= 5 - 9 * on, on <= 0.5)
    strip_prices(highs)
    assert (highs.getLp().row_upper_, np.any(highs.getLp().col_cost_)) == ([0.5], False)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("always", [False, True])
def test_a_false_infeasible_is_not_believed(monkeypatch, method, always):
    outcome = branching._outcome

    def lying(highs):
        wary, priced = highs.getOptions().presolve == "off", np.any(highs.getLp().col_cost_)
        return branching.News(math.inf) if priced and (always or not wary) else outcome(highs)

    monkeypatch.setattr(branching, "_outcome", lying)
    result = solve(windy([80, 80], [60, 0], [60, 20]), method=method, gap=1e-7, threads=1)
    assert (result.lower_bound or 0) <= 1000 + 1e-6 <= result.cost.total + 2e-6
    if result.status == "optimal":
        assert result.cost.total == pytest.approx(1000)
    else:
        assert (always, result.status) == (True, "stopped")
        assert "twice called a model infeasible" in result.notes[-1]

"""What every importer gets from `Conversion`: stored notes, areas, and costs that bend."""

import pandas as pd
import pytest

from engine import solve
from engine.case import CaseError, replace_tables
from engine.case.areas import synchronous_areas
from engine.importers.conversion import Conversion, assumed_unit_terms
from engine.importers.machines import machine
from engine.importers.one_area import keep_area
from engine.options import Options
from engine.review.findings import findings
from engine.review.flows import flow_intervals
from engine.review.independent_check import checked
from engine.review.verdict import verdict
from engine.studies.stress.tester import StressTester
from engine.system import System
from tests.support.cases import random_case
from tests.support.effort import some


def unit(conversion, name, mw, cost, **more):
    conversion.add(
        "units", unit=name, p_max_mw=mw, energy_cost=cost, **assumed_unit_terms(mw), **more
    )


def cost(case, method="fast"):
    result = solve(case, gap=1e-7, threads=1, method=method)
    assert list(checked(case, result).violations()) == []
    return result.cost.total


@pytest.fixture
def two_areas():
    """Cheap plant on the mainland, dear plant on the isle, and a cable of 50 MW."""
    conversion = Conversion("grid", name="grid")
    for bus, area in [("m1", "Main"), ("m2", "Main"), ("i", "Isle"), ("bare", "")]:
        conversion.add("buses", bus=bus, area=area)
    conversion.add("lines", line="L", from_bus="m1", to_bus="m2", reactance_pu=0.1)
    conversion.add("links", link="cable", from_bus="m2", to_bus="i", max_mw=50)
    unit(conversion, "coal", 200, 10, bus="m1")
    unit(conversion, "oil", 100, 90, bus="i")
    conversion.hourly("load", {"m2": [100, 180], "i": [80, 40], "bare": [0, 0]})
    return conversion.case()


@pytest.mark.parametrize("method", ["fast", "extensive", "benders"])
def test_each_synchronous_area_balances_through_its_links(two_areas, method):
    assert synchronous_areas(two_areas) == {"Main": ["m1", "m2"], "Isle": ["i"]}
    assert cost(two_areas, method) == pytest.approx(10 * (150 + 200) + 90 * (30 + 20))


def test_areas_are_never_pooled(two_areas):
    with pytest.raises(CaseError, match=r"2 synchronous areas \(Main, Isle\)"):
        two_areas.with_settings(frequency_security=True)
    case = two_areas.with_settings(disturbance_mw=1)
    result = solve(case, threads=1)
    text = verdict(System(case), result).text
    assert text.startswith("Not secured: the case has 2 synchronous areas")
    assert "covered" not in text
    assert "hold" not in text
    assert not any("limit of" in each.text for each in findings(System(case), result))
    with pytest.raises(CaseError, match="synchronous areas"):
        StressTester(None, Options()).test(case, result)
    assert any("cut off" in note and "bare" in note for note in result.notes)
    assert [each.lines for each in flow_intervals(case, System(case), result.schedule)] == [
        ["cable"],
        ["L"],
    ]


def test_an_area_on_its_own_buys_what_its_neighbour_can_spare(two_areas):
    isle, notes = keep_area(two_areas, "Isle")
    assert (list(isle.units.index), isle.settings.frequency_security) == (["oil"], True)
    assert "without Main" in notes[0]
    assert cost(isle) == pytest.approx(10 * (50 + 20) + 90 * (30 + 20))
    main, _ = keep_area(two_areas, "m2")
    assert cost(main) == pytest.approx(10 * (150 + 200) - 90 * (50 + 20))
    with pytest.raises(CaseError, match="did you mean 'Isle'"):
        keep_area(two_areas, "isles")


@pytest.mark.parametrize("seed", some(range(4)))
def test_any_table_can_be_cut_down_to_one_area(seed):
    case = random_case(seed, real=True, frequency_security=False)
    units = case.units.assign(bus=["a", "c", "b", "c", "a"])
    case = replace_tables(case, units=units, lines=case.lines[:1], line_hours=pd.DataFrame())
    west, east = (keep_area(case, name)[0] for name in ("West", "East"))
    assert (list(west.units.index), list(east.units.index)) == (["G0", "G2", "C"], ["G1", "G3"])
    assert west.load.sum().sum() + east.load.sum().sum() == pytest.approx(case.load.sum().sum())
    assert west.wind.sum().sum() + east.wind.sum().sum() == pytest.approx(case.wind.sum().sum())
    assert west.table("links").loc["cable", ["from_bus", "to_bus"]].tolist() == ["", "a"]


def bent(**more):
    conversion = Conversion("grid")
    unit(conversion, "G1", 150, 0, p_min_mw=50, **more)
    unit(conversion, "G2", 150, 29)
    for mw, per_h in [(50, 1500), (100, 3000), (150, 4000)]:
        conversion.add("cost_curves", unit="G1", output_mw=mw, cost_per_h=per_h)
    conversion.hourly("load", {"total": [100, 150, 290]})
    return conversion.case()


def test_a_cost_that_is_not_convex_is_kept():
    assert cost(bent()) == pytest.approx(2900 + 4000 + 4000 + 140 * 29)
    assert cost(bent(must_run=True)) == pytest.approx(2950 + 4000 + 4000 + 140 * 29)


def test_a_hull_says_by_how_much_it_understates():
    assert "G1 (by up to 250 an hour)" in " ".join(System(bent(min_up_h=4)).notes())


def test_a_unit_whose_cap_is_below_its_least_output_never_switches():
    conversion = Conversion("grid", shed_cost="forbidden")
    unit(conversion, "stuck", 100, 50, p_min_mw=40, shutdown_mw=10, initial_h=30)
    unit(conversion, "cold", 100, 1, p_min_mw=40, startup_mw=10, initial_h=-30)
    unit(conversion, "free", 100, 20)
    conversion.hourly("load", {"total": [90, 90]})
    assert cost(conversion.case()) == pytest.approx(2 * (40 * 50 + 50 * 20))


def test_a_fault_names_what_was_dropped():
    conversion = Conversion("grid")
    conversion.hourly("load", {"total": [90]})
    conversion.leave_out("Furnaces are left out", "F1", bears_on=["units"])
    conversion.leave_out("Shunts are left out", "S1", bears_on=["lines"])
    with pytest.raises(CaseError, match=r"may be the cause. Furnaces are left out: F1.$"):
        conversion.case()


@pytest.mark.parametrize(
    ("labels", "kind"),
    [
        (["load", "DE0 load"], "dummy"),
        (["", "LoadShedding_3"], "dummy"),
        (["coal", "Base load 2"], "synchronous"),
        (["gas", "Market St"], "synchronous"),
        (["offwind-ac"], "wind"),
        (["", "Windsor CCGT"], "synchronous"),
        (["", "101_PV_2"], "inverter"),
    ],
)
def test_a_generator_is_known_by_its_words(labels, kind):
    assert machine(*labels) == kind

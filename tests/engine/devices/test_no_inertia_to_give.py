"""A farm or a store with nothing to give is never shown as switched on."""

from dataclasses import replace

import pytest

from engine import solve
from engine.case import replace_tables
from engine.result_file import from_json, to_json
from engine.review.independent_check import checked
from engine.review.review import Review
from engine.review.tables import units_table
from engine.studies.compare.digest import digest
from engine.system import System
from tests.support.cases import random_case, small


def free_inertia(**columns):
    """Nothing but its having none would keep a farm's inertia off."""
    case = small(scenarios=3)
    free = {"inertia_cost": 0.0, "reserve_cost": 0.0}
    return replace_tables(case, wind_farms=case.wind_farms.assign(**free, **columns))


@pytest.fixture(scope="module")
def without():
    case = free_inertia(reserve_max_mw=0.0).with_settings(wind_inertia_s=0)
    return case, solve(case, gap=1e-6, threads=1)


def test_a_farm_with_no_inertia_and_no_reserve_stays_off(without):
    case, result = without
    assert not result.virtual_inertia.any(axis=None)
    assert list(checked(case, result).violations()) == []


def test_a_farm_with_no_inertia_still_holds_its_reserve():
    case = free_inertia().with_settings(wind_inertia_s=0)
    case = replace_tables(case, units=case.units.assign(reserve_cost=500.0))
    result = solve(case, threads=1)
    assert result.schedule.dispatch.series["wind_reserve_mw"].any()
    assert any("gives only reserve" in note for note in result.notes)
    assert list(checked(case, result).violations()) == []


@pytest.mark.parametrize("column", ["inertia_s", "storage_mw"])
def test_only_the_farm_that_has_none_is_kept_off(column):
    others = len(small().wind_farms) - 1
    farms = System(free_inertia(reserve_max_mw=0.0, **{column: [0.0] + [5.0] * others})).farms
    assert farms.may_be_on.any(axis=0).tolist() == [False] + [True] * others


def test_a_store_with_no_inertia_is_kept_off():
    case = random_case(0, real=True)
    case = replace_tables(case, storage=case.table("storage").assign(inertia_mws=0.0))
    assert System(case).stores.may_be_on.size
    assert not System(case).stores.may_be_on.any()


def test_a_what_if_with_inertia_switches_them_on(without):
    case = without[0].with_settings(wind_inertia_s=6)
    warm = solve(case, gap=1e-6, threads=1, parent=without[1])
    assert warm.virtual_inertia.any(axis=None)
    assert warm.cost.total == pytest.approx(solve(case, gap=1e-6, threads=1).cost.total, rel=2e-6)


def test_a_stored_result_that_has_them_on_still_verifies_and_shows_them_off(without):
    case, result = without
    status = result.schedule.status | {"virtual_inertia": result.virtual_inertia * 0 + 1}
    stored = from_json(to_json(replace(result, schedule=replace(result.schedule, status=status))))
    assert stored.virtual_inertia.all(axis=None)
    assert list(checked(case, stored).violations()) == []
    system = System(case)
    table = units_table(Review(case, system, stored), 1).query("Kind == 'Wind farm'")
    assert {*table["State"]} == {"Energy only"}
    assert digest(system, stored).status.equals(digest(system, result).status)

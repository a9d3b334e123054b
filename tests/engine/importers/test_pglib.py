import json

import pytest

from engine import solve
from engine.case import CaseError
from engine.importers import import_files, import_source
from tests.support.sources import pglib


def imported(instance):
    return import_files({"day.txt": json.dumps(instance).encode()})


def test_a_small_instance_has_the_optimum_worked_out_on_paper():
    found = imported(pglib())
    block, base, peak, cold_start = 3 * 150, 200 + 1300 + 300, 750, 300
    cost = solve(found.case, gap=0).cost.total
    assert cost == pytest.approx(block + base + peak + cold_start, abs=1e-5)
    assert found.format == "pglib-uc"
    assert found.case.units.inertia_assumed.all()
    assert any("not convex by rounding" in note and "Base" in note for note in found.notes)


def test_a_key_that_the_benchmark_does_not_have_is_named():
    instance = pglib() | {"storage_units": {"Cell": {}}, "spare": []}
    instance["thermal_generators"]["Peak"] |= {"name": "Peak", "shutdown_cost": 9}
    (note,) = (note for note in imported(instance).notes if note.startswith("Left out"))
    assert note.endswith("result: thermal_generators (shutdown_cost); keys (storage_units).")


def test_a_bend_is_charged_at_its_hull_and_a_dummy_has_no_inertia():
    instance = pglib()
    units = instance["thermal_generators"]
    units["Base"]["piecewise_production"][1]["cost"] = 600
    units["Load shedding"] = units.pop("Peak")
    case = imported(instance).case
    assert 40 not in case.cost_curves.cost_per_h["Base"]
    assert list(case.units.inertia_s) == [4, 4, 0]


def test_a_unit_that_has_only_just_stopped_serves_its_whole_rest():
    instance = pglib()
    instance["thermal_generators"]["Peak"] |= {"time_down_t0": 0, "time_down_minimum": 2}
    assert solve(imported(instance).case).status == "infeasible"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ramp_up_limit": "fast"}, 'Peak > ramp_up_limit: must be a number, not "fast"'),
        ({"startup": [{"lag": 1}]}, "Peak > startup > 1: has no 'cost'"),
        ({"piecewise_production": []}, "Peak > piecewise_production: is empty"),
        ({"power_output_minimum": 60}, "day.txt, as table units, unit Peak, column p_min_mw"),
    ],
)
def test_a_fault_names_its_place(change, cause):
    instance = pglib()
    instance["thermal_generators"]["Peak"] |= change
    with pytest.raises(CaseError, match=cause):
        imported(instance)


def test_the_benchmark_lands_inside_its_known_bounds(shared):
    result = solve(import_source(shared / "data/pglib-uc/2020-07-06.json").case, gap=0.01)
    assert 3_727_800 <= result.cost.total <= 3_734_000 / 0.99
    assert result.lower_bound <= 3_734_000


@pytest.mark.exhaustive
def test_the_harder_instance_solves(shared):
    case = import_source(shared / "data/pglib-uc/2020-01-27.json").case
    assert solve(case, gap=0.1).status == "optimal"


def test_a_dummy_is_told_by_its_size_and_price():
    instance = pglib()
    points = [{"mw": 0, "cost": 0}, {"mw": 1e5, "cost": 1e9}]
    instance["thermal_generators"]["X9"] = instance["thermal_generators"]["Peak"] | {
        "power_output_minimum": 0,
        "power_output_maximum": 1e5,
        "piecewise_production": points,
    }
    inertia_s = imported(instance).case.units.inertia_s
    assert list(inertia_s.index[inertia_s == 0]) == ["X9"]

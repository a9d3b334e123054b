from functools import cache

import numpy as np
import pytest

from engine import read_case, solve
from engine.case import samples
from engine.case.sample import sample_folder
from engine.system import System
from sample_cases.generate import generate

QUICK = ["teaching", "three_areas"]


@cache
def solved(name, **settings):
    return solve(read_case(name), **settings)


def test_the_script_reproduces_the_files(tmp_path):
    def content(folder):
        return {file.relative_to(folder): file.read_bytes() for file in folder.glob("*/*.csv")}

    generate(tmp_path)
    assert content(tmp_path) == content(sample_folder())
    assert {folder.name for folder in tmp_path.iterdir()} == {sample.name for sample in samples()}


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.name)
def test_a_sample_is_what_its_description_says(sample):
    case = read_case(sample.name)
    assert case.name == sample.title
    assert "synthetic" in case.name
    assert case.settings.base_reserve_fraction > 0
    for size in (
        f"{len(case.units)} units",
        f"{len(case.wind_farms)} wind farms",
        f"{len(case.scenarios)} scenarios",
    ):
        assert size in sample.description


@pytest.mark.parametrize("name", QUICK)
def test_a_sample_serves_its_load_and_buys_inertia_in_some_hours_only(name):
    result = solved(name)
    bought = result.virtual_inertia.any()
    assert result.status == "optimal"
    assert result.cost.shedding + result.cost.overload == pytest.approx(0, abs=1e-3)
    assert 3 <= bought.sum() <= len(bought) - 3


@pytest.mark.parametrize("name", QUICK)
@pytest.mark.parametrize(
    "harder",
    [{"confidence": 1}, {"wind_inertia_s": 3}, {"disturbance_fraction": 0.4}],
    ids=["confidence", "Hw", "disturbance"],
)
def test_each_control_changes_the_schedule_by_more_than_the_gap(name, harder):
    base, other = solved(name), solved(name, **harder)
    assert other.lower_bound > base.cost.total
    assert other.commitment.sum(axis=None) > base.commitment.sum(axis=None)
    assert not other.virtual_inertia.equals(base.virtual_inertia)


def test_a_tie_line_of_the_default_sample_flows_both_ways():
    case = read_case(samples()[0].name)
    area, lines = case.buses.area, case.lines
    ties = area[lines.from_bus].to_numpy() != area[lines.to_bus].to_numpy()
    flows = System(case).flows_mw(solved(samples()[0].name).schedule.dispatch)[..., ties]
    assert np.any((flows.min(axis=(0, 1)) < -50) & (flows.max(axis=(0, 1)) > 50))

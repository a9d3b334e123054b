import shutil
from functools import cache

import numpy as np
import pytest

from engine import read_case, solve
from engine.case import samples
from engine.case.sample import sample_folder
from engine.system import System
from sample_cases.generate import generate
from tests.support.effort import some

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


@pytest.mark.parametrize("name", ["island", "three_areas"])
def test_a_tie_line_flows_both_ways(name):
    case = read_case(name)
    area, lines = case.buses.area, case.lines
    ties = area[lines.from_bus].to_numpy() != area[lines.to_bus].to_numpy()
    flows = System(case).flows_mw(solved(name).schedule.dispatch)[..., ties]
    assert np.any((flows.min(axis=(0, 1)) < -50) & (flows.max(axis=(0, 1)) > 50))


def assert_unharmed(result):
    assert result.status == "optimal"
    assert result.cost.shedding + result.cost.overload == pytest.approx(0, abs=1e-3)


def assert_dearer_by_more_than_the_gap(other, base):
    assert_unharmed(other)
    assert other.cost.total > 1.01 * base.cost.total
    assert other.lower_bound > base.cost.total
    assert other.commitment.sum(axis=None) > base.commitment.sum(axis=None)


def test_the_island_is_the_default():
    assert samples()[0].name == "island"


@pytest.mark.parametrize("name", some(["island", "britain"]))
def test_a_real_system_secures_its_trips_and_cycles_its_stores(name):
    result, case = solved(name), read_case(name)
    settings, schedule = case.settings, result.schedule
    assert_unharmed(result)
    assert schedule.trips.rocof_hz_s.max() <= settings.rocof_limit_hz_s + 1e-6
    assert schedule.trips.nadir_hz.max() <= settings.nadir_limit_hz + 1e-6
    assert schedule.trips.qss_hz.max() == pytest.approx(settings.qss_limit_hz, abs=1e-6)
    assert min(result.inertia_mws) >= settings.inertia_floor_mws
    swing_mwh = np.ptp(schedule.dispatch.level_mwh.mean(axis=0), axis=0)
    assert (swing_mwh > case.table("storage")["energy_mwh"] / 2).all()


@pytest.mark.exhaustive
def test_britain_runs_its_largest_unit_in_full_and_holds_every_product():
    dispatch = solved("britain").schedule.dispatch
    assert dispatch.output_mw.max() == pytest.approx(1800)
    held = {product for product, mw in dispatch.holding_mw.items() if mw.max() > 50}
    assert held == {"primary", "DC", "DM", "DR"}


@pytest.mark.parametrize(
    "harder",
    [{"confidence": 1}, {"wind_inertia_s": 3}, {"disturbance_fraction": 0.35}],
    ids=["confidence", "Hw", "disturbance"],
)
def test_each_control_moves_the_islands_schedule(harder):
    assert_dearer_by_more_than_the_gap(solved("island", **harder), solved("island"))


@pytest.mark.exhaustive
def test_the_island_does_without_its_fast_product_at_a_price(tmp_path):
    folder = shutil.copytree(sample_folder() / "island", tmp_path / "island")
    (folder / "products.csv").unlink()
    offers = (folder / "offers.csv").read_text().splitlines(keepends=True)
    (folder / "offers.csv").write_text("".join(row for row in offers if ",FFR," not in row))
    assert_dearer_by_more_than_the_gap(solve(read_case(folder), threads=1), solved("island"))


def test_an_import_a_unit_and_the_stated_loss_each_bind_on_the_island():
    schedule = solved("island").schedule
    dispatch = schedule.dispatch
    unit_mw = (dispatch.output_mw + dispatch.reserve_mw).max(axis=2)
    import_mw = (dispatch.link_mw + dispatch.link_reserve_mw).max(axis=2)
    by_trip = schedule.trips.qss_hz > 0.5 - 1e-6
    by_stated = (schedule.frequency.qss_hz > 0.5 - 1e-6) & ~schedule.waived
    for binds in (
        by_trip & (import_mw > unit_mw + 1),
        by_trip & (unit_mw > import_mw + 1),
        by_stated,
    ):
        assert 2 <= binds.any(axis=0).sum() < 24


@pytest.mark.exhaustive
def test_the_island_does_without_virtual_inertia_at_a_price():
    assert_dearer_by_more_than_the_gap(solved("island", virtual_inertia=False), solved("island"))

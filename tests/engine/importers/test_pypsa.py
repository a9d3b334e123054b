import sys

import pytest

from engine import solve
from engine.case import CaseError, case_bytes
from engine.importers import import_files, import_source

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")


@pytest.fixture
def network():
    """Congestion, ramps, start limits, minimum times and the initial state all bind."""
    n = pytest.importorskip("pypsa").Network()
    n.set_snapshots(range(6))
    n.add("Bus", ["a", "b"], v_nom=220)
    n.add("Bus", "c", v_nom=110)
    n.add("Line", "ab", bus0="a", bus1="b", x=20, s_nom=150, s_max_pu=0.7)
    n.add("Transformer", ["ac", "bc"], bus0=["a", "b"], bus1="c", x=[0.1, 0.15], s_nom=200)
    n.add("Load", "town", bus="b", p_set=[90, 160, 230, 110, 70, 200])
    n.add("Load", "mill", bus="c", p_set=30)
    columns = {
        "bus": ["a", "b", "c"],
        "p_nom": [220, 120, 80],
        "p_min_pu": [0.25, 0.2, 0.25],
        "marginal_cost": [15, 40, 55],
        "stand_by_cost": [100, 60, 20],
        "start_up_cost": [900, 300, 50],
        "shut_down_cost": [50, 20, 0],
        "min_up_time": [3, 3, 2],
        "min_down_time": [2, 2, 1],
        "up_time_before": [4, 0, 1],
        "down_time_before": [0, 1, 0],
        "ramp_limit_up": [0.25, 0.6, 1],
        "ramp_limit_down": [0.3, 0.6, 1],
        "ramp_limit_start_up": [0.5, 0.4, 1],
        "ramp_limit_shut_down": [0.5, 0.4, 1],
    }
    n.add("Generator", ["coal", "gas", "oil"], committable=True, **columns)
    n.add("Generator", "import", bus="b", p_nom=60, marginal_cost=120)
    breeze, sun = [0.9, 0.2, 0.1, 0.6, 1, 0.3], [0, 0.3, 0.8, 0.7, 0.2, 0]
    n.add("Generator", "ridge", bus="a", p_nom=50, carrier="onwind", p_max_pu=breeze)
    n.add("Generator", "roofs", bus="c", p_nom=20, carrier="solar", p_max_pu=sun)
    return n


def test_the_optimum_is_pypsas_own_from_either_kind_of_file(network, tmp_path):
    network.snapshot_weightings = network.snapshot_weightings * 0.5
    network.export_to_netcdf(tmp_path / "grid.nc")
    network.export_to_csv_folder(tmp_path / "grid")
    case, from_folder = (import_source(tmp_path / name).case for name in ("grid.nc", "grid"))
    assert case.settings.step_minutes == 30
    assert case_bytes(from_folder.with_settings(name=case.name), "zip") == case_bytes(case, "zip")
    status = network.optimize(solver_name="highs", solver_options={"mip_rel_gap": 0})
    assert status == ("ok", "optimal")
    assert network.lines_t.p0["ab"].max() == pytest.approx(105)
    assert solve(case, gap=0).cost.total == pytest.approx(network.objective, rel=1e-6)
    assert (list(case.wind_farms.index), list(case.renewables.index)) == (["ridge"], ["roofs"])


def test_what_has_no_place_is_said_and_damage_is_a_fault(network, tmp_path):
    network.add("StorageUnit", "battery", bus="a", p_nom=10)
    network.generators.loc["coal", "ramp_limit_start_up"] = 1.0
    network.export_to_netcdf(path := tmp_path / "grid.nc")
    notes = import_source(path).notes
    assert "Storage units are left out: battery." in notes
    assert any(note.endswith("the cost may be lower: coal.") for note in notes)
    with pytest.raises(CaseError, match=r"grid\.nc: PyPSA cannot read it"):
        import_files({"grid.nc": path.read_bytes()[:500]})


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)
    with pytest.raises(CaseError, match=r"pip install .*\[pypsa\]"):
        import_files({"generators.csv": b"name\ng", "buses.csv": b"name\nb"})

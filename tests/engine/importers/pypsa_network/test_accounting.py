"""Nothing is dropped in silence, and both kinds of file are read."""

import sys

import pandas as pd
import pytest

from engine import solve
from engine.case import CaseError, case_bytes
from engine.importers import import_files, import_source
from tests.support.pypsa_networks import QUIET, imported, network, plant

pytestmark = QUIET


@pytest.fixture
def n():
    n = network([40, 60], buses="ab")
    plant(n, "gas", 200, 3)
    n.add("Line", "ab", bus0="a", bus1="b", x=4, r=1, s_nom=90)
    return n


def test_a_network_with_nothing_to_leave_out_has_few_notes(n):
    n.generators.loc["gas", ["capital_cost", "q_set", "min_up_time"]] = 5
    assert len(imported(n)[1].splitlines()) == 3


@pytest.mark.parametrize("form", ["static", "series", "piecewise"])
def test_an_attribute_that_pypsa_adds_is_named(n, form, monkeypatch):
    plant(n, "oil", 10, 9)
    generators = n.c.generators
    defaults = generators.defaults.copy()
    defaults.loc["wear"] = defaults.loc["stand_by_cost"]
    monkeypatch.setattr(type(generators), "defaults", property(lambda _: defaults))
    generators.static["wear"] = 0.0
    assert "wear" not in imported(n)[1]
    if form == "static":
        generators.static.loc["oil", "wear"] = 2
    elif form == "series":
        generators.dynamic["wear"] = pd.DataFrame({"oil": [0, 2]}, n.snapshots)
    else:
        generators.piecewise["wear"] = pd.DataFrame({("oil", "p_pu"): [0, 1], ("oil", "wear"): 2})
    assert "Left out of generators (wear): oil." in imported(n)[1]


def test_all_that_has_no_place_is_named(n):
    plant(n, "dam", 10, 1, e_sum_max=5)
    plant(n, "slow", 10, 1, committable=True, ramp_limit_up=0.1, start_up_cost=[1, 3])
    plant(n, "old", 10, 1, active=False)
    plant(n, "new", 0, 1, p_nom_extendable=True, capital_cost=7)
    n.add("StorageUnit", "pond", bus="a", p_nom=5, standing_loss=0.1, spill_cost=[0, 2])
    n.add("Bus", "warm", carrier="heat")
    n.add("Load", "homes", bus="warm", p_set=4)
    n.add("Link", "boiler", bus0="a", bus1="warm", p_nom=9)
    n.add("Link", "cable", bus0="a", bus1="b", bus2="warm", p_nom=9, efficiency=0.9, delay=1)
    n.add("ShuntImpedance", "coil", bus="a", g=1)
    n.add("GlobalConstraint", "cap", constant=1)
    n.generators["owner"] = "us"
    n.snapshot_weightings["fuel"] = 2.0
    n.new_field = 3
    n.loads_t.p_set["twon"] = 5.0
    notes = imported(n)[1]
    for said in (
        "Left out of generators (e_sum_max): dam.",
        "so the cost may be lower: slow.",
        "A varying start_up_cost is held at its mean: slow.",
        "as they are not active: old.",
        "no size until the network is optimised in PyPSA: new.",
        "Left out of storage units (spill_cost, standing_loss): pond.",
        "nor just a fuel or a store: warm, homes, boiler.",
        "efficiency is left out: cable.",
        "Left out of links (bus2, delay): cable.",
        "Shunt impedances are left out: coil.",
        "Global constraints are left out: cap.",
        "PyPSA does not define are not read: owner.",
        "belong to no component are left out: twon.",
        "Fields of the network are left out: new_field, fuel weighting.",
    ):
        assert said in notes


def test_both_kinds_of_file_give_one_case_and_damage_is_a_fault(n, tmp_path):
    plant(n, "oil", 10, {0: 0, 0.5: 1, 1: 8}, p_max_pu=[1, 0.8])
    n.export_to_netcdf(path := tmp_path / "grid.nc")
    n.export_to_csv_folder(tmp_path / "grid")
    case, from_folder = (import_source(tmp_path / name).case for name in ("grid.nc", "grid"))
    assert case_bytes(from_folder, "zip") == case_bytes(case, "zip")
    assert solve(case, gap=0).cost.total == pytest.approx(90 * 3 + 10)
    (tmp_path / "grid" / "turbines.csv").write_text("name\nt")
    assert "Files that PyPSA does not read: turbines.csv." in import_source(tmp_path / "grid").notes
    with pytest.raises(CaseError, match=r"grid\.nc: PyPSA cannot read it"):
        import_files({"grid.nc": path.read_bytes()[:500]})


def test_a_name_given_twice_is_refused():
    pytest.importorskip("pypsa")
    with pytest.raises(CaseError, match="has two generators called 'g'"):
        import_files({"generators.csv": b"name,bus\ng,b\ng,b", "buses.csv": b"name\nb"})


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)
    with pytest.raises(CaseError, match=r"pip install .*\[pypsa\]"):
        import_files({"generators.csv": b"name\ng", "buses.csv": b"name\nb"})


def test_a_store_s_least_output_is_named(n):
    n.add("StorageUnit", "dam", bus="a", p_nom=10, p_min_pu=0.2, state_of_charge_initial=9)
    assert "a p_min_pu above zero, is left out: dam" in imported(n)[1]

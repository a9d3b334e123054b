import pytest
from pandas.testing import assert_frame_equal

from engine import solve
from engine.case import CaseError
from engine.importers import import_files, import_source
from tests.support.effort import some
from tests.support.sources import COSTS, DYR, RAW, zipped

FILES = {"grid.raw": RAW, "grid.dyr": DYR, "costs.csv": COSTS}


def imported(**changes):
    files = FILES | {name.replace("_", "."): text for name, text in changes.items()}
    return import_files({name: text.encode() for name, text in files.items() if text is not None})


@pytest.fixture(scope="module")
def found():
    return imported()


def test_branches_and_transformers_of_every_code(found):
    lines = found.case.lines
    assert lines.reactance_pu.to_dict() == pytest.approx(
        {
            "1-2-1": 0.1,
            "2-3-A": 0.12 / 2 * 420 / 400,
            "1-3-B": 0.08 / 2 * (1.05 * 380 / 400) * (138 / 132),
            "2-3-4-C w1": (0.1 + 0.3 - 0.4) / 2 + 1e-5,
            "2-3-4-C w3": (0.4 + 0.3 - 0.1) / 2,
        }
    )
    assert list(lines.limit_mw) == [300, 200, 150, 200, 120]
    assert list(lines.emergency_mw.fillna(0)) == [330, 220, 0, 220, 130]
    assert list(lines.shift_deg) == [0, 5, 0, 0, 30]


def test_dc_lines_loads_and_areas(found):
    case = found.case
    assert case.table("links")[["min_mw", "max_mw"]].T.to_dict("list") == {
        "Pole": [0, 25],
        "Light": [-35, 35],
    }
    assert case.buses.load_mw.to_dict() == {"1": 0, "2": 115, "3": 65, "4": 0, "Star 2-3-4-C": 0}
    assert case.settings.nominal_hz == 60
    by_area = imported(load_csv="hour,Area 1,Coast\n1,100,50\n").case
    assert list(by_area.load.columns) == ["Hills", "Coast"]


def test_inertia_is_on_each_machines_own_base(found):
    units = found.case.units
    assert (units.inertia_s * units.rating_mva).to_dict() == {
        "G1-1": 1375,
        "G4-1": 360,
        "G3-SC": 75,
    }
    assert not units.inertia_assumed.any()
    assert found.case.renewables.inertia_mws.to_dict() == {"G3-2": 0}
    assert list(imported(wind_csv="hour,total\n1,9\n").case.wind_farms.index) == ["G3-2"]
    assert solve(found.case, gap=0).cost.total == pytest.approx(24 * 150 * 20)


def test_what_is_left_out_is_named(found):
    notes = "\n".join(found.notes)
    for said in (
        "isolated buses: 5",
        "branches out of service: 1-2-2, 3-5-1, 2-3-4-C w2",
        "generators out of service: G1-B",
        "loads out of service: 2-2",
        "present angle: 2-3-A",
        "does not have: 9-1",
        "left out: HYGOV",
        "sections (FACTS devices); further ratings (RATE3); scheduled interchange (PDES).",
    ):
        assert said in notes


def test_a_machine_with_no_record_is_named_and_with_no_file_all_are_assumed():
    found = imported(grid_dyr=DYR.replace("GENSAL", "NEWGEN"))
    assert found.case.units.inertia_s["G4-1"] == 0
    assert any("no known machine model" in n and "G4-1" in n for n in found.notes)
    costs = "bus,id,energy_cost,inertia_s\n1,1,20,7\n4,1,35\n3,2,1\n"
    found = imported(grid_dyr=None, costs_csv=costs)
    assert list(found.case.units.inertia_s) == [7, 4, 0, 4]
    assert any("--dyr" in note for note in found.notes)


def small(version):
    """One network, as each version lays it out."""
    old, new = version == 30, version > 33
    rates, reg = "90 95 0" + " 0" * 9 * new, "0 0" if version == 35 else "0"
    name, blank = "'Main' " * new, "0 / next"
    lines = [
        "@! IC, SBASE" * new,
        "0 100 / PSS/E-30.0" if old else f"0 100 {version}",
        " ",
        "0 / a title",
        "GENERAL, THRSHZ=0.0001\n0 / END OF SYSTEM-WIDE DATA" * new,
        f"1 'A' 110 3 {'0 0 ' * old}1\n2 'B' 110 1 {'4 0 ' * old}2\n{blank}",
        f"2 '1' 1 1 1 50\n{blank}",
        f"2 '1' 1 4\n{blank}" * (not old),
        f"1 '1' 0 0 9 -9 1 {reg} 150 0 1 0 0 1 1 100 120 10\n{blank}",
        f"1 2 '1' 0 0.1 0 {name}{rates} 0 0 0 0 1\n{blank}",
        f"1 2 '@1' 0.001 {rates} 0\n{blank}" * new,
        f"1 2 0 '2'\n0 0.3\n1 0 -3 {rates} 3\n1\n{blank}\nQ",
    ]
    return "\r\n".join(filter(None, lines))


@pytest.mark.parametrize("version", some([30, 35, 31, 32, 34], 2))
def test_every_version_gives_the_same_case(version):
    ours, usual = (
        imported(grid_raw=small(v), grid_dyr=None, costs_csv="unit,cost\nG1-1,9")
        for v in (version, 33)
    )
    for table in ("buses", "lines", "units"):
        assert_frame_equal(getattr(ours.case, table), getattr(usual.case, table))
    assert list(ours.case.buses.load_mw) == [0, 54]
    assert list(ours.case.units.iloc[0][["p_min_mw", "p_max_mw", "rating_mva"]]) == [10, 120, 150]
    assert not any("may change" in note for note in ours.notes)


def test_the_files_may_come_as_a_folder_or_a_zip(found, tmp_path):
    for name, text in (FILES | {"readme.pdf": "x"}).items():
        (tmp_path / name).write_text(text)
    for other in (import_source(tmp_path), import_files({"all.zip": zipped(FILES)})):
        assert other.format == "PSS/E"
        assert_frame_equal(other.case.units, found.case.units)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"costs_csv": None}, "columns unit and energy_cost.* The units are G1-1, G4-1$"),
        ({"costs_csv": "bus,energy_cost\n1,5"}, "needs the id of a generator at bus 1: 1, B"),
        ({"grid_raw": None}, "grid.dyr: cannot be read without the network"),
        ({"grid_raw": RAW.replace(", 33,", ", 29,")}, "line 1: this is version 29"),
        ({"grid_raw": "1" + RAW[1:]}, "line 1: IC is not 0"),
        ({"grid_raw": RAW[: RAW.index("1,2,'2'")]}, "ends within its branch data"),
        ({"grid_raw": RAW.replace("0.01,0.1", "0.01,O.1")}, "line 22: X of this branch is 'O.1'"),
        ({"grid_raw": RAW.replace("3,5,'1'", "3,6,'1'")}, "line 24: J is 6, which is not among"),
        ({"grid_raw": RAW.replace("'A',2,2", "'A',2,4")}, "line 26: CZ is 4"),
        ({"grid_raw": RAW.replace("1,'B',0", "1,'1',0")}, "line 17: bus 1 has a second generator"),
        ({"grid_dyr": DYR.replace("5.5", "big")}, "dyr, line 1: H of this GENROU is 'big'"),
        ({"grid_dyr": DYR.replace("/ the big one", "")}, "line 1: this record has no closing"),
        ({"grid_dyr": "4 'HYGOV' 1 0.05 /"}, "holds no record of a machine"),
    ],
)
def test_a_fault_names_its_place(changes, cause):
    with pytest.raises(CaseError, match=cause):
        imported(**changes)


def test_an_endless_h_is_an_infinite_bus():
    found = imported(grid_dyr=DYR.replace("5.5", "999999"))
    assert found.case.units.inertia_s["G1-1"] == 0
    assert any("infinite bus" in note and "G1-1" in note for note in found.notes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"grid_dyr": DYR.replace("1.5 0 /", "1.5 0")}, "line 4: this record has no closing slash"),
        ({"grid_raw": RAW.replace("420,400,5", "0,400,5")}, "WINDV must be above 0"),
    ],
)
def test_what_would_swallow_a_record_or_a_reactance_is_refused(changes, cause):
    with pytest.raises(CaseError, match=cause):
        imported(**changes)

import pandas as pd
import pytest

from engine.case import CaseError, case_bytes, case_from_frames, read_files, replace_tables
from engine.case.schema import TABLES
from tests.support.cases import random_case, small

UNITS = pd.DataFrame(
    {"unit": ["007"], "p_max_mw": 400, "inertia_s": 5, "energy_cost": 25, "reserve_max_mw": 60}
)
LOAD = pd.DataFrame({"hour": [1, 2], "total": [310, 0.1 + 0.2]})


def test_frames_make_a_case_with_defaults_and_exact_numbers():
    case = case_from_frames({"units": UNITS, "load": LOAD}, "Mine")
    assert (case.name, case.units.loc["007", "startup_mw"]) == ("Mine", 400)
    assert case.load.total.tolist() == [310, 0.1 + 0.2]


@pytest.mark.parametrize("seed", range(3))
def test_a_case_given_its_own_tables_is_unchanged(seed):
    case = random_case(seed)
    tables = {name: case.table(name) for name in TABLES if name != "settings"}
    assert case_bytes(replace_tables(case, **tables), "zip") == case_bytes(case, "zip")


def test_frames_are_refused_as_files_are():
    frames = {"units": UNITS.assign(p_min_mw=500, inertia_s="x"), "load": LOAD, "windd": LOAD}
    with pytest.raises(CaseError) as error:
        case_from_frames(frames)
    assert {(fault.table, fault.row, fault.column) for fault in error.value.faults} == {
        ("windd", None, None),
        ("units", 2, "inertia_s"),
        ("units", 2, "p_min_mw"),
    }


def test_a_replaced_table_is_checked_against_the_others():
    case = small()
    with pytest.raises(CaseError, match="above the capacity"):
        replace_tables(case, wind=case.wind * 10)
    assert replace_tables(
        case,
        buses=pd.DataFrame(),
        lines=pd.DataFrame(),
        load=case.load.sum(axis=1).to_frame("total"),
    ).buses.empty


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_unit_status_survives_a_file(kind):
    status = pd.DataFrame({"unit": "007", "hour": [2, 1], "on": [False, True]})
    case = case_from_frames({"units": UNITS, "load": LOAD, "unit_status": status})
    again = read_files({f"case.{kind}": case_bytes(case, kind)})
    assert again.unit_status.on.to_dict() == {("007", 1): True, ("007", 2): False}

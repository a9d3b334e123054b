import numpy as np
import pytest

from engine import read_case, solve, write_case
from engine.case import CaseError
from engine.case.assumptions import assumptions_of
from engine.importers import Extras, import_files, import_source
from engine.importers.importing import read_file
from engine.system import System
from tests.support.sources import MATPOWER, zipped

LOAD = b"hour,total\n1,180\n2,90\n"


def imported(text=MATPOWER, **tables):
    return import_files({"ring.m": text.encode()} | {f"{k}.csv": v for k, v in tables.items()})


def test_flows_match_a_power_flow_by_angles():
    case = imported(load=LOAD).case.with_settings(frequency_security=False)
    dispatch = solve(case).schedule.dispatch
    coal, gas = dispatch.output_mw[0, 0]
    injection = np.array([coal, -100, gas - 80, dispatch.renewable_mw[0, 0].sum()])
    branches = [(0, 1, 0.1), (0, 1, 0.2), (1, 2, 0.1 * 1.05), (2, 3, -0.02), (3, 0, 0.15)]
    susceptance = np.zeros((4, 4))
    for i, j, x in branches:
        susceptance[[i, j, i, j], [i, j, j, i]] += np.array([1, 1, -1, -1]) / x
    angle = np.r_[0, np.linalg.solve(susceptance[1:, 1:], injection[1:])]
    assert injection.sum() == pytest.approx(0, abs=1e-6)
    expected = [(angle[i] - angle[j]) / x for i, j, x in branches]
    assert System(case).flows_mw(dispatch)[0, 0] == pytest.approx(expected)


def test_status_ratings_and_costs_are_honoured_and_the_rest_is_said():
    found = imported(MATPOWER.replace("1.05 0 1", "1.05 3 1"))
    case, notes = found.case, "\n".join(found.notes)
    assert list(case.units.index) == ["G1", "G2"]
    assert list(case.lines.limit_mw) == [np.inf, 150, 150, 150, 150]
    assert list(case.load.total) == [180] * 24
    assert case.cost_curves.cost_per_h["G1"][200] == pytest.approx(0.01 * 200**2 + 20 * 200 + 50)
    assert case.cost_curves.cost_per_h["G2"].to_dict() == {10: 300, 50: 1100, 90: 2300}
    for said in ("is flat", "isolated buses: 5", "service: G3", "service: 1-3, 4-5, DC 1-4"):
        assert said in notes
    assert case.lines.shift_deg["2-3"] == 3


def test_wind_goes_to_the_generator_that_it_names_or_to_the_farms_given():
    wind = b"scenario,hour,total\na,1,10\na,2,20\nb,1,30\nb,2,40\n"
    farms = imported(load=LOAD, wind=wind).case.wind_farms
    assert farms[["bus", "capacity_mw", "inertia_assumed"]].to_numpy().tolist() == [
        ["4", 60, False]
    ]
    assert list(imported(wind=b"hour,G3\n1,5\n").case.wind_farms.index) == ["G3"]
    files = {
        "ring.m": MATPOWER,
        "my wind.csv": wind,
        "farms.csv": "Farm,Bus,Capacity (MW)\n007,2,50",
    }
    case = import_files({"all.zip": zipped(files)}).case
    assert case.wind_farms.bus.to_dict() == {"007": "2"}
    assert (len(case.hours), len(case.scenarios)) == (2, 2)
    with pytest.raises(CaseError, match="Cape: not among the generators"):
        imported(wind=b"hour,Cape\n1,5\n")


def test_the_times_in_a_table_set_the_step():
    case = imported(load=b"Time;Area 1;Area 2\n00:00;90,5;70\n00:30;80;60\n01:00;70;50\n").case
    assert case.settings.step_minutes == 30
    assert list(case.load["Area 1"]) == [90.5, 80, 70]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2 1 100", "2 1 1OO", "ring.m, line 9: '1OO' in mpc.bus is not a number"),
        ("1 200 20;", "1;", "line 14: mpc.gen needs 10 columns"),
        ("];\nmpc.gen =", "mpc.gen =", "line 7: mpc.bus opens here"),
        ("mpc.gencost", "mpc.other", "Give a costs table .* The units are G1, G2$"),
        ("mpc.branch", "mpc.other", "has no mpc.branch"),
        ("4 15 0", "8 15 0", "line 18: GEN_BUS is 8, which is not among the buses"),
        ("2 100 0 3", "2 100 0 2", "line 30: NCOST is 2, but more numbers follow"),
        ("2 100 0 3", "2 100 0 9", "line 30: NCOST is 9"),
        ("mpc.dcline =", "mpc.bus(:, 3) = 0; %", "line 36: changes a table by code"),
        ("mpc.dcline =", "mpc = halve(mpc); %", "line 36: changes a table by code"),
        ("mpc.dcline =", "if winter, mpc.dcline =", "line 36: changes a table by code"),
        ("];\nmpc.genfuel", "] * 3;\nmpc.genfuel", "line 34: changes a table by code"),
        ("= 100;", "= 100; mpc.gen(1, 9) = 5;", "line 3: changes a table by code"),
    ],
)
def test_a_fault_names_its_place(old, new, cause):
    with pytest.raises(CaseError, match=cause):
        imported(MATPOWER.replace(old, new))


def test_the_published_file_solves_alone(shared):
    case = import_source(shared / "data/matpower/RTS_GMLC.m").case
    assert (len(case.buses), len(case.lines), len(case.units)) == (73, 120, 96)
    assert case.load.total.max() == 8550
    assert solve(case, gap=0.02).cost.shedding == pytest.approx(0, abs=1e-3)


def test_the_authors_workbook_becomes_the_wind_of_a_case(shared):
    (workbook,) = (shared / "data/paper-wind").glob("*.xlsx")
    extras = Extras(tables={"wind": read_file(workbook)})
    case = import_source("large_grid", extras).case
    assert case.wind.shape == (2400, 1)
    assert solve(case, scenarios=3, gap=0.05).status == "optimal"


def test_a_later_load_replaces_what_was_assumed_of_the_first(tmp_path):
    write_case(import_files({"ring.m": MATPOWER.encode()}).case, tmp_path)
    assert "the day is flat" in assumptions_of(read_case(tmp_path))["load"]
    rows = "".join(f"\n{hour},{90 + hour}" for hour in range(1, 25))
    load = Extras(tables={"load": ("load.csv", f"hour,total{rows}".encode())})
    said = assumptions_of(import_source(tmp_path, load).case).values()
    assert not any("flat" in text for text in said)
    assert any("no frequency limits" in text for text in said)

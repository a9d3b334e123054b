import pickle

import pytest

from engine.case import CaseError, Fault


def place(fault):
    return fault.table, fault.row, fault.column


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "cause"),
    [
        ("units", 2, "p_max_mw", "big", "'big' is not a number"),
        ("units", 2, "p_max_mw", "", "is blank"),
        ("units", 2, "energy_cost", "nan", "is not a number"),
        ("units", 2, "ramp_up_mw_h", "inf", "is not a number"),
        ("units", 2, "startup_cost", "1e30", "too large"),
        ("units", 2, "inertia_s", "-1", "at least 0"),
        ("units", 2, "unit", "", "needs a name"),
        ("units", 3, "unit", "G1", "repeats the unit of row 2"),
        ("units", 2, "bus", "B44", "did you mean 'B4'?"),
        ("units", 2, "bus", "", "needs a bus"),
        ("units", 2, "p_min_mw", "400", "above its p_max_mw of 380"),
        ("units", 2, "startup_mw", "100", "could never start"),
        ("units", 2, "shutdown_mw", "100", "could never stop"),
        ("units", 2, "initial_h", "0", "neither on nor off"),
        ("units", 2, "initial_h", "on", "is not a number"),
        ("units", 2, "initial_mw", "0", "between 114 and 380"),
        ("units", 2, "initial_mw", "381", "between 114 and 380"),
        ("units", 2, "must_run", "maybe", "true, false"),
        ("wind", 5, "W1", "300.1", "above the capacity of 300 MW"),
        ("wind", 5, "W2", "-3", "at least 0"),
        ("wind", 5, "hour", "4.5", "not a whole number"),
        ("wind", 5, "scenario", "", "needs a name"),
        ("load", 3, "total", "", "is blank"),
        ("load", 3, "total", "-5", "the total load must be at least 0"),
        ("lines", 2, "reactance_pu", "0", "zero reactance"),
        ("lines", 2, "to_bus", "B1", "to itself"),
        ("lines", 2, "from_bus", "Z", "not in the buses table"),
        ("lines", 2, "limit_mw", "-1", "at least 0"),
        ("scenarios", 2, "probability", "4", "at most 1"),
        ("settings", 5, "value", "49.2", "for 49.2 Hz write 0.8"),
        ("settings", 3, "setting", "nominl_hz", "did you mean 'nominal_hz'?"),
    ],
)
def test_one_wrong_cell_gives_one_fault_at_that_cell(files, table, row, column, value, cause):
    (fault,) = files.put(table, row, column, value).faults()
    assert place(fault) == (table, row, column)
    assert cause in fault.cause


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda f: f.without("units"), "units: this required table is missing"),
        (lambda f: f.without("wind"), "wind: this table is missing"),
        (lambda f: f.without("wind_farms"), "wind_farms: this table is missing"),
        (lambda f: f.without("buses"), "buses: this table is missing"),
        (lambda f: f.without("lines"), "no line joins this island"),
        (
            lambda f: f.write("renewables", "plant,bus PV,B1"),
            "renewable_output: this table is missing",
        ),
        (lambda f: f.rename("p_max_mw", "p_mxa_mw"), "did you mean 'p_max_mw'?"),
        (lambda f: f.rename("inertia_s", "bus"), "row 1, column bus: this heading appears twice"),
        (lambda f: f.rename("reactance_pu", ""), "has no heading above it"),
        (lambda f: f.rename("W1", "Total"), "has its own meaning in the wind table"),
        (lambda f: f.put("wind", 1, "W1", "W9"), "'W9' is not in the wind_farms table"),
        (lambda f: f.put("wind", 1, "W1", "W9"), "'W1' has no column in the wind table"),
        (
            lambda f: f.put("wind", 3, "hour", "1"),
            "row 3, column hour: repeats the scenario and hour of row 2",
        ),
        (lambda f: f.put("wind", 3, "hour", "1"), "scenario s1 has no row for hour 2"),
        (lambda f: f.put("wind", 3, "hour", "7"), "past the load table's last hour, 6"),
        (
            lambda f: f.put("load", 7, "hour", "1000000000"),
            "row 7, column hour: hour 1,000,000,000",
        ),
        (lambda f: f.write("load", "hour,total 3,800"), "has no row for hour 1 to 2"),
        (lambda f: f.put("load", 2, "scenario", "s1"), "is blank, but other rows name a scenario"),
        (lambda f: f.put("load", 1, "total", "West"), "has no column for area 'East'"),
        (lambda f: f.put("load", 1, "total", "Wast"), "'Wast' is not in"),
        (lambda f: f.put("load", 2, "B1", "5"), "the total or its parts, not both"),
        (
            lambda f: f.without("buses", "lines").put("load", 1, "total", "West"),
            "needs one column, 'total'",
        ),
        (
            lambda f: f.put("scenarios", 2, "scenario", "calm"),
            "'calm' has no rows in the wind table",
        ),
        (lambda f: f.put("scenarios", 2, "scenario", "calm"), "'s1' is not in the scenarios table"),
        (lambda f: f.put("scenarios", 2, "probability", "0.5"), "sums to 1.46, not 1"),
        (
            lambda f: f.put("units", 2, "initial_h", "-3"),
            "G1 is off, so it cannot be giving 190 MW",
        ),
        (lambda f: f.put("units", 2, "initial_h", ""), "give both or neither"),
        (lambda f: f.write("buses", "bus B1 B2 B3 B4 B5 B6"), "cannot be spread"),
        (lambda f: f.write("hours", "hour,disturbance_mw 9,100"), "hours, row 2, column hour"),
        (lambda f: f.write("settings", "setting,value format_version,2"), "upgrade Inertia Desk"),
        (lambda f: f.write("settings", "setting,value scenarios,11"), "the case has 10"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_tables_that_disagree_are_named(files, edit, message):
    assert message in "\n".join(map(str, edit(files).faults()))


def test_an_island_is_named_by_its_buses(files):
    files["buses"] += [["Y", "East", "0"], ["X", "East", "0"]]
    files["lines"].append(["XY", "X", "Y", "0.1", ""])
    (fault,) = files.faults()
    assert fault.cause.endswith(": X, Y")


@pytest.mark.parametrize(
    ("cells", "cause", "remedy"),
    [
        ([("units", 2, "bus", "Quay")], "not in the buses table", "add it there"),
        ([("wind", 1, "W1", "Moor")], "not in the wind_farms table", "add it there"),
        ([("units", 3, "unit", "G1")], "repeats the unit", "delete one"),
        ([("wind", 3, "hour", "1")], "no row for hour 2", "add what is missing"),
        ([("load", 3, "total", "")], "is blank", "needs a number"),
        ([("units", 2, "p_min_mw", "400")], "above its p_max_mw", "lower the one"),
        ([("units", 2, "startup_mw", "100")], "never start", "write at least 114"),
        ([("units", 2, "shutdown_mw", "100")], "never stop", "write at least 114"),
        ([("units", 2, "initial_mw", "0")], "is running", "make initial_h negative"),
        ([("units", 2, "initial_h", "-3")], "is off", "write 0"),
        ([("wind", 5, "W1", "301")], "above the capacity", "raise capacity_mw"),
        ([("scenarios", 2, "probability", "0.5")], "sums to 1.46", "divide each by 1.46"),
        ([("lines", 2, "reactance_pu", "0")], "zero reactance", "merge its two buses"),
        ([("lines", 2, "reactance_pu", "1e-300")], "zero reactance", "merge its two buses"),
        ([("lines", 2, "reactance_pu", "1e11")], "1e+11 on L1 is too far", "within a factor"),
        ([("settings", 5, "value", "49.2")], "not a frequency", "write 0.8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_says_what_to_do(files, cells, cause, remedy):
    for cell in cells:
        files.put(*cell)
    assert any(cause in fault.cause and remedy in fault.cause for fault in files.faults())


def test_one_fault_of_each_kind_hides_no_other(files):
    cells = [
        ("units", 2, "startup_mw", "1"),
        ("units", 2, "shutdown_mw", "1"),
        ("units", 2, "initial_mw", "1"),
        ("units", 3, "p_min_mw", "999"),
        ("units", 4, "bus", "Quay"),
        ("units", 4, "energy_cost", "dear"),
        ("units", 4, "inertia_s", ""),
        ("units", 7, "unit", "G4"),
        ("wind", 5, "W1", "999"),
        ("lines", 2, "reactance_pu", "0"),
        ("settings", 5, "value", "49.2"),
    ]
    for cell in cells:
        files.put(*cell)
    for column, value in {"initial_h": "-0.5", "initial_mw": "0"}.items():
        files.put("units", 6, column, value)
    files.put("scenarios", 2, "probability", "0.5").write("unit_status", "unit,hour,on G5,1,yes")
    files["buses"].append(["Isle", "East", "0"])
    files["wind_farms"].append(["W4", *files["wind_farms"][1][1:]])
    del files["wind"][-1]
    assert set(map(place, files.faults())) == {
        *(cell[:3] for cell in cells),
        ("unit_status", 2, "on"),
        ("scenarios", None, "probability"),
        ("buses", 8, "bus"),
        ("wind_farms", 5, "farm"),
        ("wind", None, "hour"),
    }


def test_a_mistyped_last_hour_hides_no_fault_elsewhere(files):
    files.put("load", 7, "hour", "1e9").put("lines", 2, "reactance_pu", "0")
    assert [*map(place, files.faults())] == [("load", 7, "hour"), ("lines", 2, "reactance_pu")]


@pytest.mark.parametrize("others", [["a,B1,X,0.1"], ["a,B1,Y,0.04", "b,Y,X,0.06"]])
def test_reactances_that_cancel_round_a_loop_are_named(files, others):
    files["buses"] += [[bus, "East", "0"] for bus in "XY"[: len(others)]]
    files["lines"] += [[*line.split(","), ""] for line in ["cap,X,B1,-0.1", *others]]
    (fault,) = files.put("lines", 2, "reactance_pu", "-0.01").faults()
    assert "reactance of cap cancels" in fault.cause
    assert "cap" in files.put("lines", fault.row, "reactance_pu", "-0.09").read().lines.index


def test_reserve_in_ramps_lengthens_the_ramp_down_before_an_outage(files):
    files.put("units", 2, "ramp_down_mw_h", "30").write("unit_status", "unit,hour,on G1,2,no")
    case = files.read()
    assert (case.trips, case.with_settings(reserve_in_ramps=True).trips) == ([], [("G1", 2)])


def test_load_columns_that_name_both_areas_and_buses_are_refused(files):
    rows = " ".join(f"{hour},400,400" for hour in range(1, 7))
    (fault,) = (
        files.rename("West", "B1").rename("East", "B2").write("load", f"hour,B1,B2 {rows}").faults()
    )
    assert "both areas and buses" in fault.cause


def test_unusual_but_sound_values_pass(files):
    files.put("units", 2, "no_load_cost", "-50").put("units", 2, "min_up_h", "99.5")
    files.put("lines", 2, "reactance_pu", "-0.01").put("wind", 2, "W1", "300.05")
    files["lines"].append(["parallel", *files["lines"][2][1:]])
    assert len(files.read().lines) == 9


def test_all_faults_come_at_once_with_the_rows_that_the_user_sees(files):
    files.put("units", 3, "energy_cost", "x").put("units", 3, "bus", "nowhere")
    files.put("lines", 4, "reactance_pu", "0").put("settings", 3, "value", "fifty")
    files["units"].insert(1, [])
    assert [*map(place, files.faults())] == [
        ("units", 4, "energy_cost"),
        ("units", 4, "bus"),
        ("lines", 4, "reactance_pu"),
        ("settings", 3, "value"),
    ]


def test_a_long_run_of_one_fault_is_counted_not_listed(files):
    for row in range(2, 62):
        files.put("wind", row, "W1", "n/a")
    faults = files.faults()
    assert len(faults) == 21
    assert "40 more" in faults[-1].cause


def test_an_error_reads_well_and_crosses_between_processes():
    error = CaseError(
        [Fault("units", 2, "bus", "is blank"), Fault("load", None, None, "is missing")]
    )
    assert (
        str(pickle.loads(pickle.dumps(error)))
        == "units, row 2, column bus: is blank\nload: is missing"
    )

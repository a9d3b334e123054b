"""Files as people save them give the same case as clean ones, and say what was interpreted."""

import re

import pytest

from engine.case import CaseError, case_bytes, read_cells, read_files, read_series

UNITS = "unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nCoal,400,5,25,60\n"
LOAD = "hour,total\n1,310\n2,380\n"


def read(encoding="utf-8", **tables):
    texts = {"units": UNITS, "load": LOAD} | tables
    return read_files({f"{name}.csv": text.encode(encoding) for name, text in texts.items()})


def refused(cause, **tables):
    with pytest.raises(CaseError, match=re.escape(cause)):
        read(**tables)


def noted(case, words):
    return any(words in note for note in case.notes)


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_our_own_files_need_no_notes(files, kind):
    case = files.rename("W1", "North (kW)").rename("W2", "Time").rename("G6", "Total").read()
    assert case.notes == read_files({f"case.{kind}": case_bytes(case, kind)}).notes == ()


@pytest.mark.parametrize(
    ("encoding", "name", "note"),
    [
        ("utf-16", "Mühle", "UTF-16"),
        ("utf-16-le", "Mühle", "UTF-16"),
        ("utf-16-be", "火电", "UTF-16"),
        ("utf-32", "Mühle", "UTF-32"),
        ("cp1252", "Mühle Süd", "Windows-1252"),
        ("cp1252", "Größe", "Windows-1252"),
        ("cp1252", "Peña – São João", "Windows-1252"),
        ("cp1250", "Bełchatów Łódź", "Windows-1250"),
        ("cp1251", "Сургутская ГРЭС", "Windows-1251"),
        ("gbk", "华能电厂1号机组", "GBK"),
        ("gbk", "火电", "GBK"),
        ("big5", "台中電廠", "Big5"),
        ("cp932", "横浜火力発電所", "Shift JIS"),
        ("cp949", "당진화력 1호기", "as Windows-949"),
        ("gbk", "葛洲坝 白鹤滩", "as GBK"),
        ("gbk", "达坂城风电", "as GBK"),
    ],
)
def test_encodings(encoding, name, note):
    case = read(encoding, units=UNITS.replace("Coal", name))
    assert list(case.units.index) == [name]
    assert noted(case, note)


def test_a_rival_code_page_is_named():
    assert noted(read("cp1250", units=UNITS.replace("Coal", "Počerady")), "would give 'Počerady'")


def test_a_stray_byte_in_utf8_is_not_taken_for_a_code_page():
    units = UNITS.replace("Coal", "Mühle").encode() + b"G\x81,400,5,25,60\n"
    with pytest.raises(CaseError, match=r"units\.csv, row 3: .* save it as CSV UTF-8"):
        read_files({"units.csv": units, "load.csv": LOAD.encode()})


@pytest.mark.parametrize(
    ("load", "note"),
    [
        ("sep=;\r\nhour;total\r\n1;1310.5\r\n2;1380\r\n", "semicolons"),
        ("hour\ttotal\n1\t1310,5\n2\t1380\n", "decimal comma"),
        ("hour;total\n1;1.310,5\n2;1.380\n", "thousands"),
        ("hour;total\n1;1\u202f310,5\n2;1 380\n", "thousands"),
        ("hour;total\n1;1'310.5\n2;1'380\n", "thousands"),
        ('hour, total\n1, "1,310.5"\n2, "1,380"\n', "thousands"),
        ("Hour;Load, MW\n1;1310,5\n2;1380,0\n", "'Load, MW' as total"),
        ("Forecast, final; Monday\nYear,2026\n\nhour,total\n1,1310.5\n2,1380\n", "rows 1, 2 are"),
        (",,,\n,HOUR,,Total\n,2,,1380\n,,,\n,1,,1310.5\n", "'HOUR' as hour"),
        ("hour,Total (kW)\n1,1310500\n2,1380000\n", "kW are multiplied by 0.001"),
        ("hour,demand_gw\n1,1.3105\n2,1.38\n", "multiplied by 1000"),
        ("Load in GW\nhour,total\n1,1.3105\n2,1.38\n", "multiplied by 1000"),
        ("hour,total\nh,GW\n1,1.3105\n2,1.38\n", "row 2 gives the units"),
        ("hour,total\n1,1310.5 MW\n2,1.38 GW\n", "cells state units"),
        ("# Monday\nhour,total\n1,1310.5\n2,1380\nSource: EMS\n", "row 5 is passed over"),
        ("hour,total\n1,1310.5\n2,1380\nTotal,2690.5\n", "sums the rows"),
        (",hour,total\n0,1,1310.5\n1,2,1380\n", "only numbers the rows"),
        ("hour,total,_remark\n1,1310.5,cold\n2,1380\n", "'_remark' is passed over"),
        ("hour,total,Remarks\n-,-,\n1,1310.5,cold\n2,1380,\n", "'Remarks' is passed over"),
        ("hour,1,2\ntotal,1310.5,1380\n", "hours run across"),
    ],
)
def test_forms_of_one_load(load, note):
    case = read(load=load)
    assert case.load.total.to_dict() == {1: 1310.5, 2: 1380}
    assert noted(case, note)


def test_headings_as_people_write_them():
    case = read(
        units="Name,Capacity (MW),Pmin [kW],Inertia (s),Marginal cost (€/kWh),Reserve max,"
        "Ramp up (MW/min),Min up time (min),Must run?\nCoal,400,80000,5,0.025,60,2,90,Yes\n"
    )
    expected = {"p_max_mw": 400, "p_min_mw": 80, "inertia_s": 5, "energy_cost": 25}
    expected |= {"reserve_max_mw": 60, "ramp_up_mw_h": 120, "min_up_h": 1.5, "must_run": True}
    assert case.units.loc["Coal", list(expected)].to_dict() == expected


def test_series_headings_match_names_in_any_case_and_with_units(files, assert_same):
    expected = files.read()
    files["wind"][0] = ["Scenario", "Time", "w1", "W2 (MW)", "W3_mw"]
    assert_same(files.read(), expected)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("p_max_mw", "Capacity (MVA)", "is given in 'MVA', but must be in MW"),
        ("p_max_mw", "p_max_mw (kW)", "state one unit"),
        ("inertia_s", "inertia_mws", "must be in s"),
        ("energy_cost", "Energy cost (k$/MWh)", "must be per MWh"),
        ("energy_cost", "enrgy_cost", "did you mean 'energy_cost'?"),
        ("inertia_s", "Capacity", "appears twice"),
        ("400", "40%", "row 2, column p_max_mw: '40%' is in the wrong unit"),
        ("unit,", "All power in kW\nunit,", "state one unit"),
        ("unit,", "Gas,200,6,45,50\nunit,", "units, row 1"),
    ],
)
def test_what_disagrees_is_never_ignored(old, new, cause):
    refused(cause, units=UNITS.replace(old, new))


def test_costs_share_one_currency():
    units = UNITS.replace("energy_cost", "Energy cost ($/MWh),Startup cost (EUR)")
    refused("convert them to one currency", units=units.replace("25", "25,900"))


@pytest.mark.parametrize("load", ["hour;total\n1;1.310\n2;980\n", 'hour,total\n1,"1,310"\n2,980\n'])
def test_a_number_that_fits_both_marks_is_refused(load):
    refused("could be 1.310 or 1310", load=load)


@pytest.mark.parametrize(("inertia", "load"), [("5,5", 1310), ("5.5", 1.31)])
def test_files_saved_alike_settle_the_mark(inertia, load):
    units = UNITS.replace(",", ";").replace(";5;", f";{inertia};")
    case = read(units=units, load="hour;total\n1;1.310\n")
    assert case.load.total[1] == load
    assert noted(case, "of the other tables")


def test_percentages_are_shares(files, assert_same):
    expected = files.read()
    for row in files["scenarios"][1:]:
        row[1] = f"{float(row[1]) * 100:g} %"
    assert_same(files.read(), expected)
    case = read(hours="hour,Confidence (%)\n1,99.9\n2,95%\n")
    assert case.hours.confidence.tolist() == [0.999, 0.95]


def test_settings_in_a_file_and_as_changes():
    changes = {"CONFIDENCE": "97,5%", "Virtual Inertia": "No", "Dead band (mHz)": "20"}
    changes |= {"Risk-Scope": "Hour", "name": "1,5", "nadir_limit_hz": "0,9 Hz"}
    rows = "".join(f"{name};{value}\n" for name, value in changes.items())
    settings = read(settings=f"Setting;Value\n{rows}").settings
    assert settings == read().with_settings(**changes).settings
    assert (settings.confidence, settings.deadband_hz, settings.nadir_limit_hz) == (
        0.975,
        0.02,
        0.9,
    )
    assert (settings.virtual_inertia, settings.risk_scope, settings.name) == (False, "hour", "1,5")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Confidense,0.9", "did you mean 'confidence'?"),
        ("confidence,95", "write 95%"),
        ("confidence,0.9\nConfidence,0.8", "repeats the setting"),
        ("Nadir limit (%),1", "must be in Hz"),
        ('shed_cost,"10,000"', "could be 10.000 or 10000"),
    ],
)
def test_faulty_settings(rows, cause):
    refused(cause, settings=f"setting,value\n{rows}\n")


def test_a_loose_series():
    data = "Forecast\nTime;North (kW)\n00:30;2500,5\n00:00;1000\n".encode("utf-16")
    frame, notes = read_series("_today.csv", data, "wind")
    assert frame.to_dict() == {"North": {1: 1, 2: 2.5005}}
    assert frame.attrs["step_minutes"] == 30
    assert "In _today.csv, numbers have a decimal comma." in notes
    with pytest.raises(CaseError, match=r"load\.csv, column hour: has no row for hour 2"):
        read_series("load.csv", b"hour,total\n1,5\n3,5\n")


def test_loose_cells():
    frame, _ = read_cells("history.csv", b"History\nfarm;bus;MW\nNA;007;1.200,5\nB;7;3\n")
    assert frame.to_dict() == {
        "farm": {3: "NA", 4: "B"},
        "bus": {3: "007", 4: "7"},
        "MW": {3: 1200.5, 4: 3},
    }

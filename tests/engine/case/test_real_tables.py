"""Stores, links, products, offers, groups and single hours are read and checked as the rest is."""

import pandas as pd
import pytest

from engine.case import CaseError, case_bytes, read_files, replace_tables
from engine.case.edits import Edits, apply_edits
from engine.case.operators import OPERATORS, PRESET_SETTINGS
from engine.case.products import preset_notes
from engine.case.schema import TABLES
from engine.system import System
from inertia_desk.commands.shared import solver_flags
from tests.support.cases import FOLDER, small

FILES = {file.name: file.read_text(encoding="utf-8") for file in (FOLDER / "island_a").iterdir()}
CASE = small("island_a")


def read(**texts):
    files = FILES | {f"{table}.csv": text for table, text in texts.items()}
    return read_files({name: text.encode() for name, text in files.items() if text})


def with_cell(table, row, column, value):
    header, *rows = (line.split(",") for line in FILES[f"{table}.csv"].splitlines())
    rows[row - 2][header.index(column)] = value
    return read(**{table: "\n".join(map(",".join, [header, *rows]))})


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "cause"),
    [
        ("storage", 2, "initial_mwh", "121", "more than Battery holds when full"),
        ("storage", 2, "final_mwh", "121", "more than Battery holds when full"),
        ("storage", 2, "charge_efficiency", "94", "at most 1"),
        ("storage", 2, "bus", "", "needs a bus"),
        ("links", 2, "min_mw", "181", "the least flow of Import, 181 MW, is above its greatest"),
        ("links", 3, "from_bus", "B5", "to itself"),
        ("links", 2, "to_bus", "B66", "did you mean 'B6'?"),
        ("link_hours", 2, "hour", "6", "past the load table's last hour"),
        ("products", 2, "trigger_hz", "49.8", "for 49.8 Hz write 0.2"),
        ("products", 2, "trigger_hz", "0.01", "between the dead band (0.015 Hz) and the QSS"),
        ("products", 3, "product", "Primary", "the settings deadband_hz, delivery_s"),
        ("products", 2, "delivery_s", "0", "above 0"),
        ("offers", 4, "product", "Fats", "did you mean 'Fast'?"),
        ("offers", 4, "provider", "Batery", "did you mean 'Battery'?"),
        ("offers", 4, "provider", "Cable", "joins two buses of this system"),
        ("offers", 5, "product", "primary", "through reserve_max_mw and reserve_cost"),
        ("offers", 4, "product", "primary", "repeats the provider and product of row 2"),
        ("groups", 2, "min_running", "4", "puts 3 in 'East'"),
        ("units", 2, "group", "Eats", "did you mean 'East'?"),
        ("unit_hours", 2, "unit", "G11", "did you mean 'G1'?"),
        ("line_hours", 2, "limit_mw", "-1", "at least 0"),
    ],
)
def test_one_wrong_cell_gives_one_fault_at_that_cell(table, row, column, value, cause):
    with pytest.raises(CaseError) as refused:
        with_cell(table, row, column, value)
    (fault,) = refused.value.faults
    assert (fault.table, fault.row, fault.column) == (table, row, column)
    assert cause in fault.cause


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ({"units": FILES["units.csv"].replace("0.0,200.0", "0.0,")}, "give its rating_mva"),
        ({"link_hours": "link,hour,max_mw\nImport,2,-101"}, "-100 MW, is above its greatest, -101"),
        (
            {"unit_hours": "unit,hour,p_max_mw\nG1,4,0", "unit_status": "unit,hour,on\nG1,4,1"},
            "G1 is off in hour 4, where it must run",
        ),
        ({"links": FILES["links.csv"].replace("Cable", "G2")}, "'G2' is also in the units table"),
        (
            {"settings": FILES["settings.csv"] + "products_off,Slow"},
            "'Slow' is not in the products",
        ),
    ],
)
def test_tables_that_disagree_are_refused(texts, cause):
    with pytest.raises(CaseError) as refused:
        read(**texts)
    assert cause in str(refused.value)


def test_the_new_tables_take_headings_and_units_as_people_write_them():
    text = (
        "Battery;Node;Discharge (kW);Energy [GWh];Charge efficiency (%)\nBattery;B4;90000;0,12;94"
    )
    store = read(storage=text).table("storage").loc["Battery"]
    assert [store.discharge_mw, store.energy_mwh, store.charge_efficiency] == pytest.approx(
        [90, 120, 0.94]
    )


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_a_case_is_written_and_read_back_whole(kind):
    case = CASE.with_settings(operator="ercot", snsp_limit=0.6)
    again = read_files({f"case.{kind}": case_bytes(case, kind)})
    assert again.settings == case.settings
    for name in TABLES.keys() - {"settings"}:
        pd.testing.assert_frame_equal(again.table(name), case.table(name))


def test_a_product_that_is_off_is_as_good_as_absent():
    off = CASE.with_settings(products_off="Demand", qss_limit_hz=0.3)
    assert System(off).products.names == ["primary", "Fast"]
    assert list(off.table("products").index) == ["Fast", "Demand"]
    with pytest.raises(CaseError, match="Demand is triggered at"):
        off.with_settings(products_off="")
    bare = System(CASE.with_settings(products_off="Fast, Demand"))
    assert bare.stores.offers.max_mw.tolist() == [[30]]
    assert bare.need.product.any()


@pytest.mark.parametrize("name", OPERATORS)
def test_a_preset_sets_every_limit_and_loses_nothing(name):
    operator, case = OPERATORS[name], CASE.with_settings(operator=name, confidence=1)
    assert {key: getattr(case.settings, key) for key in PRESET_SETTINGS} == operator.settings
    assert case.settings.confidence == 1
    assert System(case).products.names == ["primary", *operator.products]
    assert CASE.table("offers").index.isin(case.table("offers").index).all()
    assert all(
        case.table("offers").max_mw["Battery", product] == 90 for product in operator.products
    )
    note = preset_notes(case.settings)[0]
    assert operator.source in note
    assert "Unconfirmed: " in note
    # A result records the settings alone, and they are enough to find the same case again.
    assert case_bytes(CASE.with_settings(**case.settings.to_dict()), "zip") == case_bytes(
        case, "zip"
    )


def test_a_setting_overrides_the_preset_and_is_no_longer_marked():
    case = CASE.with_settings(operator="Great Britain", inertia_floor_mws=5000)
    assert (case.settings.inertia_floor_mws, case.settings.disturbance_mw) == (5000, 1800)
    assert "Inertia floor" not in preset_notes(case.settings)[0]
    assert tuple(OPERATORS) == solver_flags.OPERATORS


def test_a_file_may_name_a_preset_and_leave_the_limits_to_it():
    case = read(
        settings="setting,value\noperator,nordic\nnadir_limit_hz,0.9", products="", offers=""
    )
    assert (case.settings.deadband_hz, case.settings.nadir_limit_hz) == (0.1, 0.9)
    assert System(case).products.names == ["primary", "FFR"]
    assert (
        replace_tables(case, products=pd.DataFrame(), offers=pd.DataFrame()).table("products").empty
    )


def test_edits_add_change_and_remove_rows_of_any_table():
    offers, hours = CASE.table("offers").drop(("W1", "Fast")), CASE.table("unit_hours")
    hours.loc[("G1", 4), "p_max_mw"] = 200
    hours.loc[("G4", 2), :] = [None, 100, None]
    tables = {"offers": offers, "unit_hours": hours, "products": CASE.table("products").iloc[:1]}
    version = apply_edits(CASE.with_settings(products_off="Demand"), Edits(tables))
    assert version.changes == [
        "W1's Fast removed",
        "G4 in hour 2 added",
        "G1 in hour 4 p_max_mw 150 → 200",
        "Demand removed",
    ]

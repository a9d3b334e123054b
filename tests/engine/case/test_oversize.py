"""A case that is far too large is refused before its tables are read."""

import io
import re
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest

from engine.case import CaseError, read_case, read_files
from engine.case.files import raw_by_file
from engine.case.reading import delimited, sheets, xlsx

UNITS = "unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nG,100,5,10,20\n"
DAY = "hour,total\n1,50\n"
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
STRINGS = (
    '<Override PartName="/xl/sharedStrings.xml" ContentType="application/'
    'vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/></Types>'
)


def lines(header, row, count):
    return header + "\n" + "".join(f"{row}\n".format(n) for n in range(1, count + 1))


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def workbook(tables):
    """Every cell is shared text, and no sheet states its size."""
    book, strings = openpyxl.Workbook(), {}
    book.remove(book.active)
    for name in tables:
        book.create_sheet(name)
    book.save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def cell(text):
        return f'<c t="s"><v>{strings.setdefault(text[1], len(strings))}</v></c>'

    for number, text in enumerate(tables.values(), 1):
        rows = "".join(f"<row>{re.sub('([^,]+),?', cell, row)}</row>" for row in text.splitlines())
        markup = f"<worksheet {MAIN}><sheetData>{rows}</sheetData></worksheet>"
        parts[f"xl/worksheets/sheet{number}.xml"] = markup
    shared = "".join(f"<si><t>{text}</t></si>" for text in strings)
    parts["xl/sharedStrings.xml"] = f"<sst {MAIN}>{shared}</sst>"
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", STRINGS)
    return zipped(parts)


@pytest.fixture(params=["folder", "zip", "xlsx"])
def read(request, tmp_path):
    def as_case(**tables):
        files = {f"{name}.csv": text for name, text in tables.items()}
        if request.param == "xlsx":
            return read_files({"case.xlsx": workbook(tables)})
        if request.param == "zip":
            return read_files({"case.zip": zipped(files)})
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return read_case(tmp_path)

    return as_case


@pytest.fixture
def parsed(monkeypatch):
    """How many rows have been split into cells, and how many of a workbook's strings decoded."""
    counts = {"rows": 0, "strings": 0}
    as_raw, as_text = xlsx.raw_from_text, sheets.Text.from_tree

    def raw_from_text(name, rows, allowance):
        counts["rows"] += len(rows)
        return as_raw(name, rows, allowance)

    def from_tree(node):
        counts["strings"] += 1
        return as_text(node)

    for module in (delimited, xlsx):
        monkeypatch.setattr(module, "raw_from_text", raw_from_text)
    monkeypatch.setattr(sheets.Text, "from_tree", from_tree)
    monkeypatch.setattr("engine.case.read.CaseTables", lambda *_: pytest.fail("it was typed"))
    return counts


def test_too_many_buses_and_units_are_counted_and_not_read(read, parsed):
    with pytest.raises(CaseError) as refusal:
        read(units=lines("unit", "G{}", 6_500), buses=lines("bus", "B{}", 12_000), load=DAY)
    assert sorted(map(str, refusal.value.faults)) == [
        "buses: the case has about 12,000 buses, and the limit is 10,000",
        "units: the case has about 6,500 units, and the limit is 5,000",
    ]
    assert parsed == {"rows": 0, "strings": 0}


def test_too_many_steps_are_one_fault_from_the_first_rows(read, parsed):
    load, wind = lines("hour,total", "{},50", 20_000), lines("hour,total", "{},9", 20_000)
    with pytest.raises(CaseError, match="20,000 rows run past the limit of 2,000 steps") as refusal:
        read(units=UNITS, load=load, wind=wind)
    assert len(refusal.value.faults) == 1
    assert parsed["rows"] == 2_500
    assert parsed["strings"] < 2_600


def test_hours_beside_dates_are_as_many_steps_as_rows(parsed):
    rows = (f"{date(2030, 1, 1) + timedelta(n // 24)},{n % 24 + 1},50\n" for n in range(24_000))
    load = "date,hour,total\n" + "".join(rows)
    with pytest.raises(CaseError, match="24,000 rows run past the limit of 2,000 steps"):
        read_files({"units.csv": UNITS.encode(), "load.csv": load.encode()})
    assert parsed["rows"] == 2_500


def test_many_scenarios_are_not_many_steps():
    day = "\n".join(f"s{{0}},{hour},50" for hour in range(1, 101))
    load = lines("scenario,hour,total", day, 201)
    case = read_files({"units.csv": UNITS.encode(), "load.csv": load.encode()})
    assert (len(case.scenarios), len(case.hours)) == (201, 100)


def test_blank_rows_are_not_counted(read):
    assert len(read(units=UNITS + "\n" * 7_000, load=DAY).units) == 1


def test_a_year_of_five_minute_rows_is_read_when_it_is_no_case():
    year = lines("time,total", "{},50", 365 * 288).encode()
    [(_, [raw])] = raw_by_file({"load.csv": year}, faults := [])
    assert (len(raw.rows), faults) == (365 * 288 + 1, [])


@pytest.mark.parametrize(
    ("table", "outcome"),
    [("settings", "every setting has its default"), ("lines", "it is passed over")],
)
def test_an_empty_table_is_named(read, table, outcome):
    [note] = read(units=UNITS, load=DAY, **{table: ""}).notes
    assert re.fullmatch(f"The (file '{table}.csv'|sheet '{table}') is empty, so {outcome}.", note)


def test_a_file_of_blanks_is_empty_and_a_spare_sheet_is_not_missed():
    book = workbook({"units": UNITS, "load": DAY, "Sheet3": ""})
    case = read_files({"case.xlsx": book, "settings.csv": b"\xef\xbb\xbf,\r\n"})
    assert case.notes == ("The file 'settings.csv' is empty, so every setting has its default.",)

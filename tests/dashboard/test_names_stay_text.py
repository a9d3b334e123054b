"""A name is never read as markup or as a formula."""

import csv
import html
import io
import json
import re

import openpyxl
import pytest

from dashboard.exports import EXPORTS
from engine import solve
from engine.case import case_bytes, read_files
from engine.review.review import Review
from engine.system import System
from tests.dashboard.test_edge_cases import figures
from tests.support.odd_names import named

MARKUP, FORMULA = "<b>x</b>", "=1+1"


def solved(prefix):
    case = named(prefix, real=True)
    return Review(case, System(case), solve(case, threads=1))


@pytest.fixture(scope="module")
def marked():
    return solved(MARKUP)


@pytest.fixture(scope="module")
def calculating():
    return solved(FORMULA)


def test_figures_escape_names(marked):
    drawn = "".join(json.dumps(figure) for figure in figures(marked, 1))
    assert MARKUP not in drawn
    for name in ("Coal", "Cape", "Hill", "North", "Coast", "gale", "Cell", "Strait", "Quick"):
        assert html.escape(MARKUP) + name in drawn


def test_the_report_escapes_names_and_its_charts_do_so_twice(marked):
    report = EXPORTS["report"].content(marked).decode().partition("</main>")[0]
    assert MARKUP not in report
    assert f"<h1>Day-ahead schedule: {html.escape(MARKUP)}Harbour" in report
    charts = re.findall(r'data-figure="([^"]*)"', report)
    assert charts
    assert all(MARKUP not in html.unescape(chart) for chart in charts)


def test_no_workbook_holds_a_formula(calculating):
    case_book = case_bytes(calculating.case, "xlsx")
    for content in (EXPORTS["xlsx"].content(calculating), case_book):
        book = openpyxl.load_workbook(io.BytesIO(content))
        cells = [cell for sheet in book for row in sheet for cell in row]
        assert "f" not in {cell.data_type for cell in cells}
        names = {
            FORMULA + name for name in ("Coal", "Cape", "Coast", "gale", "Harbour", "Cell", "Quick")
        }
        assert names <= {cell.value for cell in cells}
    assert read_files({"case.xlsx": case_book}).units.equals(calculating.case.units)


def test_the_schedule_as_csv_holds_no_formula(calculating):
    text = EXPORTS["csv"].content(calculating).decode("utf-8-sig")
    cells = {cell for row in csv.reader(io.StringIO(text)) for cell in row}
    assert {f"'{FORMULA}Coal", f"'{FORMULA}Cape"} <= cells
    assert not any(cell.startswith("=") for cell in cells)

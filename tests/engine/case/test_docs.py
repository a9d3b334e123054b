import re
import runpy
from pathlib import Path

from engine.case import read_files

DOCS = Path(__file__).parents[3] / "docs"
PAGE = (DOCS / "reference" / "case-format.md").read_text(encoding="utf-8")


def test_the_page_matches_the_schema():
    current_page = runpy.run_path(str(DOCS / "update_case_format.py"))["current_page"]
    assert current_page() == PAGE, "run `make generated`"


def test_the_example_on_the_page_is_a_case():
    files = re.findall(r"`(\w+\.csv)`\n\n```csv\n(.*?)```", PAGE, re.DOTALL)
    case = read_files({name: text.encode() for name, text in files})
    assert list(case.units.index) == ["Coal", "Gas"]

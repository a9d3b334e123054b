"""The README and the docs, held to the code and to each other."""

import argparse
import inspect
import json
import re
from pathlib import Path

import pytest

import inertia_desk
from engine.case.operators import OPERATORS
from inertia_desk.commands.shared.exit_status import Exit
from inertia_desk.main import parser

ROOT = Path(__file__).parents[2]
PAGES = {
    file.relative_to(ROOT).as_posix(): file.read_text(encoding="utf-8")
    for file in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}
COMMANDS = next(a for a in parser()._actions if isinstance(a, argparse._SubParsersAction)).choices
FENCED = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)
EXAMPLE = re.compile(r"(<!-- needs outside data -->\n)?```python\n(.*?)```", re.DOTALL)


def reference(name):
    return PAGES[f"docs/reference/{name}.md"]


def section(text, heading):
    return text.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


def first_cells(text):
    return " ".join(re.findall(r"^\| (.*?) \|", text, re.MULTILINE))


def links(text):
    prose = re.sub(r"`[^`\n]*`", "", FENCED.sub("", text))
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose) if "://" not in link]


def anchors(file):
    """As GitHub makes them from the headings."""
    text = FENCED.sub("", file.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_is_listed_with_exactly_its_flags_and_choices(command):
    text = section(reference("commands"), command)
    assert text
    if "(#solver-flags)" in text:
        text += section(reference("commands"), "Solver flags")
    actions = COMMANDS[command]._actions
    flags = {flag for action in actions for flag in action.option_strings} - {"-h", "--help"}
    assert set(re.findall(r"--[\w-]+", first_cells(text).replace("---", ""))) == flags
    assert [c for action in actions for c in action.choices or () if f"`{c}`" not in text] == []


def test_every_exit_status_is_listed():
    listed = re.findall(r"\d+", first_cells(section(reference("commands"), "Exit status")))
    assert [*map(int, listed)] == [*Exit]


@pytest.mark.parametrize("page", ["python", "stability"])
def test_every_public_name_is_listed(page):
    assert set(inertia_desk.__all__) - set(re.findall(r"`(\w+)[`(]", reference(page))) == set()


def test_every_keyword_of_solve_is_listed():
    parameters = inspect.signature(inertia_desk.solve).parameters.values()
    keywords = {each.name for each in parameters if each.kind == each.KEYWORD_ONLY}
    assert keywords <= set(re.findall(r"\w+", first_cells(section(reference("python"), "Solving"))))


def test_every_entry_of_a_result_file_is_listed():
    stored = inertia_desk.from_json((ROOT / "tests/fixtures/v1/result.json").read_bytes())
    keys = json.loads(inertia_desk.to_json(stored))
    assert set(keys) <= set(re.findall(r"\w+", first_cells(reference("result-file"))))


@pytest.mark.parametrize("page", PAGES)
def test_every_link_resolves(page):
    broken = []
    for link in links(PAGES[page]):
        path, _, anchor = link.partition("#")
        file = (ROOT / page).parent / path if path else ROOT / page
        if not file.exists() or (anchor and anchor not in anchors(file)):
            broken.append(link)
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES) - set(links(PAGES["README.md"])) == {"README.md"}


@pytest.mark.parametrize("page", [p for p in PAGES if "from inertia_desk import" in PAGES[p]])
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    """A page's examples run in turn. Of one that needs outside data, only the imports do."""
    monkeypatch.chdir(tmp_path)
    names = {}
    for needs_data, code in EXAMPLE.findall(PAGES[page]):
        exec(code.partition("\n\n")[0] if needs_data else code, names)
    assert names.keys() & set(inertia_desk.__all__)


def test_examples_for_users_import_only_the_public_package():
    private = re.compile(r"^(from|import) (engine|dashboard|inertia_desk\.)", re.MULTILINE)
    assert [page for page in PAGES if private.search(PAGES[page])] in ([], ["docs/development.md"])


def test_the_presets_are_listed_with_their_figures_and_marks():
    page = (Path(__file__).parents[2] / "docs/guides/real-systems.md").read_text(encoding="utf-8")
    rows = {
        cells[0].strip("`"): cells[1:]
        for cells in (line[2:-2].split(" | ") for line in page.splitlines())
    }
    for place, operator in enumerate(OPERATORS.values()):
        for name, value in operator.limits.items():
            mark = "\\*" * (name in operator.unconfirmed) + "†" * (name in operator.assumed)
            assert rows[name][place] == (f"{value:,g}" if value else "–") + mark
        assert operator.source[1:] in page

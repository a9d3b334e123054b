"""A large network: ACTIVSg2000, with and without every trip and line outage secured."""

from __future__ import annotations

from pathlib import Path

from benchmarks.cases import REFERENCE
from benchmarks.table import RUN_COLUMNS, print_table, run_cells
from benchmarks.trial import Trial, measure
from engine import write_case
from engine.importers import Extras, import_source
from engine.importers.importing import read_file

_SETTINGS = {"nominal_hz": 60, "disturbance_mw": 2750, "rocof_limit_hz_s": 1, "nadir_limit_hz": 0.7}
_SECURED = {
    "the stated loss": {},
    "and every trip and line outage": {"secure_trips": True, "secure_line_outages": True},
}


def texas(quick: bool, scratch: Path) -> None:
    """2,000 buses and 3,206 lines, through the MATPOWER importer."""
    source = REFERENCE / "data" / "matpower" / "case_ACTIVSg2000.m"
    tables = {
        name: REFERENCE / "cases" / "texas_tables" / f"{name}.csv" for name in ("load", "wind")
    }
    if absent := [path for path in (source, *tables.values()) if not path.is_file()]:
        print(f"\ntexas is skipped: {absent[0]} is absent")
        return
    extras = Extras(tables={name: read_file(path) for name, path in tables.items()})
    write_case(import_source(source, extras).case, scratch / "texas")
    cap = 30 if quick else 300

    def row(secured: str) -> list[str]:
        options = {"gap": 0.01, "time_limit": cap}
        trial = Trial(str(scratch / "texas"), options, _SETTINGS | _SECURED[secured])
        return [secured, *run_cells(measure(trial))]

    print_table(
        f"ACTIVSg2000 at a 1% gap, capped at {cap} s",
        ("secured", *RUN_COLUMNS),
        map(row, list(_SECURED)[: 1 if quick else None]),
    )

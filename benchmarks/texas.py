"""A large network: ACTIVSg2000, with and without every trip and line outage secured."""

from __future__ import annotations

from pathlib import Path

from benchmarks.cases import REFERENCE
from benchmarks.commands import compare, solved
from benchmarks.release import CHECKOUT, RELEASE, command, released
from benchmarks.table import RUN_COLUMNS, print_table, run_cells
from benchmarks.trial import Trial, measure

_SETTINGS = {"nominal_hz": 60, "disturbance_mw": 2750, "rocof_limit_hz_s": 1, "nadir_limit_hz": 0.7}
_SECURED = {"secure_trips": True, "secure_line_outages": True}


def texas(quick: bool, scratch: Path) -> None:
    """2,000 buses and 3,206 lines, through the MATPOWER importer."""
    source = REFERENCE / "data" / "matpower" / "case_ACTIVSg2000.m"
    tables = {
        name: REFERENCE / "cases" / "texas_tables" / f"{name}.csv" for name in ("load", "wind")
    }
    if absent := [path for path in (source, *tables.values()) if not path.is_file()]:
        print(f"\ntexas is skipped: {absent[0]} is absent")
        return
    if not (old := released(scratch)):
        return
    case, flags = scratch / "texas", [f"--set={name}={value}" for name, value in _SETTINGS.items()]
    command(old, "import", source, *(f"--{n}={path}" for n, path in tables.items()), "--out", case)
    theirs, ours = (solved(tree, case, 300, *flags) for tree in (old, CHECKOUT))
    compare("ACTIVSg2000", RELEASE, iter([("the stated loss", theirs, ours)]))
    if not quick:
        trial = Trial(str(case), {"gap": 0.01, "time_limit": 300}, _SETTINGS | _SECURED)
        print_table("With every trip and line outage", RUN_COLUMNS, [run_cells(measure(trial))])

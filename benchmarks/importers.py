"""Imported cases: days of RTS-GMLC beside the last release, and pglib-uc beside Egret."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from benchmarks.cases import REFERENCE
from benchmarks.commands import GAP, Outcome, compare, solved
from benchmarks.release import CHECKOUT, RELEASE, command, released
from benchmarks.table import print_table
from benchmarks.trial import Trial, measure
from engine import write_case
from engine.importers import Extras, import_source
from engine.options import cores

_DAYS = [f"2020-{month:02}-{day:02}" for month in range(1, 13) for day in (1, 15)]
_PGLIB = Path(os.environ.get("PGLIB_UC") or REFERENCE / "data" / "pglib-uc")
_FLEETS = {"ca": "2014-09-01_reserves_3", "ferc": "2015-01-01_lw"}


def rts_days(quick: bool, scratch: Path) -> None:
    """The 1st and the 15th of every month: as the last release imports them, and as we do."""
    source = REFERENCE / "data" / "rts-gmlc"
    if not source.is_dir():
        print(f"\nrts-days is skipped: {source} is absent")
        return
    days = _DAYS[::8] if quick else _DAYS
    if old := released(scratch):

        def pairs() -> Iterator[tuple[str, Outcome, Outcome]]:
            for day in days:
                command(old, "import", source, "--date", day, "--out", case := scratch / day)
                yield day, solved(old, case, 20), solved(CHECKOUT, case, 60)

        compare("Days of RTS-GMLC with 100 scenarios", RELEASE, pairs())

    def whole() -> Iterator[list[object]]:
        for day in days:
            case = scratch / f"whole-{day}"
            write_case(import_source(source, Extras(date.fromisoformat(day))).case, case)
            yield [day, solved(CHECKOUT, case, 60)]

    print_table("With their cost curves, battery and DC link", ("day", "now, s"), whole())


def pglib(quick: bool, scratch: Path) -> None:
    """From the JSON file to a schedule. EGRET_PYTHON may name an interpreter that has Egret."""
    python = os.environ.get("EGRET_PYTHON", sys.executable)
    instances = sorted([*_PGLIB.glob("2020-*.json"), *_PGLIB.glob("rts_gmlc/*.json")])
    trial = subprocess.run([python, "-c", "import egret.models"], capture_output=True, check=False)
    if trial.returncode or not instances:
        print(f"\npglib is skipped: it needs Egret (see EGRET_PYTHON), and instances in {_PGLIB}")
        return
    pairs = (
        (each.stem, _egret(python, each, 45), _imported(CHECKOUT, each, 45, scratch))
        for each in (instances[::3] if quick else instances)
    )
    compare("pglib-uc rts_gmlc, with the import", "Egret", pairs)


def fleets(quick: bool, scratch: Path) -> None:
    """pglib-uc's large fleets, beside the last release."""
    files = {name: _PGLIB / name / f"{stem}.json" for name, stem in _FLEETS.items()}
    if not all(map(Path.is_file, files.values())):
        print(f"\nfleets is skipped: set PGLIB_UC to a folder that has {' and '.join(files)}")
    elif old := released(scratch):
        pairs = (
            (name, _imported(old, file, 90, scratch), _imported(CHECKOUT, file, 300, scratch))
            for name, file in list(files.items())[: 1 if quick else None]
        )
        compare("pglib-uc's large fleets, with the import", RELEASE, pairs)
        last = measure(Trial(str(scratch / "pglib"), {"gap": GAP, "time_limit": 300}))
        print(f"\nThe last of them takes {last.peak_mb:,.0f} MB.")


def _imported(tree: Path, instance: Path, cap: int, scratch: Path) -> Outcome:
    shutil.rmtree(case := scratch / "pglib", ignore_errors=True)
    seconds, _ = command(tree, "import", instance, "--out", case)
    return solved(tree, case, cap, before_s=seconds)


def _egret(python: str, instance: Path, cap: int) -> Outcome:
    line = [python, "-m", "benchmarks.egret_trial", *map(str, (instance, GAP, cap, cores()))]
    began = time.perf_counter()
    done = subprocess.run(line, capture_output=True, text=True, check=True, cwd=CHECKOUT)
    found = json.loads(done.stdout.splitlines()[-1])
    return Outcome(time.perf_counter() - began, found["cost"], found["bound"], found["capped"])

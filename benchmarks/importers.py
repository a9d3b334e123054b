"""Imported cases: days of RTS-GMLC beside the last release, and pglib-uc beside Egret."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.cases import REFERENCE
from benchmarks.release import CHECKOUT, RELEASE, command, released
from benchmarks.table import print_table
from engine.options import cores

_GAP = 0.01
_DAYS = [f"2020-{month:02}-{day:02}" for month in range(1, 13) for day in (1, 15)]
_PGLIB = Path(os.environ.get("PGLIB_UC") or REFERENCE / "data" / "pglib-uc")
_FLEETS = {"ca": "2014-09-01_reserves_3", "ferc": "2015-01-01_lw"}


@dataclass(frozen=True)
class _Outcome:
    seconds: float
    cost: float | None
    bound: float | None
    capped: bool

    def __str__(self) -> str:
        if not self.capped:
            return f"{self.seconds:.1f}"
        left = (
            f"{1 - self.bound / self.cost:.1%} left" if self.cost and self.bound else "no schedule"
        )
        return f"{self.seconds:.1f} (cap, {left})"


def rts_days(quick: bool, scratch: Path) -> None:
    """The 1st and the 15th of every month, as the last release imports them."""
    source = REFERENCE / "data" / "rts-gmlc"
    if not source.is_dir():
        print(f"\nrts-days is skipped: {source} is absent")
    elif old := released(scratch):

        def pairs() -> Iterator[tuple[str, _Outcome, _Outcome]]:
            for day in _DAYS[::8] if quick else _DAYS:
                command(old, "import", source, "--date", day, "--out", case := scratch / day)
                yield day, _solve(old, case, 25), _solve(CHECKOUT, case, 60)

        _compare("Days of RTS-GMLC with 100 scenarios", RELEASE, pairs())


def pglib(quick: bool, scratch: Path) -> None:
    """From the JSON file to a schedule. EGRET_PYTHON may name an interpreter that has Egret."""
    python = os.environ.get("EGRET_PYTHON", sys.executable)
    instances = sorted([*_PGLIB.glob("2020-*.json"), *_PGLIB.glob("rts_gmlc/*.json")])
    trial = subprocess.run([python, "-c", "import egret.models"], capture_output=True, check=False)
    if trial.returncode or not instances:
        print(f"\npglib is skipped: it needs Egret (see EGRET_PYTHON), and instances in {_PGLIB}")
        return
    cap = 45 if quick else 120
    pairs = (
        (each.stem, _egret(python, each, cap), _imported(CHECKOUT, each, cap, scratch))
        for each in (instances[::3] if quick else instances)
    )
    _compare("pglib-uc rts_gmlc, with the import", "Egret", pairs)


def fleets(quick: bool, scratch: Path) -> None:
    """pglib-uc's large fleets, beside the last release."""
    files = {name: _PGLIB / name / f"{stem}.json" for name, stem in _FLEETS.items()}
    if not all(map(Path.is_file, files.values())):
        print(f"\nfleets is skipped: set PGLIB_UC to a folder that has {' and '.join(files)}")
    elif old := released(scratch):
        pairs = (
            (name, _imported(old, file, 300, scratch), _imported(CHECKOUT, file, 300, scratch))
            for name, file in list(files.items())[: 1 if quick else None]
        )
        _compare("pglib-uc's large fleets, with the import", RELEASE, pairs)


def _compare(title: str, other: str, pairs: Iterator[tuple[str, _Outcome, _Outcome]]) -> None:
    gains: list[float] = []

    def rows() -> Iterator[list[object]]:
        for name, theirs, ours in pairs:
            gains.append(theirs.seconds / ours.seconds)
            sign = "?" if theirs.capped and ours.capped else ">" * theirs.capped + "<" * ours.capped
            yield [name, theirs, ours, f"{sign} {gains[-1]:.1f}×".strip()]

    print_table(f"{title}: whole commands to 1%", ("case", f"{other}, s", "now, s", "gain"), rows())
    print(f"\nThe median gain is {median(gains):.1f}×, with each cap taken as the time.")


def _solve(tree: Path, case: Path, cap: int, before_s: float = 0.0) -> _Outcome:
    seconds, text = command(tree, "solve", case, "--gap", _GAP, "--time-limit", cap, "--json", "-")
    result = json.loads(text)
    cost, capped = (result["cost"] or {}).get("total"), result["status"] == "time_limit"
    return _Outcome(before_s + seconds, cost, result["lower_bound"], capped)


def _imported(tree: Path, instance: Path, cap: int, scratch: Path) -> _Outcome:
    seconds, _ = command(tree, "import", instance, "--out", scratch / "pglib", "--force")
    return _solve(tree, scratch / "pglib", cap, seconds)


def _egret(python: str, instance: Path, cap: int) -> _Outcome:
    line = [python, "-m", "benchmarks.egret_trial", *map(str, (instance, _GAP, cap, cores()))]
    began = time.perf_counter()
    done = subprocess.run(line, capture_output=True, text=True, check=True, cwd=CHECKOUT)
    found = json.loads(done.stdout.splitlines()[-1])
    return _Outcome(time.perf_counter() - began, found["cost"], found["bound"], found["capped"])

"""Imported cases: pglib-uc beside Egret, and more days of RTS-GMLC."""

from __future__ import annotations

import datetime as dt
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.cases import REFERENCE
from benchmarks.table import RUN_COLUMNS, print_table, run_cells
from benchmarks.trial import Trial, measure
from engine import write_case
from engine.importers import Extras, import_source
from engine.options import cores

_ROOT = Path(__file__).parents[1]
_DAYS = ("2020-03-15", "2020-05-20", "2020-08-26", "2020-10-14")


def pglib(quick: bool, scratch: Path) -> None:
    """From the JSON file to a schedule. EGRET_PYTHON may name an interpreter that has Egret."""
    instance = REFERENCE / "data" / "pglib-uc" / "2020-07-06.json"
    if not instance.is_file():
        print(f"\npglib is skipped: {instance} is absent")
        return
    python = os.environ.get("EGRET_PYTHON", sys.executable)
    trial = subprocess.run([python, "-c", "import egret.models"], capture_output=True, check=False)
    if trial.returncode:
        print("\nEgret is skipped: pip install gridx-egret, or set EGRET_PYTHON")
    cap = 20 if quick else 60

    def rows() -> Iterator[list[object]]:
        for gap in (0.01,) if quick else (0.01, 0.001):
            yield [f"{gap:.1%}", *_ours(instance, gap, cap, scratch)]
            if not trial.returncode:
                yield [f"{gap:.1%}", *_egret(python, instance, gap, cap)]

    print_table(
        f"pglib-uc {instance.stem}, whole processes with the import, capped at {cap} s",
        ("gap asked", "tool", "time, s", "gap", "cost", "lower bound"),
        rows(),
    )


def rts_days(quick: bool, scratch: Path) -> None:
    """A day of each season through the importer, with its 100 scenarios."""
    source = REFERENCE / "data" / "rts-gmlc"
    if not source.is_dir():
        print(f"\nrts-days is skipped: {source} is absent")
        return
    cap = 20 if quick else 60

    def row(day: str) -> list[str]:
        write_case(import_source(source, Extras(dt.date.fromisoformat(day))).case, scratch / day)
        trial = Trial(str(scratch / day), {"gap": 0.01, "time_limit": cap})
        return [day, *run_cells(measure(trial))]

    print_table(
        f"Imported days of RTS-GMLC at a 1% gap, capped at {cap} s",
        ("date", *RUN_COLUMNS),
        map(row, _DAYS[:1] if quick else _DAYS),
    )


def _ours(instance: Path, gap: float, cap: int, scratch: Path) -> list[str]:
    desk, case = [sys.executable, "-m", "inertia_desk"], scratch / "pglib"
    import_s, _ = _timed([*desk, "import", instance, "--out", case, "--force"])
    solve_s, text = _timed([*desk, "solve", case, "--gap", gap, "--time-limit", cap, "--json", "-"])
    result = json.loads(text)
    cost, capped = (result["cost"] or {}).get("total"), result["status"] == "time_limit"
    return _cells("Inertia Desk", import_s + solve_s, capped, cost, result["lower_bound"])


def _egret(python: str, instance: Path, gap: float, cap: int) -> list[str]:
    seconds, text = _timed([python, "-m", "benchmarks.egret_trial", instance, gap, cap, cores()])
    found = json.loads(text.splitlines()[-1])
    return _cells(found["versions"], seconds, found["capped"], found["cost"], found["bound"])


def _timed(command: list[object]) -> tuple[float, str]:
    began = time.perf_counter()
    done = subprocess.run(
        [*map(str, command)], capture_output=True, text=True, check=False, cwd=_ROOT
    )
    if not done.stdout or "Traceback" in done.stderr:
        raise RuntimeError(done.stderr)
    return time.perf_counter() - began, done.stdout


def _cells(tool: str, seconds: float, capped: bool, cost: float | None, bound: float) -> list[str]:
    taken = f"{seconds:.1f}{' (cap)' if capped else ''}"
    if cost is None:
        return [tool, taken, "–", "no schedule", "–"]
    return [tool, taken, f"{1 - bound / cost:.2%}", f"{cost:,.0f}", f"{bound:,.0f}"]

"""The whole command against the last release's, taking turns on the same machine."""

from __future__ import annotations

import io
import os
import subprocess
import sys
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.cases import paper_scale, reference
from benchmarks.table import print_table

RELEASE = "966ac02"
CHECKOUT = Path(__file__).resolve().parents[1]


def released(scratch: Path) -> Path | None:
    """The last release's source, if this checkout has that commit."""
    archive = ["git", "archive", "--format=zip", RELEASE]
    done = subprocess.run(archive, cwd=CHECKOUT, capture_output=True, check=False)
    if done.returncode:
        print(f"\nThe comparison with {RELEASE} is left out: this checkout lacks that commit.")
        return None
    zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(tree := scratch / RELEASE)
    for each in (tree, CHECKOUT):
        command(each, "solve", "teaching")  # compiles the modules
    return tree


def against_release(quick: bool, scratch: Path) -> None:
    """Each case by both, several times, as two threads race and times vary."""
    if not (old := released(scratch)):
        return
    paper, turns = paper_scale(), 1 if quick else 3
    cases = {
        "three_areas, 1%": ["three_areas"],
        "paper's size, 100 scenarios, 0.5%": [paper, "--gap=0.005"],
        **{f"{name}, 1%": [case] for name in ("rts_day", "rts_hard") if (case := reference(name))},
    }

    def rows() -> Iterator[list[object]]:
        for label, words in cases.items():
            pairs = [
                [command(t, "solve", *words)[0] for t in (old, CHECKOUT)] for _ in range(turns)
            ]
            then, now = zip(*pairs, strict=True)
            yield [label, _spread(then), _spread(now), f"{median(now) / median(then):.2f}"]

    columns = ("case", f"{RELEASE}, s", "now, s", "ratio")
    print_table(f"Against the last release: the median of {turns}, and the range", columns, rows())


def command(tree: Path, *words: object) -> tuple[float, str]:
    """The seconds that one of that tree's commands takes, and what it prints."""
    line = [sys.executable, "-m", "inertia_desk", *map(str, words)]
    began, environment = time.perf_counter(), os.environ | {"PYTHONPATH": str(tree)}
    done = subprocess.run(
        line, cwd=tree, env=environment, capture_output=True, text=True, check=False
    )
    if not done.stdout or "Traceback" in done.stderr:
        raise RuntimeError(done.stderr)
    return time.perf_counter() - began, done.stdout


def _spread(seconds: tuple[float, ...]) -> str:
    return f"{median(seconds):.1f} ({min(seconds):.1f} to {max(seconds):.1f})"

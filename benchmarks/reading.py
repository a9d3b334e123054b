"""How reading grows with the file: the paper's size, and ten times its scenarios."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.cases import with_scenarios
from benchmarks.table import print_table
from engine import read_case, write_case

_CASE = "large_grid"
_SCENARIOS = 100
_FORMS = {"CSV folder": "", "zip": ".zip", "workbook": ".xlsx"}
# A small case is read first, so that loading the libraries is in neither figure.
_READ = """
import sys, time
from benchmarks.trial import peak_mb
from engine import read_case

read_case(sys.argv[1])
before, began = peak_mb(), time.perf_counter()
read_case(sys.argv[2])
print(time.perf_counter() - began, peak_mb(), peak_mb() - before)
"""


def reading(quick: bool, scratch: Path) -> None:
    """Read and check each form of a case, in a process of its own."""
    repeats = 1 if quick else 3
    print_table(
        f"Reading {_CASE}, with {_SCENARIOS} and {10 * _SCENARIOS:,} scenarios (best of {repeats})",
        ("form", "size", "file MB", "time, s", "peak MB", "of which reading"),
        _rows(scratch / "reading", repeats),
    )


def _rows(folder: Path, repeats: int) -> Iterator[list[str]]:
    cases = {
        scale: read_case(with_scenarios(_CASE, scale * _SCENARIOS, folder / f"source{scale}"))
        for scale in (1, 10)
    }
    for form, suffix in _FORMS.items():
        small = folder / f"small{suffix}"
        write_case(read_case("teaching"), small)
        for scale, case in cases.items():
            path = folder / f"case{scale}{suffix}"
            write_case(case, path)
            size = sum(file.stat().st_size for file in ([path] if suffix else path.iterdir()))
            seconds, peak_mb, added_mb = min(_measure(small, path) for _ in range(repeats))
            figures = f"{size / 1e6:.1f}", f"{seconds:.2f}", f"{peak_mb:.0f}", f"{added_mb:.0f}"
            yield [form, f"{scale}×", *figures]


def _measure(small: Path, path: Path) -> list[float]:
    command = [sys.executable, "-c", _READ, str(small), str(path)]
    output = subprocess.check_output(command, cwd=Path(__file__).parents[1])
    return [*map(float, output.split())]

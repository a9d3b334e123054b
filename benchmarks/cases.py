"""The cases that the benchmarks solve."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
import pandas as pd

from engine import read_case, write_case
from engine.case import replace_tables
from engine.case.carrying import carried

REFERENCE = Path(os.environ.get("BENCHMARK_DATA") or Path(__file__).parents[2] / "shared").resolve()
"""Data that is not shipped, laid out as docs/reference/performance.md says. Some rows need it."""


def reference(name: str) -> str | None:
    """The path of a reference case, if it is at hand."""
    folder = REFERENCE / "cases" / name
    return str(folder) if folder.is_dir() else None


def paper_scale() -> str:
    """A case of the paper's size: with its own wind if that is at hand, or else our sample."""
    return reference("paper_scale") or "large_grid"


def with_scenarios(source: str, count: int, folder: Path) -> str:
    """Write the case with ``count`` scenarios, each a seeded blend of two of its own."""
    case = read_case(source)
    wind = case.wind.to_numpy().reshape(len(case.scenarios), len(case.hours), -1)
    rng = np.random.default_rng(0)
    first, second = rng.integers(len(wind), size=(2, count))
    angle = rng.uniform(0, np.pi / 2, (count, 1, 1))
    error = wind - wind.mean(axis=0)
    blend = wind.mean(axis=0) + np.cos(angle) * error[first] + np.sin(angle) * error[second]
    blend = blend.clip(wind.min(axis=0), wind.max(axis=0)).round(1)
    names = [f"s{n + 1}" for n in range(count)]
    rows = pd.MultiIndex.from_product([names, case.hours.index], names=["scenario", "hour"])
    write_case(case, folder)
    (folder / "scenarios.csv").unlink(missing_ok=True)
    pd.DataFrame(blend.reshape(len(rows), -1), rows, case.wind.columns).to_csv(folder / "wind.csv")
    return str(folder)


def thinned(source: str, every: int, folder: Path) -> str:
    """Write the case with only one in ``every`` of its hours."""
    case = read_case(source)
    write_case(replace_tables(case, **carried(case, list(case.hours.index[::every]))), folder)
    return str(folder)

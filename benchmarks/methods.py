"""The paper's Table IV, at a size where all four methods finish, and one row at the paper's."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product
from pathlib import Path

from benchmarks.cases import paper_scale, thinned, with_scenarios
from benchmarks.table import capped, print_table
from benchmarks.trial import Figures, Trial, measure
from engine.options import METHODS, cores

_SECURITY: dict[str, dict[str, object]] = {
    "no limits": {"frequency_security": False},
    "0.95": {"confidence": 0.95},
    "0.98": {"confidence": 0.98},
    "1": {"confidence": 1},
}
_SCENARIOS = (10, 25, 50)
_EVERY = 4
"""Of the teaching sample's twelve hours."""
_PAPER_ORDER = ("bilinear", "benders", "extensive")
"""Quickest first."""
_CAP_S, _FULL_SIZE_CAP_S, _QUICK_CAP_S = 90, 30, 5

Row = dict[str, Figures]


def methods(quick: bool, scratch: Path) -> None:
    """Every method, by scenarios and confidence."""
    small = thinned("teaching", _EVERY, scratch / "thinned")
    counts = _SCENARIOS[: 1 if quick else None]
    cases = {count: with_scenarios(small, count, scratch / f"thinned{count}") for count in counts}
    grid = list(product(counts, ["0.95"] if quick else _SECURITY))
    cap = _QUICK_CAP_S if quick else _FULL_SIZE_CAP_S
    *rows, full = _measured(
        [(cases[count], security, _CAP_S) for count, security in grid]
        + [(paper_scale(), "0.95", cap)]
    )
    print_table(
        f"Seconds in the solve (and rounds) to a 1% gap, on one thread, capped at {_CAP_S} s",
        ("scenarios", "λ", *METHODS),
        ([*key, *map(_cell, row.values())] for key, row in zip(grid, rows, strict=True)),
    )
    print(f"\n{_ranking(rows)}")
    print_table(
        f"The same at the paper's size, capped at {cap} s",
        ("scenarios", "λ", *METHODS),
        [[100, "0.95", *map(_cell, full.values())]],
    )


def _measured(rows: list[tuple[str, str, int]]) -> list[Row]:
    """The last trials are the longest, so they go first."""
    trials = [
        Trial(
            case,
            {"method": method, "gap": 0.01, "time_limit": cap, "threads": 1},
            _SECURITY[security],
        )
        for (case, security, cap), method in product(rows, METHODS)
    ]
    with ThreadPoolExecutor(cores()) as pool:
        found = reversed(list(pool.map(measure, trials[::-1])))
    return [{method: next(found) for method in METHODS} for _ in rows]


def _cell(figures: Figures) -> str:
    if not capped(figures):
        return f"{figures.solve_s:.1f} ({figures.rounds})"
    return "cap, no schedule" if figures.gap is None else f"cap, {figures.gap:.1%} left"


def _ranking(rows: list[Row]) -> str:
    totals = (f"{method} {sum(row[method].solve_s for row in rows):.1f} s" for method in METHODS)
    wins = (
        f"{first} is quicker than {second} in "
        f"{sum(row[first].solve_s < row[second].solve_s for row in rows)} of {len(rows)} rows"
        for first, second in pairwise(_PAPER_ORDER)
    )
    return f"In all: {', '.join(totals)}. Of the paper's ranking, {', and '.join(wins)}."

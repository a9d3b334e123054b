"""Figures as Markdown tables, printed row by row."""

from __future__ import annotations

from collections.abc import Iterable

from benchmarks.trial import Figures

RUN_COLUMNS = ("rounds", "time, s", "gap", "cost", "peak MB")


def print_table(title: str, columns: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Print each row as soon as it is ready."""
    names = list(columns)
    print(f"\n### {title}\n\n| {' | '.join(names)} |\n|{' --- |' * len(names)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def capped(figures: Figures) -> bool:
    """Whether the run ended at its time cap."""
    return figures.status == "time_limit"


def seconds(figures: Figures) -> str:
    """The whole process's time, marked where it is only a cap."""
    return f"{figures.process_s:.1f}{' (cap)' if capped(figures) else ''}"


def ratio(slower: Figures, faster: Figures) -> str:
    """How many times longer the first took; a least value if it was cut short."""
    return f"{'> ' if capped(slower) else ''}{slower.process_s / faster.process_s:.1f}×"


def run_cells(figures: Figures) -> list[str]:
    """The cells under RUN_COLUMNS."""
    none = "infeasible" if figures.status == "infeasible" else "no schedule"
    return [
        str(figures.rounds),
        seconds(figures),
        "–" if figures.gap is None else f"{figures.gap:.2%}",
        none if figures.cost is None else f"{figures.cost:,.0f}",
        f"{figures.peak_mb:.0f}",
    ]

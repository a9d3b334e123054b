"""The published examples, solved as any other case is."""

from __future__ import annotations

from collections.abc import Iterable

import engine
from benchmarks.evidence.cases import Example, dispatches, eirgrid
from benchmarks.table import print_table
from engine.case import Case
from engine.results.result import Schedule


def optimum(case: Case, **settings: float) -> Schedule:
    """The cheapest secure schedule."""
    schedule = engine.solve(case.with_settings(**settings), gap=1e-7, threads=1).schedule
    if schedule is None:
        raise RuntimeError("a published example has no secure schedule")
    return schedule


def report() -> None:
    """Print both tables."""
    print_table(
        "Published dispatches: ours, with the outside figure in brackets",
        ("case", "outputs, MW", "response held, MW", "nadir drop, Hz", "cost"),
        map(_dispatch_row, dispatches()),
    )
    print_table(
        "EirGrid's example",
        ("RoCoF limit, Hz/s", "unit's output, MW", "its trip, Hz/s", "stated 450 MW, Hz/s"),
        map(_eirgrid_row, (1.0, 0.5)),
    )


def _dispatch_row(example: Example) -> list[str]:
    schedule = optimum(example.case)
    assert schedule.trips
    return [
        example.name,
        _beside(schedule.dispatch.output_mw.flat, *(example.output_mw or ())),
        _beside(schedule.dispatch.total_reserve_mw.flat, example.response_mw),
        f"{schedule.trips.nadir_hz.item():.3f}",
        _beside([schedule.cost.total], example.cost),
    ]


def _eirgrid_row(limit_hz_s: float) -> list[str]:
    schedule = optimum(eirgrid(), rocof_limit_hz_s=limit_hz_s)
    assert schedule.trips
    return [
        f"{limit_hz_s:g}",
        f"{schedule.dispatch.output_mw[0, 0, 0]:.0f}",
        f"{schedule.trips.rocof_hz_s.item():.3f}",
        f"{schedule.frequency.rocof_hz_s.item():.3f}",
    ]


def _beside(ours: Iterable[float], *outside: float | None) -> str:
    known = ", ".join(f"{value:,g}" for value in outside if value is not None)
    return ", ".join(f"{abs(value):,.1f}" for value in ours) + (f" ({known})" if known else "")

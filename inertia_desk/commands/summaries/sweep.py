"""A sweep as tables of plain text."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from engine.review.verdict import NO_SCHEDULE
from engine.review.wording import percent, period
from engine.studies.compare.differences import cost_difference
from engine.studies.compare.digest import (
    Digest,
    most_stressed_hour,
    trajectory_seconds,
)
from engine.studies.sweep.points import SweepPoint, paid_parts
from inertia_desk.commands.summaries.layout import figure, table

Rows = list[list[str]]
Solved = dict[str, Digest]

_TRAJECTORY_ROWS = 21


def summary(points: Sequence[SweepPoint], shows: str) -> str:
    """The cost and security of every point, then the series that a figure's preset stands for."""
    solved = {point.name: point.outcome for point in points if point.outcome}
    blocks = [_aligned(_overview(points, solved)), "\n".join(_remarks(points, solved))]
    if solved and shows in _SERIES:
        blocks += _SERIES[shows](solved)
    return "\n\n".join(block for block in blocks if block)


def _overview(points: Sequence[SweepPoint], solved: Solved) -> Rows:
    columns = [_cells(point.outcome, solved) if point.outcome else {} for point in points]
    return [
        ["", *(point.name for point in points)],
        ["Status", *(point.status.replace("_", " ") for point in points)],
        *(
            [label, *(column.get(label, "-") for column in columns)]
            for label in max(columns, key=len)
        ),
    ]


def _cells(found: Digest, solved: Solved) -> dict[str, str]:
    parts = paid_parts(list(solved.values()))
    return {
        "Limits hold with": percent(found.secure_probability),
        **{
            f"{m.name} (limit {m.limit:g} {m.unit})": f"{m.worst:.3f}{'' if m.holds else ' over'}"
            for m in found.margins
        },
        "Expected cost": f"{found.cost.total:,.0f}",
        **{f"  {label}": f"{getattr(found.cost, part):z,.0f}" for part, label in parts.items()},
        "Lower bound": figure(found.lower_bound, ",.0f"),
        "Gap": figure(found.gap, ".2%"),
    }


def _remarks(points: Sequence[SweepPoint], solved: Solved) -> Iterator[str]:
    for point in points:
        if not point.outcome:
            claim = NO_SCHEDULE[point.status].claim.lower()
            yield f"{point.name}: {claim}. {point.cause or ''}".strip()
        elif point.outcome.shortfalls:
            yield f"{point.name}: the schedule has {' and '.join(point.outcome.shortfalls)}."
    for before, after in pairwise(solved):
        if not cost_difference(solved[before], solved[after]).significant:
            yield f"{before} to {after}: the change in cost is not significant."


def _by_hour(title: str, solved: Solved, series: Callable[[Digest], list[str]]) -> str:
    step = period(next(iter(solved.values())).settings).capitalize()
    hours = enumerate(zip(*map(series, solved.values()), strict=True), start=1)
    return f"{title}\n" + _aligned([[step, *solved], *([str(t), *row] for t, row in hours)])


def _units(solved: Solved) -> list[str]:
    return [_by_hour("Units running", solved, lambda found: [*map(str, found.units_running)])]


def _inertia(solved: Solved) -> list[str]:
    return [
        _by_hour("System inertia (MW·s)", solved, lambda f: [f"{e:,.0f}" for e in f.inertia_mws]),
        _by_hour("Virtual inertia (MW·s)", solved, lambda f: [f"{e:,.0f}" for e in f.virtual_mws]),
    ]


def _frequency(solved: Solved) -> list[str]:
    outcomes = list(solved.values())
    hour, seconds = most_stressed_hour(outcomes), trajectory_seconds(outcomes, _TRAJECTORY_ROWS)
    curves = [
        found.settings.nominal_hz - found.worst_response.trajectory_hz(seconds)[hour - 1]
        for found in outcomes
    ]
    rows = [[f"{q:g}", *(f"{hz[i]:.3f}" for hz in curves)] for i, q in enumerate(seconds)]
    title = f"Frequency (Hz) in the worst scenario of {period(outcomes[0].settings)} {hour}"
    return [f"{title}\n" + _aligned([["Seconds", *solved], *rows])]


_SERIES = {"units": _units, "inertia": _inertia, "frequency": _frequency}


def _aligned(rows: Rows) -> str:
    return table(rows, left=1, gap=3)

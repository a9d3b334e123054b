"""A sweep as tables of plain text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from engine.review.verdict import NO_SCHEDULE
from engine.review.wording import percent, period
from engine.studies.compare.differences import cost_difference
from engine.studies.compare.digest import (
    Digest,
    Security,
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
        **(_security_cells(found.security) if found.security else {}),
        "Expected cost": f"{found.cost.total:,.0f}",
        **{f"  {label}": f"{getattr(found.cost, part):z,.0f}" for part, label in parts.items()},
        "Lower bound": figure(found.lower_bound, ",.0f"),
        "Gap": figure(found.gap, ".2%"),
    }


def _security_cells(secure: Security) -> dict[str, str]:
    return {"Limits hold with": percent(secure.probability)} | {
        f"{m.name} (limit {m.limit:g} {m.unit})": f"{m.worst:.3f}{'' if m.holds else ' over'}"
        for m in secure.margins
    }


def _remarks(points: Sequence[SweepPoint], solved: Solved) -> Iterator[str]:
    for point in points:
        if not point.outcome:
            claim = NO_SCHEDULE[point.status].claim.lower()
            yield f"{point.name}: {claim}. {point.cause or ''}".strip()
        elif point.outcome.shortfalls:
            yield f"{point.name}: the schedule has {' and '.join(point.outcome.shortfalls)}."
    if len(_secured(solved)) < len(solved):
        yield (
            "No frequency or inertia figure is given: the case has several synchronous areas. "
            "Keep one with `import --area`."
        )
    for before, after in pairwise(solved):
        if not cost_difference(solved[before], solved[after]).significant:
            yield f"{before} to {after}: the change in cost is not significant."


def _secured(solved: Solved) -> dict[str, Security]:
    return {name: found.security for name, found in solved.items() if found.security}


def _by_hour(title: str, solved: Solved, series: Mapping[str, Iterable[float]]) -> str:
    step = period(next(iter(solved.values())).settings).capitalize()
    hours = enumerate(zip(*series.values(), strict=True), start=1)
    rows = ([str(t), *(f"{value:,.0f}" for value in row)] for t, row in hours)
    return f"{title}\n" + _aligned([[step, *series], *rows])


def _units(solved: Solved) -> list[str]:
    return [_by_hour("Units running", solved, {k: f.units_running for k, f in solved.items()})]


def _inertia(solved: Solved) -> list[str]:
    if not (secured := _secured(solved).items()):
        return []
    return [
        _by_hour("System inertia (MW·s)", solved, {k: each.inertia_mws for k, each in secured}),
        _by_hour("Virtual inertia (MW·s)", solved, {k: each.virtual_mws for k, each in secured}),
    ]


def _frequency(solved: Solved) -> list[str]:
    if not (secured := _secured(solved)):
        return []
    outcomes = list(solved.values())
    hour = most_stressed_hour(outcomes)
    seconds = trajectory_seconds(list(secured.values()), _TRAJECTORY_ROWS)
    curves = [
        solved[name].settings.nominal_hz - each.worst_response.trajectory_hz(seconds)[hour - 1]
        for name, each in secured.items()
    ]
    rows = [[f"{q:g}", *(f"{hz[i]:.3f}" for hz in curves)] for i, q in enumerate(seconds)]
    title = f"Frequency (Hz) in the worst scenario of {period(outcomes[0].settings)} {hour}"
    return [f"{title}\n" + _aligned([["Seconds", *secured], *rows])]


_SERIES = {"units": _units, "inertia": _inertia, "frequency": _frequency}


def _aligned(rows: Rows) -> str:
    return table(rows, left=1, gap=3)

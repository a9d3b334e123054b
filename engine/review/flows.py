"""The flow between areas and on single lines, as intervals over the scenarios."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.case import Case
from engine.results.result import Schedule
from engine.review.line_loading import line_loading, overloaded
from engine.review.spread import Spread, dispatched, spread
from engine.system import System

MOST_LOADED = 6

Kind = Literal["corridor", "tie", "line"]


@dataclass(frozen=True, eq=False)
class FlowInterval:
    """The hourly flow from `source` to `sink`, on one line or summed over a corridor's lines."""

    kind: Kind
    source: str
    sink: str
    lines: list[str]
    limit_mw: float
    """The sum of the lines' limits. One line can be full before the corridor is."""
    flow_mw: Spread
    loading: Floats
    """By hour, the largest share of its own limit that any of the lines carries."""
    overload_mw: Floats
    """By hour, the most by which any of the lines exceeds its own limit."""


def flow_intervals(case: Case, system: System, schedule: Schedule) -> list[FlowInterval]:
    """Each corridor between two areas, each of its tie lines, then the most loaded other lines.

    Every overloaded line is among them. A corridor runs from the area that the bus table names
    first, so its sign is the same in every run of a case.
    """
    grid = system.grid
    if not grid.line_names:
        return []
    flows = system.flows_mw(schedule.dispatch)
    peak = np.abs(flows[dispatched(system, schedule)]).max(axis=0)
    loading = line_loading(grid, peak)
    overload = np.where(overloaded(grid, peak), peak - grid.limit_mw, 0.0)

    def interval(kind: Kind, ends: tuple[str, str], signs: dict[int, int]) -> FlowInterval:
        lines = list(signs)
        return FlowInterval(
            kind,
            *ends,
            lines=[grid.line_names[line] for line in lines],
            limit_mw=float(grid.limit_mw[lines].sum()),
            flow_mw=spread(system, schedule, flows[..., lines] @ np.array([*signs.values()])),
            loading=loading[:, lines].max(axis=1),
            overload_mw=overload[:, lines].max(axis=1),
        )

    corridors = _corridors(case, system)
    ties = {line: (ends, sign) for ends, signs in corridors.items() for line, sign in signs.items()}
    order = np.lexsort((-peak.max(axis=0), -loading.mean(axis=0), -loading.max(axis=0).round(3)))
    inner = [line for line in order.tolist() if line not in ties]
    buses = list(case.buses.index)
    return [
        *(interval("corridor", ends, signs) for ends, signs in corridors.items()),
        *(interval("tie", ends, {line: sign}) for line, (ends, sign) in ties.items()),
        *(
            interval("line", (buses[grid.from_bus[line]], buses[grid.to_bus[line]]), {line: 1})
            for rank, line in enumerate(inner)
            if rank < MOST_LOADED or overload[:, line].any()
        ),
    ]


def _corridors(case: Case, system: System) -> dict[tuple[str, str], dict[int, int]]:
    """For each pair of joined areas, its lines: +1 if drawn the corridor's way, else -1."""
    area = case.buses["area"].fillna("").tolist()
    rank = {name: position for position, name in enumerate(dict.fromkeys(area))}
    corridors: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for line, (start, end) in enumerate(zip(system.grid.from_bus, system.grid.to_bus, strict=True)):
        source, sink = area[start], area[end]
        if source and sink and source != sink:
            forward = rank[source] < rank[sink]
            corridors[(source, sink) if forward else (sink, source)][line] = 1 if forward else -1
    return dict(sorted(corridors.items(), key=lambda item: [rank[end] for end in item[0]]))

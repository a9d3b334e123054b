"""The flow between areas, on links and on single lines, as intervals over the scenarios."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.case import Case
from engine.physics.frequency import ratio
from engine.results.result import Schedule
from engine.review.line_loading import Loading
from engine.review.spread import Spread, dispatched, spread
from engine.system import System

MOST_LOADED = 6
NEIGHBOUR = "neighbour"

Kind = Literal["corridor", "link", "tie", "line"]


@dataclass(frozen=True, eq=False)
class FlowInterval:
    """The hourly flow from `source` to `sink`, on one line or summed over a corridor's lines."""

    kind: Kind
    source: str
    sink: str
    lines: list[str]
    limits_mw: tuple[Floats, Floats]
    """The least and the most, by hour. One line can be full before its corridor is."""
    flow_mw: Spread
    loading: Floats
    """By hour, the largest share of its own limit that any of the lines carries."""
    overload_mw: Floats
    """By hour, the most by which any of the lines exceeds its own limit."""


def flow_intervals(case: Case, system: System, schedule: Schedule) -> list[FlowInterval]:
    """Each corridor between two areas, each link, each tie line, then the most loaded others.

    Every overloaded line is among them. A corridor runs from the area that the bus table names
    first, so its sign is the same in every run of a case.
    """
    grid = system.grid
    links = list(_links(system, schedule))
    if not grid.line_names:
        return links
    flows = system.flows_mw(schedule.dispatch)
    loaded = Loading.intact(grid, flows[dispatched(system, schedule)])
    peak, loading = loaded.peak_mw, loaded.share
    overload = np.where(loaded.overloaded, peak - grid.limit_mw, 0.0)

    def interval(kind: Kind, ends: tuple[str, str], signs: dict[int, int]) -> FlowInterval:
        lines = list(signs)
        limit_mw = grid.limit_mw[:, lines].sum(axis=1)
        return FlowInterval(
            kind,
            *ends,
            lines=[grid.line_names[line] for line in lines],
            limits_mw=(-limit_mw, limit_mw),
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
        *links,
        *(interval("tie", ends, {line: sign}) for line, (ends, sign) in ties.items()),
        *(
            interval("line", (buses[grid.from_bus[line]], buses[grid.to_bus[line]]), {line: 1})
            for rank, line in enumerate(inner)
            if (rank < MOST_LOADED and line < grid.own_lines) or overload[:, line].any()
        ),
    ]


def _links(system: System, schedule: Schedule) -> Iterator[FlowInterval]:
    links = system.links
    for i, (name, row) in enumerate(links.rows.iterrows()):
        flow = spread(system, schedule, schedule.dispatch.link_mw[..., i])
        least_mw, most_mw = links.least_mw[:, i], links.most_mw[:, i]
        shares = np.maximum(ratio(flow.most, most_mw), ratio(-flow.least, -least_mw))
        ends = (row["from_bus"] or NEIGHBOUR, row["to_bus"] or "the system")
        yield FlowInterval(
            "link", *ends, [str(name)], (least_mw, most_mw), flow, shares.clip(0, 1), 0 * most_mw
        )


def _corridors(case: Case, system: System) -> dict[tuple[str, str], dict[int, int]]:
    """For each pair of joined areas, its lines: +1 if drawn the corridor's way, else -1."""
    area = case.buses["area"].fillna("").tolist()
    rank = {name: position for position, name in enumerate(dict.fromkeys(area))}
    corridors: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for line in range(system.grid.own_lines):
        source, sink = area[system.grid.from_bus[line]], area[system.grid.to_bus[line]]
        if source and sink and source != sink:
            forward = rank[source] < rank[sink]
            corridors[(source, sink) if forward else (sink, source)][line] = 1 if forward else -1
    return dict(sorted(corridors.items(), key=lambda item: [rank[end] for end in item[0]]))

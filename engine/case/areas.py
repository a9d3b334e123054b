"""Synchronous areas: the groups of buses that lines join. Each has a frequency of its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import TYPE_CHECKING

import pandas as pd

from engine.case.faults import listed

if TYPE_CHECKING:
    from engine.case.case import Case


def islands(buses: list[str], lines: pd.DataFrame) -> list[list[str]]:
    """The groups that lines join, largest first; none if a line's end is unknown."""
    island, starts, ends = {bus: [bus] for bus in buses}, lines.from_bus, lines.to_bus
    if not {*starts.tolist(), *ends.tolist()} <= island.keys():
        return []  # a misspelt bus is the cause, and is reported as such
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        small, large = sorted((island[start], island[end]), key=len)
        if small is not large:
            large.extend(small)
            island.update(dict.fromkeys(small, large))
    groups: dict[str, list[str]] = {}
    for bus, group in island.items():
        groups.setdefault(group[0], []).append(bus)
    return sorted(groups.values(), key=len, reverse=True)


def synchronous_areas(case: Case) -> dict[str, list[str]]:
    """Each one's buses, the largest first. A case without a network has none.

    One is named by its buses' `area` if that is theirs alone, and otherwise by its first bus.
    """
    label = dict(zip(case.buses.index.tolist(), case.buses["area"].tolist(), strict=True))
    size, found = Counter(label.values()), {}
    for buses in islands(list(label), case.lines):
        labels = {label[bus] for bus in buses}
        name = label[buses[0]]
        fits = name and len(labels) == 1 and size[name] == len(buses)
        found[name if fits and (name in buses or name not in label) else buses[0]] = buses
    return found


def apart(names: Collection[str]) -> str:
    """What keeps such a case from having one frequency, to follow "the case has"."""
    return (
        f"{len(names):,} synchronous areas ({listed([*names], 5)}), which share no inertia or "
        "response"
    )


def never_pooled(names: Collection[str]) -> str:
    """Why such a case cannot be secured, and the way on, in words that fit wherever it is read."""
    return f"the case has {apart(names)}; to secure one, import the case again and keep that area"

"""What a solve leaves in memory for a what-if on its result. No result file holds it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from engine.arrays import Floats, Ints
from engine.results.result import Result
from engine.solvers.cuts.price_cuts import Round
from engine.system import System
from engine.system.rules import Key

_WHAT_IFS = ("name", "confidence", "wind_inertia_s", "disturbance_mw", "disturbance_fraction")
"""Under other values of these settings, every watched row means what it did."""


@dataclass(frozen=True, eq=False)
class Kept:
    """The rows that the dispatch LP had come to need, and the prices behind the last cuts."""

    system: System
    limits: Ints
    rules: tuple[Key, ...]
    rounds: list[Round]
    carried: Mapping[str, Floats]


_last: WeakKeyDictionary[Result, Kept] = WeakKeyDictionary()


def keep(result: Result, kept: Kept) -> None:
    """Hold it while the result lives, or until the next solve ends."""
    _last.clear()
    _last[result] = kept


def kept_for(system: System, parent: Result) -> Kept | None:
    """What the parent's solve left, if the system is a what-if on that one."""
    if not (kept := _last.get(parent)) or not kept.system.case.has_tables_of(system.case):
        return None
    same = {name: getattr(system.settings, name) for name in _WHAT_IFS}
    return kept if replace(kept.system.settings, **same) == system.settings else None

"""What differs between runs: their inputs, their cost and their commitments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from engine.case import SETTINGS, Case, Settings
from engine.case.faults import listed
from engine.case.schema import TABLES
from engine.review.wording import counted
from engine.studies.compare.digest import Digest

_ROUNDING = 1e-6
"""The share of a cost that is put down to the solver's rounding."""
_NOT_COMPARED = ("name", "format_version")


@dataclass(frozen=True)
class CostDifference:
    """How much more one schedule costs than another."""

    amount: float
    share: float | None
    """Of the other's cost, unless that is zero."""
    significant: bool
    """Whether the two optima are proved to differ, and in the same direction."""


def cost_difference(base: Digest, other: Digest) -> CostDifference:
    """Each optimum lies between its lower bound and its cost. Where those overlap, it is open."""
    amount, scale = other.cost.total - base.cost.total, abs(base.cost.total)
    cheaper, dearer = (base, other) if amount >= 0 else (other, base)
    bound = dearer.lower_bound
    proved = bound is not None and bound - cheaper.cost.total > _ROUNDING * max(scale, 1)
    return CostDifference(amount, amount / scale if scale else None, proved)


def differing_settings(settings: Sequence[Settings]) -> list[str]:
    """The names of the settings that are not the same in all."""
    return [
        name
        for name in SETTINGS
        if name not in _NOT_COMPARED and len({getattr(each, name) for each in settings}) > 1
    ]


def differing_tables(base: Case, other: Case) -> dict[str, str]:
    """Each table in which `other` is not as `base`, with what differs in a few words."""
    found = {}
    for name, table in TABLES.items():
        if name == "settings":
            continue
        before, after = base.table(name), other.table(name)
        if not before.equals(after):
            named_rows = "hour" not in table.keys and name != "offers"
            found[name] = _changes(before, after, named_rows=named_rows)
    return found


def same_system(base: Digest, other: Digest) -> bool:
    """Whether both schedule the same steps and mostly the same units.

    One synchronous area is never the same as the several that it was cut from.
    """
    units, others = base.commitment.index, other.commitment.index
    if bool(base.security) != bool(other.security) and set(units) != set(others):
        return False
    return (
        base.hours == other.hours
        and base.settings.step_minutes == other.settings.step_minutes
        and 2 * len(units.intersection(others)) > max(len(units), len(others))
    )


def commitment_changes(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """1 where only `after` is on and -1 where only `before` is. What one lacks counts as off."""
    names = before.index.union(after.index, sort=False)
    return after.reindex(names, fill_value=0) - before.reindex(names, fill_value=0)


def _changes(before: pd.DataFrame, after: pd.DataFrame, *, named_rows: bool) -> str:
    if before.shape != after.shape:
        axis, noun = (0, "row") if len(before) != len(after) else (1, "column")
        return f"{counted(after.shape[axis], noun)} in place of {before.shape[axis]:,}"
    if not (before.index.equals(after.index) and before.columns.equals(after.columns)):
        return "other rows or columns"
    changed = (before != after) & ~(before.isna() & after.isna())
    if not changed.to_numpy().any():
        return "the same values in another form"
    columns = listed(list(changed.columns[changed.any()]), 3)
    if named_rows:
        return f"{columns} of {listed(list(changed.index[changed.any(axis=1)]), 3)}"
    return f"{changed.to_numpy().sum():,} of {changed.size:,} values ({columns})"

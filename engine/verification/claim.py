"""What a result file claims, read strictly from its plain JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from engine.case import Case, CaseError, Settings
from engine.verification.day import Array, Day

_NEWEST_FORMAT = 1
_NUMBER = frozenset({int, float})
_LARGEST = 1e100
_COST_PARTS = (
    "total",
    "start_stop",
    "generation",
    "reserve",
    "virtual_inertia",
    "curtailment",
    "shedding",
    "overload",
)


class ResultError(ValueError):
    """The result cannot be checked: it is malformed, holds no schedule or is another case's."""


def parse(text: str | bytes) -> Any:
    """The content of a result file."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ResultError(f"the result is not JSON ({error})") from error


def as_solved(case: Case, content: Any) -> Case:
    """The case under the settings that the result records."""
    version = _entry(content, "format_version")
    if type(version) is not int or version < 1:
        raise ResultError("the result's format_version is not a whole number from 1")
    if version > _NEWEST_FORMAT:
        raise ResultError(
            f"the result is in format version {version}, and this release reads up to "
            f"{_NEWEST_FORMAT}: upgrade Inertia Desk"
        )
    recorded = _table(_entry(content, "settings"), "settings")
    try:
        return case.with_settings(**Settings.from_dict(recorded).to_dict())
    except CaseError as error:
        causes = "; ".join(str(fault) for fault in error.faults)
        raise ResultError(f"the result's settings do not fit this case ({causes})") from error


class Claim:
    """A result's figures, in the order of the case and along the axes of `Day`."""

    def __init__(self, day: Day, content: dict[str, Any]) -> None:
        self._day, self._content = day, content
        if _entry(content, "cost") is None:
            raise ResultError("the result holds no schedule, so there is nothing to check")
        units, farms = list(day.units.index), list(day.farms.index)
        self.status = _entry(content, "status")
        self.cost = {
            part: _number(_entry(content["cost"], part, "cost"), f"cost.{part}")
            for part in _COST_PARTS
        }
        self.lower_bound, self.gap = (
            None if _entry(content, key) is None else _number(content[key], key)
            for key in ("lower_bound", "gap")
        )
        self.on = self._named(_entry(content, "commitment"), units, "commitment")
        self.providing = self._named(_entry(content, "virtual_inertia"), farms, "virtual_inertia")
        self.inertia_mws = self._series(_entry(content, "inertia_mws"), "inertia_mws")
        for key in ("dispatch", "frequency"):
            _same_names(_entry(content, key), day.scenarios, key)
        self.waived = self._waived()

        self.output_mw = self._dispatch("output_mw", units)
        self.reserve_mw = self._dispatch("reserve_mw", units)
        self.wind_mw = self._dispatch("wind_mw", farms)
        self.wind_reserve_mw = self._dispatch("wind_reserve_mw", farms)
        self.renewable_mw = self._dispatch("renewable_mw", list(day.plants.index))
        self.curtailed_mw = self._totals("dispatch", "curtailed_mw")
        self.shed_mw = self._totals("dispatch", "shed_mw")
        self.surplus_mw = self._totals("dispatch", "surplus_mw")
        self.overload_mw = self._totals("dispatch", "overload_mw")
        self.disturbance_mw = self._totals("frequency", "disturbance_mw")
        self.stated_reserve_mw = self._totals("frequency", "reserve_mw")
        self.drops = {
            key: self._totals("frequency", key, unbounded=True)
            for key in ("rocof_hz_s", "nadir_hz", "qss_hz")
        }

        self.held_mw: Array = self.reserve_mw.sum(axis=2) + self.wind_reserve_mw.sum(axis=2)
        self.dropped = self.waived.any(axis=1) & (day.settings.waiver == "scenario")

    def where_kept(self, values: Array) -> Array:
        """The values, with zero for each scenario that has lost its constraints and its cost."""
        return np.where(self.dropped.reshape(-1, *[1] * (values.ndim - 1)), 0.0, values)

    def _dispatch(self, key: str, names: list[str]) -> Array:
        entries = self._each_scenario("dispatch", key)
        return np.stack([self._named(entry, names, where) for entry, where in entries])

    def _totals(self, part: str, key: str, *, unbounded: bool = False) -> Array:
        entries = self._each_scenario(part, key)
        return np.stack([self._series(*entry, unbounded=unbounded) for entry in entries])

    def _each_scenario(self, part: str, key: str) -> Iterable[tuple[Any, str]]:
        for name in self._day.scenarios:
            where = f"{part}.{name}"
            yield _entry(self._content[part][name], key, where), f"{where}.{key}"

    def _named(self, table: Any, names: list[str], where: str) -> Array:
        _same_names(table, names, where)
        rows, steps = [table[name] for name in names], self._day.steps
        whole = all(type(row) is list and len(row) == steps for row in rows)
        if not whole or (values := _floats(list(chain.from_iterable(rows)))) is None:
            values = np.array([self._series(table[name], f"{where}.{name}") for name in names])
        return values.reshape(len(names), steps).T

    def _series(self, row: Any, where: str, *, unbounded: bool = False) -> Array:
        if type(row) is not list:
            raise ResultError(f"the result's {where} is not a list")
        if len(row) != self._day.steps:
            raise ResultError(
                f"the result is not from this case, or is damaged: its {where} has "
                f"{len(row)} steps, and the case has {self._day.steps}"
            )
        endless = [unbounded and value is None for value in row]
        values = _floats([0 if no_end else v for v, no_end in zip(row, endless, strict=True)])
        if values is None:
            raise ResultError(f"the result's {where} holds something that is not a finite number")
        return np.where(endless, np.inf, values)

    def _waived(self) -> Any:
        day = self._day
        waived = np.zeros((len(day.scenarios), day.steps), dtype=bool)
        for name, steps in _table(_entry(self._content, "waived"), "waived").items():
            if name not in day.scenarios:
                raise ResultError(f"the result waives '{name}', which is no scenario of this case")
            if type(steps) is not list or any(
                type(t) is not int or not 1 <= t <= day.steps for t in steps
            ):
                raise ResultError(
                    f"the result's waived.{name} is not a list of hours from 1 to {day.steps}"
                )
            waived[day.scenarios.index(name), [t - 1 for t in steps]] = True
        return waived


def _table(value: Any, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        what = f"the result's {where}" if where else "the result"
        raise ResultError(f"{what} is not a JSON object")
    return value


def _entry(table: Any, key: str, where: str = "") -> Any:
    if key not in _table(table, where):
        raise ResultError(f"the result has no entry '{key}'{f' in {where}' if where else ''}")
    return table[key]


def _same_names(table: Any, names: list[str], where: str) -> None:
    if _table(table, where).keys() != (wanted := set(names)):
        missing = [f"lacks '{name}'" for name in names if name not in table]
        extra = [f"has '{name}', which the case has not" for name in table if name not in wanted]
        difference = " and ".join(missing[:1] + extra[:1])
        raise ResultError(
            f"the result is not from this case, or is damaged: its {where} {difference}"
        )


def _floats(values: list[Any]) -> Array | None:
    """None unless all are numbers of a size that arithmetic can bear."""
    if not _NUMBER.issuperset(map(type, values)):
        return None
    try:
        array = np.array(values, dtype=float)
    except OverflowError:
        return None
    return array if (np.abs(array) < _LARGEST).all() else None


def _number(value: Any, where: str) -> float:
    if (array := _floats([float(value) if isinstance(value, float) else value])) is None:
        raise ResultError(f"the result's {where} is not a finite number")
    return float(array[0])

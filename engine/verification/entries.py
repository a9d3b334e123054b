"""The entries of a result file, read strictly from its plain JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from engine.case import Case, CaseError, Settings
from engine.verification.day import Array, Day

_NEWEST_FORMAT = 1
_NUMBER = frozenset({int, float})
_LARGEST = 1e100
_ABOUT_THE_SOLVE = (
    "format_version",
    "settings",
    "method",
    "seconds",
    "notes",
    "history",
    "warm_start",
)
_BY_SCENARIO = ("dispatch", "frequency")


class ResultError(ValueError):
    """The result cannot be checked: it is malformed, holds no schedule or is another case's."""


def parse(text: str | bytes) -> Any:
    """The content of a result file."""
    with suppress(orjson.JSONDecodeError):  # twice as quick, but it takes only plain UTF-8
        return orjson.loads(text)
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


class Entries:
    """Reads figures in the order of the case, and remembers which entries it has read.

    An entry about no members may be absent, as in a file from before their kind existed.
    """

    def __init__(self, day: Day, content: dict[str, Any]) -> None:
        self._day, self._content = day, content
        self._read = set(_ABOUT_THE_SOLVE)

    def get(self, key: str) -> Any:
        """An entry at the top of the file, as it is."""
        self._read.add(key)
        return _entry(self._content, key)

    def number_if_any(self, key: str) -> float | None:
        """A number, or None for null."""
        return None if (value := self.get(key)) is None else _number(value, key)

    def numbers(self, key: str, names: Iterable[str]) -> dict[str, float]:
        """Some numbers of an object, by name."""
        return {name: _number(_entry(self.get(key), name, key), f"{key}.{name}") for name in names}

    def by_step(self, key: str) -> Array:
        """A list with a number for each step."""
        return self._series(self.get(key), key)

    def decision(self, key: str, names: list[str]) -> Array:
        """On/off states by step and member."""
        return self._named(self.get(key) if names or key in self._content else {}, names, key)

    def by_member(self, key: str, names: list[str]) -> Array:
        """A series of the dispatch, by scenario, step and member."""
        entries = self._each_scenario("dispatch", key, None if names else {})
        return np.stack([self._named(entry, names, where) for entry, where in entries])

    def nested(self, key: str, *path: str) -> Array:
        """A series by scenario and step that lies deeper in the dispatch."""
        found = []
        for top, place in self._each_scenario("dispatch", key, None):
            entry, where = top, place
            for name in path:
                entry, where = _entry(entry, name, where), f"{where}.{name}"
            found.append(self._series(entry, where))
        return np.stack(found)

    def totals(
        self, part: str, key: str, *, unbounded: bool = False, optional: bool = False
    ) -> Array:
        """A series by scenario and step. Null is infinite if `unbounded`; absent may mean zero."""
        entries = self._each_scenario(part, key, [0] * self._day.steps if optional else None)
        return np.stack([self._series(*entry, unbounded=unbounded) for entry in entries])

    def waived(self) -> NDArray[np.bool_]:
        """Whether the frequency limits are waived, by scenario and step."""
        day = self._day
        waived = np.zeros((len(day.scenarios), day.steps), dtype=bool)
        for name, steps in _table(self.get("waived"), "waived").items():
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

    def unread(self) -> list[str]:
        """The entries that hold something and have not been read."""
        filled = [key for key, value in self._content.items() if value]
        for part in _BY_SCENARIO:
            for entries in self._content[part].values():
                filled += (f"{part}.{key}" for key, value in entries.items() if value)
        return [key for key in dict.fromkeys(filled) if key not in self._read]

    def _each_scenario(self, part: str, key: str, absent: Any) -> Iterable[tuple[Any, str]]:
        _same_names(self.get(part), self._day.scenarios, part)
        self._read.add(f"{part}.{key}")
        for name in self._day.scenarios:
            where = f"{part}.{name}"
            entries = _table(self._content[part][name], where)
            entry = _entry(entries, key, where) if absent is None else entries.get(key, absent)
            yield entry, f"{where}.{key}"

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

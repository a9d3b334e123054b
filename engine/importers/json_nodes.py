"""The values of a JSON file. Each knows its place for a fault, and which of its keys were read."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.case import CaseError, Fault
from engine.case.faults import file_error
from engine.case.limits import Allowance
from engine.case.values import LARGEST
from engine.importers.accounting import Unread


@dataclass
class Node:
    """`kind` is what a note calls it: the key that it, or its collection, stands under."""

    value: Any
    place: str
    kind: str
    _read: dict[object, "Node"] = field(default_factory=dict)
    _settled: bool = False

    def __getitem__(self, key: str) -> "Node":
        if key not in self._as(dict, "an object"):
            raise self.error(f"has no '{key}', which the format requires")
        return self._child(key, key, key)

    def get(self, key: str, default: object = None) -> "Node":
        """The value under a key, or else the default. A null counts as absent."""
        if self._as(dict, "an object").get(key) is None:
            return Node(default, f"{self.place} > {key}", key)
        return self[key]

    def members(self) -> Iterator[tuple[str, "Node"]]:
        """The items of a collection, by name."""
        return ((key, self._child(key, key, self.kind)) for key in self._as(dict, "an object"))

    def entries(self, count: float | None = None) -> list["Node"]:
        """The items of a list that is not empty, and has `count` of them if that is given."""
        if not (size := len(self._as(list, "a list"))):
            raise self.error("is empty")
        if count is not None and size != count:
            raise self.error(f"has {size} values, and needs {count:g}")
        return [self._child(n, n + 1, self.kind) for n in range(size)]

    def number(self) -> float:
        """The value, which must be a number."""
        if not abs(self._as((int, float), "a number")) <= LARGEST:
            raise self.error(f"must be a number of size {LARGEST:g} or less")
        return float(self.value)

    def text(self) -> str:
        """The value, which must be a name or a number."""
        value = self._as((str, int, float), "text")
        return value if isinstance(value, str) else str(value).removesuffix(".0")

    def series(self, count: float) -> list[float]:
        """A list of so many numbers."""
        return [entry.number() for entry in self.entries(count)]

    def error(self, cause: str) -> CaseError:
        """The error for a fault in this value."""
        return file_error(self.place, cause)

    def settle(self, *keys: str) -> None:
        """Count these keys as read, or else all that it holds: they are accounted for otherwise."""
        for key in keys:
            self.get(key).settle()
        self._settled |= not keys

    def unread(self, defaults: Mapping[str, object]) -> Iterator[Unread]:
        """The keys within it that were not read, and are neither empty nor at their default."""
        if self._settled:
            return
        for child in self._read.values():
            yield from child.unread(defaults)
        for key, value in self.value.items() if isinstance(self.value, dict) else ():
            usual = value is None or (value == defaults[key] if key in defaults else not value)
            if key not in self._read and not usual:
                yield self.kind, key

    def _child(self, key: str | int, label: object, kind: str) -> "Node":
        if key not in self._read:
            self._read[key] = Node(self.value[key], f"{self.place} > {label}", kind)
        return self._read[key]

    def _as(self, kind: Any, noun: str) -> Any:
        if not isinstance(self.value, kind):
            raise self.error(f"must be {noun}, not {json.dumps(self.value)[:40]}")
        return self.value


def parse_json(name: str, data: bytes) -> Node:
    """The file's root; raise CaseError if it is not JSON, or a key would hide another."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if found.setdefault(key, value) is not value:
                raise ValueError(f"the key '{key}' appears twice in one object")
        return found

    Allowance().take_text(name, data)
    try:
        return Node(json.loads(data, object_pairs_hook=unique), name, "keys")
    except json.JSONDecodeError as error:
        cause = f"is not valid JSON: {error.msg} at character {error.colno}"
        raise CaseError([Fault(name, error.lineno, None, cause)]) from error
    except (ValueError, RecursionError) as error:
        raise file_error(name, f"is not valid JSON ({error})") from error

"""Rules that tie the devices of one dispatch together, each stated once as a linear row.

A row says that a sum of *quantities* of one hour is at most zero. The model states it, pricing
finds where it is broken, the hourly cuts price it, and the master gets its shadow, all from that
one statement. Few rows ever bind, so each has a key, and is stated only once it has been broken.

A quantity is a variable or an input of the dispatch, as an array of hours by columns. These exist
for the rules alone:

- ``holding_mw``: what is held of each product.
- ``stored_mws``: the stored energy.
- ``load_mw``, and ``weight``, which is 1.
- ``loss_mw``: `Events.stated_mw`, or zero where the scenario is waived.
- ``margin_mw``: by how much the nadir rows are to hold.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias

import numpy as np

from engine.arrays import Floats

if TYPE_CHECKING:
    from engine.system.system import System

Quantities: TypeAlias = Mapping[str, Floats]
"""Their values, by scenario or group first."""
Row: TypeAlias = list[tuple[str, int, float]]
"""Each term's quantity, column and coefficient."""
BROKEN_MW = 1e-6


class Kind(IntEnum):
    """What a row stands for."""

    ROCOF = 0
    QSS = 1
    NADIR = 2
    PRODUCT_CAP = 3
    NON_SYNCHRONOUS = 4


class Key(NamedTuple):
    """Names one row."""

    hour: int
    kind: Kind
    subject: int
    """The event, the product, or which of the two rows on the share."""
    tick: int = 0
    """The moment of a nadir row."""


@dataclass(frozen=True)
class Breach:
    """A row that is broken, by how much, and in which scenario or group."""

    key: Key
    group: int
    excess_mw: float


class Family(Protocol):
    """Rows of one or more kinds."""

    kinds: tuple[Kind, ...]

    def row(self, key: Key) -> Row:
        """The terms of a row."""

    def every_key(self) -> Iterator[Key]:
        """The rows of a model that cannot add any later."""


class ProductCaps:
    """No more of a product is held than its ``max_mw``."""

    kinds: tuple[Kind, ...] = (Kind.PRODUCT_CAP,)

    def __init__(self, system: System) -> None:
        self._max_mw, self._hours = system.products.max_mw, system.hours

    def row(self, key: Key) -> Row:
        """The holding, less the cap."""
        return [("holding_mw", key.subject, 1.0), ("weight", 0, -self._max_mw[key.subject])]

    def every_key(self) -> Iterator[Key]:
        """One for each hour and capped product."""
        capped = np.flatnonzero(np.isfinite(self._max_mw)).tolist()
        return (Key(t, Kind.PRODUCT_CAP, k) for t in range(self._hours) for k in capped)


class NonSynchronousShare:
    """W + max(N, limit·N) ≤ limit·(load + charge), with W through converters and N imported."""

    kinds: tuple[Kind, ...] = (Kind.NON_SYNCHRONOUS,)

    def __init__(self, system: System) -> None:
        self._limit, self._system = system.settings.snsp_limit, system

    def row(self, key: Key) -> Row:
        """The first counts the net import in full, and the second, for an export, as demand."""
        limit = self._limit or 0.0
        weights = {"converter": 1.0, "import": limit if key.subject else 1.0, "demand": -limit}
        return [("load_mw", 0, -limit)] + [
            (port.series, column, weights[role])
            for port in self._system.model_ports
            for column, role in enumerate(np.broadcast_to(port.role, port.bus.shape).tolist())
            if role
        ]

    def every_key(self) -> Iterator[Key]:
        """Two for each hour, if there is a limit."""
        hours = range(0 if self._limit is None else self._system.hours)
        return (Key(t, Kind.NON_SYNCHRONOUS, side) for t in hours for side in (0, 1))


class Rules:
    """All the families of a system."""

    def __init__(self, system: System) -> None:
        few = (ProductCaps(system), NonSynchronousShare(system))
        families: tuple[Family, ...] = (system.events, *few)
        self._families = families
        self._of_kind = {kind: family for family in families for kind in family.kinds}
        self._rows: dict[Key, Row] = {}
        self.standing = [key for family in few for key in family.every_key()]
        """So few that they are stated from the start."""
        self.apply = bool(self.standing) or system.events.need_rows
        """Whether there is any row at all."""

    def row(self, key: Key) -> Row:
        """The terms of a row."""
        if key not in self._rows:
            terms = self._of_kind[key.kind].row(key)
            self._rows[key] = [(name, int(at), float(a)) for name, at, a in terms if a]
        return self._rows[key]

    def every_key(self) -> list[Key]:
        """The rows of a model that cannot add any later."""
        return [key for family in self._families for key in family.every_key()]

    def charges(
        self, duals: Mapping[Key, Floats], widths: Mapping[str, int], hours: int
    ) -> dict[str, Floats]:
        """What duals charge for a unit of each quantity that their rows hold, by group and hour."""
        charged: dict[str, Floats] = {}
        for key, dual in duals.items():
            for name, column, coefficient in self.row(key) if dual.any() else ():
                if name not in charged:
                    charged[name] = np.zeros((len(dual), hours, widths[name]))
                charged[name][:, key.hour, column] += coefficient * dual
        return charged

"""A network's components, each of which records what is read from it."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import product
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.case import CaseError
from engine.case.faults import file_error
from engine.case.limits import MOST_CELLS, check_counts
from engine.case.schema import TABLES
from engine.importers.conversion import Conversion
from engine.importers.pypsa_network.snapshots import Day, too_long

Form = Literal["static", "series", "piecewise"]

SIZES = ("p_nom", "s_nom", "e_nom")
_CAPITAL = ("capital_cost", "overnight_cost", "fom_cost")
_RESERVED = set(product(("wind_farms", "renewables"), ("total", "hour", "scenario")))
_SUPPLY = ("units", "links", "storage", "lines", "buses")
_HELD: dict[str, Callable[[Floats], Any]] = {"least": np.min, "mean": np.mean}


class Part:
    """One component. To look in `static` does not count as reading."""

    def __init__(self, parts: "Parts", component: Any, name: str, static: dict[str, Any]) -> None:
        self.parts, self.component, self.name, self.static = parts, component, name, static
        self.read: set[tuple[str, Form]] = set()
        self.dropped = False

    def __getitem__(self, attribute: str) -> Any:
        self.read.add((attribute, "static"))
        return self.static[attribute]

    def series(self, attribute: str) -> Floats:
        """Its value in each step, whether it varies or not."""
        self.read |= {(attribute, "static"), (attribute, "series")}
        return self.peek(attribute)

    def peek(self, attribute: str) -> Floats:
        """The same, without counting as read."""
        rows, whole = self.parts.day.rows, self.whole_series(attribute)
        try:
            values = np.full(len(rows), self.static[attribute]) if whole is None else whole[rows]
            values = values.astype(float)
        except (TypeError, ValueError) as error:
            raise self.error(f"its {attribute} is not a number") from error
        if np.isnan(values).any() and not math.isnan(self.parts.default(self, attribute)):
            raise self.error(f"its {attribute} is blank in step {np.isnan(values).argmax() + 1}")
        return values

    def whole_series(self, attribute: str) -> Floats | None:
        """Over all the network's snapshots, if it has such a series."""
        frame = self.component.dynamic.get(attribute)
        return frame[self.name].to_numpy() if frame is not None and self.name in frame else None

    def curve(self, attribute: str) -> Floats | None:
        """The rows (share of its size, value) of a piecewise attribute."""
        self.read.add((attribute, "piecewise"))
        frame = self.component.piecewise.get(attribute)
        if frame is None or frame.empty or self.name not in frame:
            return None
        points = frame[self.name].dropna()
        if len(points) < 2 or not np.isfinite([*points.to_numpy().flat, self.size]).all():
            raise self.error(f"its piecewise {attribute} needs two points, and a finite size")
        return np.column_stack([points.drop(columns=attribute), points[attribute]])

    def steady(self, attribute: str, how: str, values: Floats | None = None) -> float:
        """One value for an attribute that a case cannot vary: its "least" or its "mean"."""
        values = self.series(attribute) if values is None else values
        if (values == values[0]).all():
            return float(values[0])
        self.note(f"A varying {attribute} is held at its {how}")
        return float(_HELD[how](values))

    def pass_over(self, *attributes: str) -> None:
        """Count as read what has no effect on this part in PyPSA either."""
        self.read |= {(key, form) for key in attributes for form in ("static", "series")}

    @cached_property
    def size(self) -> float:
        """Its nominal power or energy, which may be infinite."""
        key = next(key for key in SIZES if key in self.component.defaults.index)
        given, least, most, fixed = (self[key + end] for end in ("", "_min", "_max", "_set"))
        if not self[f"{key}_extendable"]:
            return float(given)
        chosen = self.static[f"{key}_opt"] if self.parts.is_sized else fixed
        size = max(float(min(max(given, least), most) if math.isnan(chosen) else chosen), 0.0)
        if size:
            which = "optimised" if self.parts.is_sized else "given"
            self.note(f"Extendable parts keep their {which} size, and its cost is left out")
        elif math.isnan(chosen) and self._is_free_to_build():
            self.note("Extendable parts with no size and no capital cost take their greatest size")
            return float(most)
        return size

    def _is_free_to_build(self) -> bool:
        priced = any(self.static[cost] > 0 for cost in _CAPITAL)
        return not (priced or self.name in self.component.piecewise.get("capital_cost", ()))

    def sized(self, shares: ArrayLike) -> Floats:
        """Shares of its size. A share of zero is zero even if the size is infinite."""
        shares = np.asarray(shares, dtype=float)
        return shares * np.where(shares == 0, 0.0, self.size)

    def note(self, text: str) -> None:
        """Say that `text` holds for this part."""
        self.parts.note(text, self.name)

    def drop(self, why: str) -> None:
        """Leave it out whole."""
        self.dropped = True
        self.parts.conversion.leave_out(f"Left out, {why}", self.name, bears_on=_SUPPLY)

    def drop_as_empty(self) -> None:
        """Leave it out because it can carry nothing."""
        if not self.size and any(self.static.get(f"{key}_extendable") for key in SIZES):
            solved = "as PyPSA did not build them"
            unsolved = "as they have no size until the network is optimised in PyPSA"
            self.drop(solved if self.parts.is_sized else unsolved)
        else:
            self.drop("as they have no capacity in any step")

    def error(self, cause: str) -> CaseError:
        """A refusal that names this part."""
        place = f"{self.parts.conversion.source}, {self.component.name} {self.name}"
        return file_error(place, cause)


class Parts:
    """All of a network's components, and the conversion that they go into."""

    def __init__(self, network: Any, day: Day, conversion: Conversion) -> None:
        self.network, self.day, self.conversion = network, day, conversion
        check_counts(buses=len(network.c.buses.static), lines=len(network.c.lines.static))
        self.by_kind: dict[str, list[Part]] = {}
        self._defaults: dict[str, dict[str, Any]] = {}
        for component in network.components.values():
            if len(twice := component.static.index[component.static.index.duplicated()]):
                cause = f"has two {component.list_name} called '{twice[0]}'; rename one"
                raise file_error(conversion.source, cause)
            rows = component.static.to_dict("index").items()
            self.by_kind[component.name] = [Part(self, component, *row) for row in rows]
            self._defaults[component.name] = component.defaults["default"].to_dict()
        self._said: set[tuple[str, str]] = set()
        self._names = set(_RESERVED)
        self._cells = 0

    def __iter__(self) -> Iterator[Part]:
        return (part for kind in self.by_kind.values() for part in kind)

    def of(self, *kinds: str) -> list[Part]:
        """Those of these kinds that are not left out."""
        return [part for kind in kinds for part in self.by_kind[kind] if not part.dropped]

    def default(self, part: Part, attribute: str) -> Any:
        """PyPSA's default for an attribute."""
        return self._defaults[part.component.name].get(attribute, math.nan)

    @cached_property
    def is_sized(self) -> bool:
        """Whether PyPSA has optimised the network, and so chosen the sizes."""
        return any(part.static.get(f"{key}_opt", 0) > 0 for part in self for key in SIZES)

    @cached_property
    def ample_mw(self) -> float:
        """A power that stands in for an infinite one: more than all else can give or take."""
        loads = [np.abs(load.peek("p_set") * load.static["sign"]).max() for load in self.of("Load")]
        sized = self.of("Generator", "StorageUnit", "Link", "Process")
        sizes = [abs(part.static["p_nom"] * part.static.get("sign", 1)) for part in sized]
        return 10 * float(sum(mw for mw in (*loads, *sizes) if math.isfinite(mw)))

    def finite(self, mw: ArrayLike) -> Floats:
        """These powers, with an ample one for each that is infinite."""
        mw = np.asarray(mw, dtype=float)
        return np.where(np.isinf(mw), np.sign(mw) * self.ample_mw, mw) if np.isinf(mw).any() else mw

    def note(self, text: str, name: str) -> None:
        """Say once that `text` holds for `name`."""
        if (text, name) not in self._said:
            self._said.add((text, name))
            self.conversion.note_of(text, name)

    def name(self, table: str, part: Part, suffix: str = "") -> str:
        """A name that is new in the table. In PyPSA, parts of different kinds may share one."""
        name = f"{part.name} {suffix}" if suffix else part.name
        while (table, name) in self._names:
            name = f"{part.component.name} {name}"
        self._names.add((table, name))
        return name

    def add_hours(self, table: str, name: str, **columns: tuple[Floats, float]) -> None:
        """Add a row for each step in which any column's series differs from its usual value."""
        differs = np.any([series != usual for series, usual in columns.values()], axis=0)
        self._cells += differs.sum() * len(TABLES[table].columns)
        if self._cells > MOST_CELLS:
            cause = f"its series need more than the {MOST_CELLS:,} cells that a case may have"
            raise too_long(self.conversion.source, self.day.snapshots[self.day.rows], cause)
        for step in np.flatnonzero(differs):
            row = {key: float(series[step]) for key, (series, _) in columns.items()}
            self.conversion.add(table, **{TABLES[table].key: name, "hour": step + 1, **row})

"""The network is one on which flows can be computed and load can be placed."""

from collections.abc import Iterator

import pandas as pd

from engine.case.areas import islands
from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault, abridged, listed
from engine.case.schema import TOTAL


def lines_have_buses(draft: Draft) -> Iterator[Fault]:
    """Lines come with a buses table."""
    if draft["buses"].empty and not draft["lines"].empty:
        yield Fault("buses", None, None, "this table is missing or empty, and the lines need it")


def lines_join_two_buses(draft: Draft) -> Iterator[Fault]:
    """No line ends where it began."""
    lines = draft["lines"]
    return draft.where(
        "lines",
        "to_bus",
        (lines.from_bus == lines.to_bus) & (lines.to_bus != ""),
        lambda row: f"{row.line} runs from '{row.to_bus}' to itself; correct one end",
    )


def secured_network_is_connected(draft: Draft) -> Iterator[Fault]:
    """Frequency is secured in one synchronous area, where every bus reaches every other."""
    if not draft.settings[0].frequency_security:
        return
    buses, cut_off = draft["buses"], islands(draft.names("buses"), draft["lines"])[1:]
    row = dict(zip(buses.bus, buses.index, strict=True))
    found = (
        Fault(
            "buses",
            int(row[group[0]]),
            "bus",
            "no line joins this island to the rest, so it has a frequency of its own; add a line, "
            "set frequency_security to false, or remove its buses: " + listed(sorted(group), 20),
        )
        for group in cut_off
    )
    yield from abridged(found, len(cut_off))


def load_can_be_spread(draft: Draft) -> Iterator[Fault]:
    """A total, or an area's load, has buses with a weight to land on."""
    buses, load = draft["buses"], draft["load"]
    if buses.empty or buses.load_mw.isna().any():
        return
    if draft.load_basis == "total" and buses.load_mw.sum() <= 0:
        yield Fault(
            "buses",
            None,
            "load_mw",
            f"{_nothing(buses.load_mw)} at every bus, so the load's '{TOTAL}' cannot be spread; "
            "give each bus its usual load",
        )
    if draft.load_basis == "area":
        for area, weights in buses.groupby("area").load_mw:
            if area in draft.series("load") and not weights.sum() and load[area].any():
                yield Fault(
                    "buses",
                    None,
                    "load_mw",
                    f"{_nothing(weights)} throughout '{area!s}', so its load cannot be spread; "
                    "give each bus its usual load",
                )
            elif area not in draft.series("load") and weights.any():
                where = f"area '{area!s}'" if area else "the buses with no area"
                yield Fault(
                    "load", None, None, f"has no column for {where}, where load_mw is not zero"
                )


def _nothing(weights: "pd.Series[float]") -> str:
    return f"sums to {weights.sum():g}" if weights.any() else "is zero or blank"


def load_columns_are_unambiguous(draft: Draft) -> Iterator[Fault]:
    """The load's headings cannot be read both as areas and as other buses."""
    buses, columns = draft["buses"], set(draft.series("load"))
    both = columns <= set(buses.bus) and columns == set(draft.names("buses", "area"))
    if columns and both and (buses.bus != buses.area).any():
        yield Fault(
            "load",
            None,
            None,
            f"{listed(sorted(columns))} name both areas and buses; rename the areas",
        )


CHECKS: tuple[DraftCheck, ...] = (
    lines_have_buses,
    lines_join_two_buses,
    secured_network_is_connected,
    load_can_be_spread,
    load_columns_are_unambiguous,
)

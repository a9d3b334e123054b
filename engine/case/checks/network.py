"""The network is one connected grid on which flows can be computed and load can be placed."""

from collections.abc import Iterator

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


def islands(draft: Draft) -> list[list[str]]:
    """The groups of buses that lines join, largest first; none if a line's end is unknown."""
    lines = draft["lines"]
    island = {bus: [bus] for bus in draft.names("buses")}
    if not {*lines.from_bus, *lines.to_bus} <= island.keys():
        return []  # a misspelt bus is the cause, and is reported as such
    for start, end in zip(lines.from_bus, lines.to_bus, strict=True):
        small, large = sorted((island[start], island[end]), key=len)
        if small is not large:
            large.extend(small)
            island.update(dict.fromkeys(small, large))
    return sorted({group[0]: group for group in island.values()}.values(), key=len, reverse=True)


def network_is_connected(draft: Draft) -> Iterator[Fault]:
    """Every bus can be reached from every other."""
    buses, cut_off = draft["buses"], islands(draft)[1:]
    row = dict(zip(buses.bus, buses.index, strict=True))
    found = (
        Fault(
            "buses",
            int(row[group[0]]),
            "bus",
            "no line joins this island to the rest; add one, or remove its buses: "
            + listed(sorted(group), 20),
        )
        for group in cut_off
    )
    yield from abridged(found, len(cut_off))


def load_can_be_spread(draft: Draft) -> Iterator[Fault]:
    """A total, or an area's load, has buses with a weight to land on."""
    buses, load = draft["buses"], draft["load"]
    if buses.empty or buses.load_mw.isna().any():
        return
    if draft.load_basis == "total" and not buses.load_mw.any():
        yield Fault(
            "buses",
            None,
            "load_mw",
            f"is zero or blank at every bus, so the load's '{TOTAL}' cannot be spread; "
            "give each bus its usual load",
        )
    if draft.load_basis == "area":
        for area, weight in buses.groupby("area").load_mw.sum().items():
            if area in draft.series("load") and not weight and load[area].any():
                yield Fault(
                    "buses",
                    None,
                    "load_mw",
                    f"is zero or blank throughout '{area}', so its load cannot be spread; "
                    "give each bus its usual load",
                )
            elif area not in draft.series("load") and weight:
                where = f"area '{area}'" if area else "the buses with no area"
                yield Fault(
                    "load", None, None, f"has no column for {where}, where load_mw is above zero"
                )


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
    network_is_connected,
    load_can_be_spread,
    load_columns_are_unambiguous,
)

"""Names are unique, and every name that one table takes from another exists."""

from collections.abc import Iterator
from functools import partial

from engine.case.draft import Check, Draft
from engine.case.faults import Fault, not_in
from engine.case.schema import TABLES


def rows_are_unique(table: str, draft: Draft) -> Iterator[Fault]:
    """No two rows have the same name, or the same name and hour."""
    keys = TABLES[table].keys
    frame = draft[table][keys].dropna()
    frame = frame[frame[keys[-1]] != ""]
    repeated = frame.duplicated()
    if not repeated.any():
        return
    first = frame.index.to_series().groupby([frame[key] for key in keys]).transform("first")
    yield from draft.where(
        table,
        keys[-1],
        repeated,
        lambda row: (
            f"repeats the {' and '.join(key for key in keys if row[key])} of row {first[row.name]}"
            "; change or delete one of them"
        ),
    )


def buses_exist(table: str, column: str, draft: Draft) -> Iterator[Fault]:
    """With a network, everything connects to one of its buses."""
    if not (buses := draft.names("buses")):
        return
    given = draft[table][column]
    yield from draft.where(
        table,
        column,
        ~given.isin(buses) & ~given.index.isin(draft.faulty_rows(table, column)),
        lambda row: (
            not_in("the buses table", row[column], buses)
            if row[column]
            else "is blank; a case with a network needs a bus here"
        ),
    )


def scenarios_exist(table: str, draft: Draft) -> Iterator[Fault]:
    """A table by scenario names a known one in every row, and leaves none out."""
    if not (present := set(draft.names(table))):
        return
    given, known, source = draft[table]["scenario"], draft.scenarios, draft.scenario_source
    yield from draft.where(
        table,
        "scenario",
        ~given.isin([*known, ""]) & ~given.duplicated(),
        lambda row: not_in(f"the {source} table", row.scenario, known),
    )
    named = draft[source]["scenario"]
    yield from draft.where(
        source,
        "scenario",
        ~named.isin([*present, ""]) & ~named.duplicated(),
        lambda row: f"'{row.scenario}' has no rows in the {table} table; add them, or remove it",
    )


def load_scenarios_are_all_named(draft: Draft) -> Iterator[Fault]:
    """The load has a scenario in every row or in none."""
    if draft.names("load"):
        blank = draft["load"]["scenario"] == ""
        yield from draft.where(
            "load", "scenario", blank, lambda _: "is blank, but other rows name a scenario"
        )


CHECKS: tuple[Check, ...] = (
    *(partial(rows_are_unique, table) for table in TABLES),
    *(partial(buses_exist, table, "bus") for table in ("units", "wind_farms", "renewables")),
    *(partial(buses_exist, "lines", end) for end in ("from_bus", "to_bus")),
    *(partial(scenarios_exist, table) for table in ("wind", "load")),
    load_scenarios_are_all_named,
)

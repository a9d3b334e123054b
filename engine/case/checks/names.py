"""Names are unique, and every name that one table takes from another exists."""

from collections.abc import Iterator
from functools import partial

from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault, not_in
from engine.case.schema import TABLES, Column


def rows_are_unique(table: str, draft: Draft) -> Iterator[Fault]:
    """No two rows have the same name, or the same name and hour."""
    keys = TABLES[table].keys
    rows = [*zip(*(draft[table][key].tolist() for key in keys), strict=True)]
    if len(set(rows)) == len(rows):
        return
    frame = draft[table][keys].dropna()
    frame = frame[frame[keys[-1]] != ""]
    first = frame.index.to_series().groupby([frame[key] for key in keys]).transform("first")
    yield from draft.where(
        table,
        keys[-1],
        frame.duplicated(),
        lambda row: (
            f"repeats the {' and '.join(key for key in keys if row[key])} of row {first[row.name]}"
            "; change or delete one of them"
        ),
    )


def names_exist(table: str, column: Column, draft: Draft) -> Iterator[Fault]:
    """A cell that refers to another table names one of its rows. With no network, any bus does."""
    known = [name for other in column.refers_to for name in draft.names(other)]
    if column.refers_to == ("buses",) and not known:
        return
    given, place = draft.filled(table)[column.name], f"the {' or '.join(column.refers_to)} table"
    yield from draft.where(
        table,
        column.name,
        ~given.isin(known if column.network_needs else [*known, ""]),
        lambda row: (
            not_in(place, row[column.name], known)
            if row[column.name]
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


CHECKS: tuple[DraftCheck, ...] = (
    *(partial(rows_are_unique, table) for table in TABLES),
    *(
        partial(names_exist, name, column)
        for name, table in TABLES.items()
        for column in table.columns
        if column.refers_to
    ),
    *(
        partial(scenarios_exist, name)
        for name, table in TABLES.items()
        if table.keys == ["scenario", "hour"]
    ),
    load_scenarios_are_all_named,
)

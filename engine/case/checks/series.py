"""The hourly tables are complete, and their columns match what they describe."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import pandas as pd

from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault, abridged, listed, not_in
from engine.case.schema import COMPLETE_TABLES, ROUNDING_MW, TABLES, TOTAL

PROBABILITY_ROUNDING = 1.001e-3


def hours_lie_in_the_day(table: str, draft: Draft) -> Iterator[Fault]:
    """No table runs past the load."""
    hours = draft.filled(table).hour
    return draft.where(
        table,
        "hour",
        (hours > draft.hour_count) & ~hours.duplicated(),
        lambda row: f"hour {row.hour:.0f} is past the load table's last hour, {draft.hour_count}",
    )


def no_hour_is_missing(table: str, draft: Draft) -> Iterator[Fault]:
    """Each scenario has every hour of the day."""
    frame, last = draft.filled(table), draft.hour_count
    scenario = frame.get("scenario", pd.Series("", index=frame.index))
    if frame.hour.isna().any() or 0 < (scenario == "").sum() < len(frame):
        return  # an unreadable row may be the missing one
    hours = frame.hour.where(frame.hour <= last)
    counts = hours.groupby(scenario, sort=False).nunique()
    short = counts.index[counts < last]
    found = (
        Fault(
            table,
            None,
            "hour",
            (f"scenario {name} " if name else "")
            + f"has no row for hour {_gaps(hours[scenario == name], last)}; add what is missing",
        )
        for name in short
    )
    yield from abridged(found, len(short))


def _gaps(hours: "pd.Series[float]", last: int) -> str:
    marks = sorted({0, *hours.dropna().astype(int), last + 1})
    spans = [(before + 1, after - 1) for before, after in pairwise(marks) if after > before + 1]
    return listed([first if first == end else f"{first} to {end}" for first, end in spans])


def total_stands_alone(table: str, draft: Draft) -> Iterator[Fault]:
    """A total is not mixed with its parts."""
    columns = draft.series(table)
    if TOTAL in columns and len(columns) > 1:
        others = [column for column in columns if column != TOTAL]
        yield Fault(
            table,
            None,
            TOTAL,
            f"stands beside {listed(others)}; give the total or its parts, not both",
        )


def names_can_head_a_column(owner: str, table: str, draft: Draft) -> Iterator[Fault]:
    """A farm or plant is not called what a fixed column of its hourly table is."""
    key = TABLES[owner].key
    reserved = [TOTAL, *(column.name for column in TABLES[table].columns)]
    return draft.where(
        owner,
        key,
        draft[owner][key].str.lower().isin(reserved),
        lambda row: f"'{row[key]}' has its own meaning in the {table} table; choose another name",
    )


def columns_match(table: str, owner: str, draft: Draft) -> Iterator[Fault]:
    """Each column is a row of the owner. A complete table has a column for each row."""
    names, columns, key = draft.names(owner), draft.series(table), TABLES[owner].key
    complete = TABLES[table].every_hour
    if complete and draft[table].empty != draft[owner].empty:
        absent, present = (table, owner) if draft[table].empty else (owner, table)
        yield Fault(absent, None, None, f"this table is missing or empty, and {present} needs it")
    elif not (table == "wind" and TOTAL in columns):
        yield from _unknown_columns(table, columns, names, f"the {owner} table")
        yield from draft.where(
            owner,
            key,
            ~draft[owner][key].isin([*columns, ""]) & complete,
            lambda row: f"'{row[key]}' has no column in the {table} table; add one",
        )


def load_columns_exist(draft: Draft) -> Iterator[Fault]:
    """The load's columns are all areas or all buses."""
    columns = draft.series("load")
    if not columns or draft.load_basis == "total":
        return
    if draft["buses"].empty:
        cause = (
            f"has columns {listed(columns)}, but with no buses table it needs one column, '{TOTAL}'"
        )
        yield Fault("load", None, None, cause)
    else:
        known = draft.names("buses", draft.load_basis)
        yield from _unknown_columns(
            "load", columns, known, f"the {draft.load_basis} column of the buses table"
        )


def total_load_is_not_negative(draft: Draft) -> Iterator[Fault]:
    """A bus may feed in, but the system as a whole draws."""
    columns = draft.series("load")
    total_mw = draft["load"][columns].sum(axis=1, skipna=False)
    return draft.where(
        "load",
        columns[0] if len(columns) == 1 else "hour",
        total_mw < 0,
        lambda row: (
            f"{total_mw[row.name]:g} is out of range; the total load must be at least 0. "
            "Give what feeds in under renewables and renewable_minimum"
        ),
    )


def _unknown_columns(
    table: str, columns: list[str], known: list[str], place: str
) -> Iterator[Fault]:
    names = set(known)
    unknown = [column for column in columns if column not in names]
    found = (Fault(table, None, name, not_in(place, name, known)) for name in unknown)
    return abridged(found, len(unknown))


def wind_is_within_capacity(draft: Draft) -> Iterator[Fault]:
    """No farm has more wind than capacity, but for rounding to a tenth of a MW."""
    farms, wind = draft["wind_farms"], draft["wind"]
    if farms.empty:
        return
    capacity = {
        **dict(zip(farms.farm, farms.capacity_mw, strict=True)),
        TOTAL: farms.capacity_mw.sum(skipna=False),
    }
    for column in draft.series("wind"):
        if column in capacity:
            wrong = wind[column] > capacity[column] + ROUNDING_MW + 1e-9
            yield from draft.where(
                "wind", column, wrong, partial(_above_capacity, column, capacity[column])
            )


def _above_capacity(column: str, capacity_mw: float, row: "pd.Series[float]") -> str:
    return (
        f"{row[column]:.10g} MW is above the capacity of {capacity_mw:.10g} MW; "
        "lower it, or raise capacity_mw in wind_farms"
    )


def minimum_is_available(draft: Draft) -> Iterator[Fault]:
    """A plant's least output is no more than it can give."""
    least = draft.filled("renewable_minimum")
    most = draft["renewable_output"].drop_duplicates("hour").set_index("hour")
    for plant in draft.series("renewable_minimum"):
        if plant in most:
            yield from draft.where(
                "renewable_minimum",
                plant,
                least[plant] > least.hour.map(most[plant]),
                lambda row: f"is more than renewable_output makes available in hour {row.hour:g}",
            )


def probabilities_sum_to_one(draft: Draft) -> Iterator[Fault]:
    """The probabilities sum to 1, but for rounding."""
    probability = draft["scenarios"].probability
    total = probability.sum(skipna=False)
    if len(probability) and abs(total - 1) > PROBABILITY_ROUNDING:
        cause = f"sums to {total:g}, not 1; correct it, or divide each by {total:g}"
        yield Fault("scenarios", None, "probability", cause)


def history_has_times(draft: Draft) -> Iterator[Fault]:
    """Each row of the history has a date and a time that can be read in one way."""
    times = draft.filled("wind_history")["time"]
    return draft.where(
        "wind_history",
        "time",
        pd.to_datetime(times, format="ISO8601", errors="coerce", utc=True).isna() & (times != ""),
        lambda row: f"'{row.time}' is not a time such as 2025-03-01 14:00",
    )


_OWNERS = {name: table.owner for name, table in TABLES.items() if table.owner}
_FIRST_OWNED = {owner: name for name, owner in reversed(_OWNERS.items())}
CHECKS: tuple[DraftCheck, ...] = (
    *(partial(hours_lie_in_the_day, n) for n, table in TABLES.items() if "hour" in table.keys),
    *(partial(no_hour_is_missing, name) for name in COMPLETE_TABLES),
    *(partial(total_stands_alone, table) for table in ("load", "wind")),
    *(partial(names_can_head_a_column, owner, table) for owner, table in _FIRST_OWNED.items()),
    *(partial(columns_match, table, owner) for table, owner in _OWNERS.items()),
    load_columns_exist,
    total_load_is_not_negative,
    wind_is_within_capacity,
    minimum_is_available,
    probabilities_sum_to_one,
    history_has_times,
)

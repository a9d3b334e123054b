"""The user's load, wind, wind farms and past wind, which come beside a source."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Literal

import pandas as pd

from engine.case import CaseError, read_series
from engine.case.faults import file_error, likely
from engine.case.limits import check_counts
from engine.case.reading.headings import squashed
from engine.case.reading.timing.codes import decoder
from engine.case.reading.timing.labels import any_time
from engine.case.reading.timing.zones import clocks_go_forward
from engine.case.reading.typed_tables import MatchedTable
from engine.case.schema import TABLES, TOTAL
from engine.case.single_table import only_table, typed_rows
from engine.case.times import read_clock
from engine.importers.horizon import Horizon, chosen_horizon
from engine.importers.request import ColumnNeededError, Extras
from engine.importers.user_files.forecast import TimedForecast
from engine.importers.user_files.history import past_wind
from engine.importers.user_files.kinds import VALUE
from engine.importers.user_files.roles import ALL, Picked, part_named, pick_columns

Series = Literal["load", "wind"]
_SERIES: tuple[Series, ...] = ("load", "wind")
_HOURLY = 60


@dataclass
class UserTables:
    """The tables by name. `step_minutes` is None unless it was given or their times show it."""

    step_minutes: float | None
    horizon: Horizon | None = None
    """The steps that the load and the wind are on."""
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    assumed: dict[str, str] = field(default_factory=dict)
    """By table, those of the notes that bear on a result."""

    @property
    def clock(self) -> dict[str, str]:
        """The settings that the times imply."""
        return self.horizon.clock.settings_from() if self.horizon and self.horizon.clock else {}


def read_tables(
    extras: Extras,
    names: Collection[str],
    step_minutes: float | None = None,
    own: Horizon | None = None,
) -> UserTables:
    """Read them, or raise CaseError. `names` are those that may head a column of MW.

    The load sets the steps, and the wind must cover them. `own` are those of a case that has
    other hourly tables.
    """
    files, tables = extras.tables, UserTables(step_minutes)
    if "wind_farms" in files:
        tables.frames["wind_farms"], tables.notes = _read_farms(*files["wind_farms"])
        names = [*names, *tables.frames["wind_farms"]["farm"]]
    for table in (table for table in _SERIES if table in files):
        frame = _as_in_a_case(tables, table, extras, names, own)
        if frame is None:
            frame = _as_a_download(tables, table, extras, names, own)
        tables.frames[table] = frame = frame.reset_index()
        if table == "wind" and "scenario" not in frame:
            frame.insert(0, "scenario", "forecast")
            tables.notes.append("The wind table names no scenarios, so it is the only one.")
    if "history" in files:
        rows, note = past_wind(_picked("history", extras, ()))
        tables.frames["wind_history"] = rows
        tables.notes.append(note)
    return tables


def _as_in_a_case(
    tables: UserTables, table: Series, extras: Extras, names: Collection[str], own: Horizon | None
) -> pd.DataFrame | None:
    """The whole table, if it is in the case format and has just the steps that are wanted."""
    if _picks(table, extras):
        return None
    name, data = extras.tables[table]
    wanted = tables.horizon
    if table == "wind" and own and not wanted:  # the load stays, on this date or on its own
        wanted = own if extras.date in {None, own.date} else replace(own, clock=None)
    try:
        frame, notes = read_series(
            name,
            data,
            table,
            names=names,
            step_minutes=tables.step_minutes,
            clock=wanted.clock if wanted else None,
        )
    except CaseError:
        if _names_scenarios(table, extras):
            raise
        return None
    if _is_by_date(frame, extras):
        return None
    step = tables.step_minutes or frame.attrs["step_minutes"] or _HOURLY
    said = frame.attrs["clock"]
    clock = read_clock(said.get("start", ""), said.get("clock_changes", ""), step)
    found = Horizon(clock, int(frame.index.get_level_values("hour").max()), step)
    lone = frame.shape[1] == 1 and (TOTAL in frame or not clock)
    known = lone or any(likely(heading, names) for heading in frame.columns[:3])
    cause = found.misfit(wanted, own, extras.date)
    # A step of zeros on such a date may only stand in for the hour that the clocks skip.
    filled = clock and clock.date and clocks_go_forward(clock.date) and not frame.any(axis=1).all()
    download = filled or not known or (cause and (clock or extras.date))
    if download and "scenario" not in frame.index.names:
        return None
    if cause:
        raise file_error(name, cause)
    tables.step_minutes = tables.step_minutes or frame.attrs["step_minutes"]
    tables.horizon = wanted if wanted and wanted.clock else found.on(extras.date, own)
    tables.notes += notes
    tables.assumed[table] = " ".join(frame.attrs["guesses"])
    return frame


def _is_by_date(frame: pd.DataFrame, extras: Extras) -> bool:
    """Whether its rows were dates, with hours across. With no date to pick, they are scenarios."""
    several = "scenario" in frame.index.names
    labels = frame.index.unique("scenario") if several else frame.columns
    dated = all(day and day.dated for day in map(any_time, map(decoder("", [*labels]), labels)))
    return dated and not (several and len(labels) > 1 and not extras.date)


def _as_a_download(
    tables: UserTables, table: Series, extras: Extras, names: Collection[str], own: Horizon | None
) -> pd.DataFrame:
    """One column, or one for each part, on the steps that are wanted."""
    picked = _picked(table, extras, names)
    if picked.missing() and picked.free():
        raise ColumnNeededError(picked.sheet.name, table, picked.free())
    forecast, headings = TimedForecast.of(picked), picked.headings(VALUE)
    step = tables.step_minutes = tables.step_minutes or forecast.times.spacing(extras.date)
    kept = tables.horizon or (own if table == "wind" else None)
    day = None if tables.horizon and tables.horizon.clock else extras.date
    tables.horizon, short = chosen_horizon(forecast.times, step, day, kept, own)
    clock, steps = tables.horizon.clock_or_midnight, tables.horizon.steps
    check_counts(steps=steps)
    parts = [part for heading in headings if (part := part_named(heading, names))]
    by_part = _picks(table, extras).get(VALUE, ALL) == ALL or table == "wind"
    mw, said = forecast.on(clock, steps, steps, parts * by_part)
    tables.assumed[table] = f"{said} {short}".strip()
    taken = "every series" if len(headings) > 1 else f"the column '{headings[0]}'"
    tables.notes.append(f"The {table} is {taken} of {forecast.name}, for {clock.extent(steps)}.")
    tables.notes += filter(None, [*forecast.notes(clock), tables.assumed[table]])
    return mw


def _picks(table: str, extras: Extras) -> dict[str, str]:
    """By role. A key of `Extras.columns` is a table, for its values, or TABLE.ROLE."""
    keys = ((key.partition("."), pick) for key, pick in extras.columns.items())
    return {role or VALUE: pick for (of, _, role), pick in keys if of == table}


def _picked(table: str, extras: Extras, names: Collection[str]) -> Picked:
    return pick_columns(table, *extras.tables[table], _picks(table, extras), names)


def _names_scenarios(table: Series, extras: Extras) -> bool:
    headings = [*map(squashed, _picked(table, extras, ()).sheet.file_headings)]
    return "scenario" in headings or {"s1", "s2"} <= {*headings}


def _read_farms(name: str, data: bytes) -> tuple[pd.DataFrame, list[str]]:
    """A blank price stays blank, for a source to fill in."""
    matched = MatchedTable(TABLES["wind_farms"], only_table(name, data, "wind_farms"))
    farms, notes = typed_rows(name, matched)
    farms["energy_cost"] = farms["energy_cost"].where(matched.cells("energy_cost") != "")
    return farms, notes

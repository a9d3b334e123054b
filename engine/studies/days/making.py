"""The case of one day: a system, its forecasts, and the state that an earlier run leaves."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from engine.case import Case, CaseError, Setting, assumptions, replace_tables
from engine.case.carrying import (
    carried,
    carried_onto,
    clock_of,
    expected_load,
    spread,
    steps_of_day,
)
from engine.case.edits import Version
from engine.case.faults import file_error
from engine.case.frames import by_keys
from engine.case.reading.timing import labels
from engine.case.reading.timing.labels import DAY
from engine.case.schema import TOTAL
from engine.case.times import Clock, wall_clock
from engine.case.values import POSITIVE, Range
from engine.importers.user_files.forecast import TimedForecast
from engine.importers.user_files.plant import with_room_for
from engine.review.review import Review
from engine.review.wording import counted, hour_spans, percent
from engine.scenarios import Recipe, drawn_version, own_forecast, stored_history
from engine.scenarios.forecast import Forecast
from engine.studies.next_day import handed_on, look_ahead_text, run_name

LOOK_AHEAD = Setting(
    "look_ahead",
    0,
    "Look-ahead",
    "Hours to plan past midnight, so that the day does not end as if nothing followed.",
    kind="integer",
    unit="h",
    range=Range(0, 48),
)
WIND_CAPACITY = Setting(
    "wind_capacity",
    None,
    "Installed wind",
    "With no list of farms, all the wind is one farm of this size.",
    unit="MW",
    range=POSITIVE,
    unset="assumed",
)
REST_OF_DAY = re.compile(r"; from \d\d:\d\d( \(2nd\))?(?=;|$)")
"""What is added to the name of a case that begins in the course of its day."""


@dataclass(frozen=True, eq=False)
class Forecasts:
    """What is new. Where a forecast is missing, the case's own load or wind is used again."""

    load: TimedForecast | None = None
    wind: TimedForecast | None = None
    recipe: Recipe = field(default_factory=Recipe)
    wind_capacity_mw: float | None = None
    """For a system with no farms."""


def typed(field: Setting, value: object) -> Any:
    """What was typed for a field, or its default for a blank. Raises CaseError."""
    try:
        return field.parse(field.default if value in (None, "") else value)
    except ValueError as error:
        raise file_error(field.label, str(error)) from error


def make_day(
    system: Case,
    forecasts: Forecasts,
    day: date,
    earlier: Review | None = None,
    look_ahead_h: int = 0,
) -> Version:
    """The system from that date's midnight, starting as `earlier` leaves it. Raises CaseError.

    The consequences say how the files were read. What was assumed is stored in the case.
    """
    clock, operating = _clock(system, forecasts, day, look_ahead_h)
    steps = operating + int(np.ceil(look_ahead_h * 60 / clock.step_minutes))
    fresh = [table for table in ("load", "wind") if getattr(forecasts, table)]
    changed, reused = carried_onto(system, clock, steps, fresh)
    said = dict.fromkeys(assumptions.OF_THE_DAY, "") | reused
    if earlier:
        taken, said[assumptions.STATE] = _start(earlier, clock)
        state, notes = handed_on(earlier, system, taken)
    else:
        known = "the system's own initial state" if system.units.initial_h.notna().any() else ""
        said[assumptions.STATE] = "No approved run leads into this day, so " + (
            f"it starts from {known}." if known else "each unit may start it on or off."
        )
        state, notes = {}, []
    name = REST_OF_DAY.sub("", system.name)
    timed = {"name": name, "look_ahead_steps": steps - operating, **clock.settings_from(1, steps)}
    case = _checked(system.with_settings(**timed), changed | state)
    return _finished(case, forecasts, said, notes, keep_ahead=False)


def rest_of_day(earlier: Review, step: int, forecasts: Forecasts) -> Version:
    """The run's case from this step on, starting from the run's state then. Raises CaseError."""
    old, clock = earlier.case, clock_of(earlier.case)
    if not 1 < step <= old.operating_steps:
        span = f"{clock.label(2)} to {clock.label(old.operating_steps)}"
        raise file_error("From", f"this run can be solved again from {span}")
    state, notes = handed_on(earlier, old, step - 1)
    name = f"{REST_OF_DAY.sub('', old.name)}; from {clock.label(step)}"
    timed = old.with_settings(name=name, **clock.settings_from(step))
    case = _checked(timed, carried(old, range(step, len(old.hours) + 1)) | state)
    said = {
        assumptions.STATE: f"The hours before {clock.label(step)} stay as in {run_name(earlier)}. "
        "This schedule and its cost start from the state that it expects then."
    }
    if not forecasts.load:
        said[assumptions.LOAD] = _kept(old, assumptions.LOAD)
    if not forecasts.wind and len(old.wind_farms):
        said[assumptions.WIND] = _kept(old, assumptions.WIND)
    return _finished(case, forecasts, said, notes, keep_ahead=True)


def step_at(case: Case, text: str) -> int:
    """The step that a clock time or a number names. Raises CaseError."""
    clock, found = clock_of(case), labels.time(text)
    label = f"{found.minutes // 60:02}:{found.minutes % 60:02}" if found else text.strip()
    steps = {clock.label(step): step for step in case.hours.index}
    if not (step := steps.get(label) or labels.count(label)):
        raise file_error("From", f"'{text}' is not a step's number or its start, such as 14:00")
    return int(step)


def _clock(system: Case, forecasts: Forecasts, day: date, look_ahead_h: int) -> tuple[Clock, int]:
    """The day's clock, which the load forecast sets if there is one, and its number of steps."""
    step = system.settings.step_minutes
    clock = Clock(wall_clock(day.toordinal() * DAY, dated=True), True, None, step)
    if leading := forecasts.load or forecasts.wind:
        clock = leading.times.clock(day, 24 + look_ahead_h, step)
    return clock, steps_of_day(clock, system.name)


def _start(earlier: Review, clock: Clock) -> tuple[int, str]:
    """How many of the run's steps lie before the day, and what to say of that."""
    own, steps = clock_of(earlier.case), earlier.case.operating_steps
    meeting = [n for n in range(1, len(earlier.case.hours) + 1) if own.wall(n + 1) == clock.first]
    if meeting or not own.dated:
        return (meeting or [steps])[0], f"The day starts as {run_name(earlier)} leaves it."
    return steps, (
        f"The day starts as {run_name(earlier)} ends, though that is at "
        f"{own.wall(steps + 1):%Y-%m-%d %H:%M} and not when this day begins."
    )


def _kept(old: Case, subject: str) -> str:
    usual = f"No newer {subject} forecast was given, so the run's own is kept."
    return assumptions.assumptions_of(old).get(subject, usual)


def _checked(case: Case, changed: dict[str, pd.DataFrame]) -> Case:
    try:
        return replace_tables(case, **changed)
    except CaseError as error:
        raise CaseError(by_keys(fault, "the day's", changed) for fault in error.faults) from error


def _finished(
    case: Case, forecasts: Forecasts, said: dict[str, str], notes: list[str], *, keep_ahead: bool
) -> Version:
    """Put the forecasts into a case that has its steps, and store what was assumed."""
    clock, name = clock_of(case), case.name
    if load := forecasts.load:
        parts = (case.buses.index, case.buses["area"].unique())
        mw, about = load.on(clock, len(case.hours), case.operating_steps, *map(list, parts))
        own = expected_load(case)
        mw, filled = _filled(case, mw, load, own if keep_ahead else None)
        said[assumptions.LOAD] = f"{about} {filled}".strip()
        if list(mw.columns) == [TOTAL] and own.to_numpy().any():
            mw = spread(mw[TOTAL], own)
        case = _checked(case, {"load": mw})
    if wind := forecasts.wind:
        case, about_wind, drawing = _with_wind(case, wind, forecasts, keep_ahead=keep_ahead)
        said, notes = said | about_wind, [*notes, *drawing]
    said[assumptions.LOOK_AHEAD] = look_ahead_text(case)
    case = replace_tables(
        case.with_settings(name=name), assumptions=assumptions.revised(case, said)
    )
    read = [note for each in (load, wind) if each for note in each.notes(clock)]
    hours = case.operating_steps * clock.step_minutes / 60
    changes = [f"{hours:g} hour{'s' * (hours != 1)}", counted(len(case.scenarios), "scenario")]
    return Version(case, changes, [*dict.fromkeys([*read, *notes])])


def _with_wind(
    case: Case, wind: TimedForecast, forecasts: Forecasts, *, keep_ahead: bool
) -> tuple[Case, dict[str, str], list[str]]:
    """The case with scenarios around the forecast, what was assumed, and the account of the fit."""
    farms: Collection[str] = list(case.wind_farms.index)
    mw, about = wind.on(clock_of(case), len(case.hours), case.operating_steps, farms)
    own = own_forecast(case).mw if keep_ahead and farms else None
    mw, filled = _filled(case, mw, wind, own)
    case = with_room_for(case, wind.name, mw, forecasts.wind_capacity_mw)
    recipe, history = forecasts.recipe, stored_history(case)
    drawn = drawn_version(case, recipe, Forecast(mw), history)
    errors = (
        "With no past errors stored, the scenarios assume a spread of "
        f"{percent(recipe.spread)} of capacity."
    )
    said = {
        assumptions.WIND: f"{about} {filled}".strip(),
        assumptions.ERRORS: "" if history else errors,
    }
    fit = [f"The scenarios follow the stored errors. {drawn.consequences[0]}"] if history else []
    return drawn.case, said, fit


def _filled(
    case: Case, mw: pd.DataFrame, source: TimedForecast, own: pd.DataFrame | None
) -> tuple[pd.DataFrame, str]:
    """Where the look-ahead outruns the file: the case's `own`, or the same time a day before."""
    if not (missing := mw.isna().any(axis=1)).any():
        return mw, ""
    if own is not None:
        mw.loc[missing] = spread(own.sum(axis=1), mw[~missing])[missing]
    else:
        day = round(DAY / case.settings.step_minutes)
        for step in mw.index[missing]:
            mw.loc[step] = mw.loc[max(step - day, 1)]
    how = "repeat the day before" if own is None else "keep the earlier forecast"
    spans = hour_spans(missing, case.settings)
    return mw, f"{source.name} does not cover the look-ahead, so {spans} {how}."

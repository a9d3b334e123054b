"""The state in which a solved day ends, or stands at some hour, handed on to what follows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from engine.case import Case, CaseError, assumptions, replace_tables
from engine.case.carrying import HOURLY
from engine.case.edits import Version, status_groups, status_of, status_text
from engine.case.faults import file_error, likely, listed
from engine.case.frames import by_keys
from engine.review.review import Review
from engine.review.wording import amount, counted

_STATE = ["initial_h", "initial_mw"]
_DAY = re.compile(r"; day (\d{1,6})(?=;|$)")
_NOISE_MW = 1e-3


def final_state(review: Review, steps: int, scenario: str | None = None) -> pd.DataFrame:
    """Each unit's `initial_h` and `initial_mw` after so many steps: expected, or one scenario's."""
    on = review.schedule.commitment.to_numpy(dtype=bool)[:, :steps]
    lasted = np.cumprod(on[:, ::-1] == on[:, -1:], axis=1).sum(axis=1)
    sign = np.where(on[:, -1], 1, -1)
    before_h = np.nan_to_num(review.case.units["initial_h"].to_numpy(dtype=float)) * sign
    hours = lasted * review.system.step_h + np.where(lasted == steps, before_h.clip(0), 0)
    last_mw = review.schedule.dispatch.output_mw[:, steps - 1]
    output = review.mean(last_mw, _position(review, scenario))
    state = {"initial_h": sign * hours.round(9), "initial_mw": np.where(on[:, -1], output, 0)}
    return pd.DataFrame(state, review.case.units.index)


def handed_on(
    review: Review, target: Case, steps: int, scenario: str | None = None
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The target's units and stores as the run leaves them after so many steps, and the notes."""
    state, units = final_state(review, steps, scenario), target.units
    both = units.index.intersection(state.index)
    if both.empty:
        raise file_error(target.name, f"has none of the run's units ({listed(list(state.index))})")
    handed = state.loc[both]
    on = handed.initial_h > 0
    output = handed.initial_mw.round(4).clip(units.p_min_mw[both], units.p_max_mw[both])
    units.loc[both, _STATE] = handed.assign(initial_mw=output.where(on, 0.0))
    stores, about_stores = _stores(review, target, steps, _position(review, scenario))
    notes = []
    if moved := list(both[on & ((output - handed.initial_mw).abs() > _NOISE_MW)]):
        notes.append(f"The output is moved within the next day's limits for {listed(moved)}.")
    notes += [*_unit_notes(review, units.index, steps), *about_stores]
    return {"units": units, "storage": stores}, notes


def run_name(review: Review) -> str:
    """What a later case calls the run that it starts from."""
    run_id, approval = review.provenance.run_id, review.provenance.approval
    if not run_id:
        return f"a result of '{review.case.name}'"
    return f"run {run_id} ({approval or 'not approved'})"


def hand_over(review: Review, to: Case | None = None, scenario: str | None = None) -> Version:
    """The same case a day later, or the case `to`, starting as the operating day ends.

    Raises CaseError where that state breaks a rule of the next day.
    """
    target = to or review.case
    tables, notes = handed_on(review, target, review.case.operating_steps, scenario)
    reused = {} if to else _reused(target)
    said = {assumptions.STATE: f"The day starts as {run_name(review)} ends.", **reused}
    try:
        case = replace_tables(
            target,
            **tables,
            unit_status=to.unit_status if to else pd.DataFrame(),
            assumptions=assumptions.revised(target, said),
        )
    except CaseError as error:
        raise CaseError(by_keys(each, "the next day's", tables) for each in error.faults) from error
    state_h = case.units.initial_h[case.units.index.intersection(review.case.units.index)]
    on, off = int((state_h > 0).sum()), int((state_h < 0).sum())
    origin = "the expected output" if scenario is None else f"the output of scenario {scenario}"
    change = f"{counted(on, 'unit')} on and {off:,} off, at {origin}"
    notes = [*_status_notes(review.case, to), *notes, *filter(None, reused.values())]
    case = case.with_settings(name=_name(target, same=not to), **({} if to else _later(target)))
    return Version(case, [change], notes)


def _reused(case: Case) -> dict[str, str]:
    """What the same case, a day later, still has from the day before."""
    hourly = [what for table, what in HOURLY.items() if case.table(table).size]
    return {
        assumptions.LOAD: "The load is yesterday's forecast, used again.",
        assumptions.WIND: "The wind is yesterday's forecast, used again." * (not case.wind.empty),
        assumptions.HOURLY: f"Yesterday's, used again: {listed(hourly)}." * bool(hourly),
        assumptions.LOOK_AHEAD: look_ahead_text(case),
    }


def look_ahead_text(case: Case) -> str:
    """Which steps are the operating day, if any are not."""
    steps, clock = case.operating_steps, case.settings.clock
    if not (ahead := len(case.hours) - steps):
        return ""
    day = clock.span(1, steps) if clock else f"the first {counted(steps, 'step')}"
    return (
        f"The operating day is {day}. The {ahead * case.settings.step_minutes / 60:g} h after it "
        "only look ahead: the cost and the verdict cover them, but the next day plans them anew."
    )


def _later(case: Case) -> dict[str, str]:
    """The clock's settings for the days that follow, if it has a date."""
    if not ((clock := case.settings.clock) and clock.dated):
        return {}
    days = max(round(case.operating_steps * clock.step_minutes / 1440), 1)
    moved = sum(minutes for step, minutes in clock.changes if step <= case.operating_steps)
    offset = None if clock.offset_min is None else clock.offset_min + moved
    first = clock.first + timedelta(days)
    return replace(clock, first=first, offset_min=offset, changes=()).settings_from()


def _stores(
    review: Review, target: Case, steps: int, scenario: int | None
) -> tuple[pd.DataFrame, list[str]]:
    """The next day's stores, from the levels at which these end, and what to say of them.

    A blank final level is fixed at what it meant, or no day could end emptier than the last.
    """
    stores, level_mwh = target.table("storage"), review.schedule.dispatch.level_mwh[:, steps - 1]
    ended = pd.Series(review.mean(level_mwh, scenario), review.system.stores.names, dtype=float)
    both, notes = stores.index.intersection(ended.index), []
    if new := list(stores.index.difference(ended.index)):
        notes.append(f"Not in the run, and so at their own initial levels: {listed(new)}.")
    if len(both):
        began = stores.initial_mwh.fillna(stores.energy_mwh / 2)
        stores.loc[both, "final_mwh"] = stores.final_mwh.fillna(began)[both]
        handed = ended[both].round(4).clip(0, stores.energy_mwh[both])
        stores.loc[both, "initial_mwh"] = handed
        levels = listed([f"{name} at {amount(mwh)} MWh" for name, mwh in handed.items()])
        notes.append(f"The stores start where they ended: {levels}.")
    return stores, notes


def _position(review: Review, scenario: str | None) -> int | None:
    names = review.system.scenario_names
    if scenario is None:
        return None
    if scenario not in names:
        hint = likely(scenario, names) or f"; it has {listed(names)}"
        raise file_error("scenario", f"'{scenario}' is not one of the run's{hint}")
    if not review.kept[names.index(scenario)]:
        raise file_error("scenario", f"'{scenario}' was waived whole, so it has no dispatch")
    return names.index(scenario)


def _status_notes(old: Case, to: Case | None) -> Iterator[str]:
    def told(case: Case) -> str:
        groups = status_groups(status_of(case)).items()
        return listed([status_text(unit, on, hours) for (unit, on), hours in groups])

    if told(old):
        yield f"The old day's fixed hours are not carried over: {told(old)}."
    last, fixed = old.operating_steps, status_of(to) if to else {}
    ended_out = [unit for (unit, hour), on in status_of(old).items() if hour == last and not on]
    if freed := [unit for unit in ended_out if (unit, 1) not in fixed]:
        yield f"Out at the day's end, and now free to start once rested: {listed(freed)}."
    if to and fixed:
        yield f"The next day keeps its own fixed hours: {told(to)}."


def _unit_notes(review: Review, names: pd.Index, steps: int) -> Iterator[str]:
    old = review.case.units
    unchanged = review.schedule.commitment.iloc[:, :steps].nunique(axis=1) == 1
    if unknown := list(old.index[old.initial_h.isna() & unchanged].intersection(names)):
        yield f"Nothing is known from before the day, so only the day counts for {listed(unknown)}."
    if new := list(names.difference(old.index)):
        yield f"Not in the run, and so left as they were: {listed(new)}."
    if gone := list(old.index.difference(names)):
        yield f"Not in the next day's case: {listed(gone)}."


def _name(case: Case, *, same: bool) -> str:
    if not same:
        return f"{case.name.removesuffix('; handed over')}; handed over"
    name, found = _DAY.subn(lambda day: f"; day {int(day[1]) + 1}", case.name, count=1)
    return name if found else f"{name}; day 2"

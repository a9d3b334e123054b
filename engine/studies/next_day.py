"""A solved day's last hour, handed on as the next day's initial state."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.case import Case, CaseError, replace_tables
from engine.case.edits import Version, status_groups, status_of, status_text
from engine.case.faults import file_error, likely, listed
from engine.review.review import Review
from engine.review.wording import amount, counted

_STATE = ["initial_h", "initial_mw"]
_DAY = re.compile(r"; day (\d{1,6})(?=;|$)")
_HOURLY = ("unit_hours", "link_hours", "line_hours")
_NOISE_MW = 1e-3


def final_state(review: Review, scenario: str | None = None) -> pd.DataFrame:
    """Each unit's `initial_h` and `initial_mw` after the day; the output expected, or one's own."""
    on = review.schedule.commitment.to_numpy(dtype=bool)
    steps = np.cumprod(on[:, ::-1] == on[:, -1:], axis=1).sum(axis=1)
    sign = np.where(on[:, -1], 1, -1)
    before_h = np.nan_to_num(review.case.units["initial_h"].to_numpy(dtype=float)) * sign
    hours = steps * review.system.step_h + np.where(steps == on.shape[1], before_h.clip(0), 0)
    output = review.mean(review.schedule.dispatch.output_mw[:, -1], _position(review, scenario))
    state = {"initial_h": sign * hours.round(9), "initial_mw": np.where(on[:, -1], output, 0)}
    return pd.DataFrame(state, review.case.units.index)


def hand_over(review: Review, to: Case | None = None, scenario: str | None = None) -> Version:
    """The same case a day later, or the case `to`, starting as the reviewed day ends.

    Raises CaseError where that state breaks a rule of the next day.
    """
    state, target = final_state(review, scenario), to or review.case
    units = target.units
    both = units.index.intersection(state.index)
    if both.empty:
        raise file_error(target.name, f"has none of the run's units ({listed(list(state.index))})")
    handed = state.loc[both]
    on = handed.initial_h > 0
    output = handed.initial_mw.round(4).clip(units.p_min_mw[both], units.p_max_mw[both])
    units.loc[both, _STATE] = handed.assign(initial_mw=output.where(on, 0.0))
    stores, about_stores = _stores(review, target, _position(review, scenario))
    try:
        status = to.unit_status if to else pd.DataFrame()
        case = replace_tables(target, units=units, storage=stores, unit_status=status)
    except CaseError as error:
        raise CaseError(
            replace(fault, table=f"the next day's {fault.table}", row=None, column=None)
            for fault in error.faults
        ) from error
    origin = "the expected output" if scenario is None else f"the output of scenario {scenario}"
    change = f"{counted(int(on.sum()), 'unit')} on and {int((~on).sum()):,} off, at {origin}"
    notes = list(_status_notes(review.case, to))
    if moved := list(both[on & ((output - handed.initial_mw).abs() > _NOISE_MW)]):
        notes.append(f"The output is moved within the next day's limits for {listed(moved)}.")
    notes += [*_unit_notes(review, units.index), *about_stores]
    if not to:
        notes.append("The load is still the old day's, as is the wind until it is drawn anew.")
        if hourly := [name for name in _HOURLY if len(target.table(name))]:
            notes.append(f"So are the hourly limits and prices in {listed(hourly)}.")
    return Version(case.with_settings(name=_name(target, same=not to)), [change], notes)


def _stores(review: Review, target: Case, scenario: int | None) -> tuple[pd.DataFrame, list[str]]:
    """The next day's stores, from the levels at which these end, and what to say of them.

    A blank final level is fixed at what it meant, or no day could end emptier than the last.
    """
    stores, level_mwh = target.table("storage"), review.schedule.dispatch.level_mwh[:, -1]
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
    last, fixed = len(old.hours), status_of(to) if to else {}
    ended_out = [unit for (unit, hour), on in status_of(old).items() if hour == last and not on]
    if freed := [unit for unit in ended_out if (unit, 1) not in fixed]:
        yield f"Out at the day's end, and now free to start once rested: {listed(freed)}."
    if to and fixed:
        yield f"The next day keeps its own fixed hours: {told(to)}."


def _unit_notes(review: Review, names: pd.Index) -> Iterator[str]:
    old = review.case.units
    unchanged = review.schedule.commitment.nunique(axis=1) == 1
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

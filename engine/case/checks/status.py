"""The hours in which a unit is fixed on or off agree with the unit's other rules."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from engine.case.draft import Check, Draft
from engine.case.durations import steps
from engine.case.faults import Fault, abridged
from engine.case.settings import SETTINGS

_TABLE = "unit_status"
_ROUNDING_MW = 1e-9
_STATES = {True: "on", False: "off"}
_MINIMUM = {True: "min_up_h", False: "min_down_h"}


class _Hold(NamedTuple):
    """The last hour for which a unit must keep its state, and why."""

    until: float
    reason: str


def entries_can_be_kept(draft: Draft) -> Iterator[Fault]:
    """Some way of running each unit keeps all its entries."""
    if any(fault.table in {"units", _TABLE} for fault in draft.faults):
        return  # an unreadable cell may be the cause
    settings, step = draft["settings"], SETTINGS["step_minutes"]
    given = dict(zip(settings.setting, settings.value, strict=True))
    try:
        minutes: Any = step.parse(given.get(step.name) or step.default)
    except ValueError:
        return
    entries = draft[_TABLE][draft[_TABLE].hour <= draft.hour_count]
    yield from status_conflicts(draft["units"], entries, minutes / 60)


def status_conflicts(units: pd.DataFrame, entries: pd.DataFrame, step_h: float) -> Iterator[Fault]:
    """Yield each unit's first entry that cannot be kept. `entries` is indexed by row number."""
    by_unit: dict[Any, pd.DataFrame] = dict(
        iter(entries.drop_duplicates(["unit", "hour"]).groupby("unit"))
    )
    found = [
        fault
        for unit in units.itertuples()
        if unit.unit in by_unit and (fault := _first_conflict(unit, by_unit[unit.unit], step_h))
    ]
    return abridged(found, len(found))


def _first_conflict(unit: Any, entries: pd.DataFrame, step_h: float) -> Fault | None:
    """Walk the day, keeping for each state within reach the way that is free to leave it first."""
    holds = _initial_holds(unit, step_h)
    before = 0
    for row, entry in entries.sort_values("hour").iterrows():
        hour, on = int(entry["hour"]), bool(entry["on"])
        if unit.must_run and not on:
            reason = "must_run keeps it on all day"
        elif on in holds:
            holds, before = {on: holds[on]}, hour
            continue
        elif (first := max(before, holds[not on].until) + 1) <= hour:
            holds, before = {on: _after_a_switch(unit, on, int(first), step_h)}, hour
            continue
        else:
            reason = holds[not on].reason
        cause = f"{unit.unit} cannot be {_STATES[on]} in hour {hour}: {reason}"
        return Fault(_TABLE, int(str(row)), "on", cause)
    return None


def _after_a_switch(unit: Any, on: bool, hour: int, step_h: float) -> _Hold:
    minimum_h = getattr(unit, _MINIMUM[on])
    until = hour + max(int(steps(minimum_h, step_h)), 1) - 1
    return _Hold(
        until,
        f"it can {'start' if on else 'stop'} no earlier than hour {hour}, and its "
        f"{_MINIMUM[on]} of {minimum_h:g} then keeps it {_STATES[on]} through hour {until}",
    )


def _initial_holds(unit: Any, step_h: float) -> dict[bool, _Hold]:
    if math.isnan(unit.initial_h):
        return dict.fromkeys(_STATES, _Hold(0, ""))
    on = bool(unit.initial_h > 0)
    minimum_h = getattr(unit, _MINIMUM[on])
    until = int(steps(minimum_h - abs(unit.initial_h), step_h))
    hold = _Hold(
        until,
        f"it has been {_STATES[on]} for {abs(unit.initial_h):g} h before the day, and its "
        f"{_MINIMUM[on]} of {minimum_h:g} keeps it {_STATES[on]} through hour {until}",
    )
    above_mw = unit.initial_mw - unit.shutdown_mw - _ROUNDING_MW
    if on and above_mw > 0:
        ramp_mw = unit.ramp_down_mw_h * step_h
        ramping = math.ceil(min(above_mw / ramp_mw, 1e6)) if ramp_mw else math.inf
        if ramping > until:
            takes = f"takes through hour {ramping} to" if ramp_mw else "can never"
            hold = _Hold(
                ramping,
                f"it {takes} ramp down from its initial_mw of {unit.initial_mw:g} "
                f"to its shutdown_mw of {unit.shutdown_mw:g}",
            )
    return {on: hold}


CHECKS: tuple[Check, ...] = (entries_can_be_kept,)

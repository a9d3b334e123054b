"""The hours in which a unit is fixed on or off agree with the unit's other rules."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from engine.case.draft import Draft, DraftCheck
from engine.case.durations import FOREVER, ramp_down_steps, steps
from engine.case.faults import Fault, abridged

_TABLE = "unit_status"
_STATES = {True: "on", False: "off"}
_MINIMUM = {True: "min_up_h", False: "min_down_h"}


class _Hold(NamedTuple):
    """The last hour for which a unit must keep its state, and why."""

    until: float
    reason: str


def entries_can_be_kept(draft: Draft) -> Iterator[Fault]:
    """Some way of running each unit keeps all its entries."""
    units, entries, (settings, faults) = draft["units"], draft.filled(_TABLE), draft.settings
    unread = (fault.cause.partition(":")[0] for fault in faults)
    if "settings" not in draft.frames or {"step_minutes", "reserve_in_ramps"} & {*unread}:
        return
    # A unit with an unreadable cell is passed over, as that cell may be the cause.
    for table in ("units", _TABLE):
        rows = [fault.row for fault in draft.faults if fault.table == table]
        units = units[~units.unit.isin(draft[table].unit[draft[table].index.isin(rows)])]
    entries = entries[entries.hour <= draft.hour_count]
    yield from status_conflicts(
        units, entries, settings.step_minutes / 60, settings.reserve_in_ramps
    )


def status_conflicts(
    units: pd.DataFrame, entries: pd.DataFrame, step_h: float, reserve_in_ramps: bool = False
) -> Iterator[Fault]:
    """Yield each unit's first entry that cannot be kept. `entries` is indexed by row number."""
    by_unit: dict[Any, pd.DataFrame] = dict(
        iter(entries.drop_duplicates(["unit", "hour"]).groupby("unit"))
    )
    found = [
        fault
        for unit in units.itertuples()
        if unit.unit in by_unit
        and (fault := _first_conflict(unit, by_unit[unit.unit], step_h, reserve_in_ramps))
    ]
    return abridged(found, len(found))


def _first_conflict(
    unit: Any, entries: pd.DataFrame, step_h: float, reserve_in_ramps: bool
) -> Fault | None:
    """Walk the day, keeping for each state within reach the way that is free to leave it first."""
    holds = _initial_holds(unit, step_h, reserve_in_ramps)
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


def _initial_holds(unit: Any, step_h: float, reserve_in_ramps: bool) -> dict[bool, _Hold]:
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
    ramp_mw = unit.ramp_down_mw_h * step_h
    last_mw, cap = unit.shutdown_mw, f"its shutdown_mw of {unit.shutdown_mw:g}"
    if reserve_in_ramps and unit.p_min_mw + ramp_mw < last_mw:
        last_mw = unit.p_min_mw + ramp_mw
        cap = f"the {last_mw:g} MW from which reserve_in_ramps lets it stop"
    ramping = int(ramp_down_steps(unit.initial_mw, last_mw, ramp_mw))
    if on and ramping > until:
        takes = f"takes through hour {ramping} to" if ramping < FOREVER else "can never"
        hold = _Hold(
            ramping, f"it {takes} ramp down from its initial_mw of {unit.initial_mw:g} to {cap}"
        )
    return {on: hold}


CHECKS: tuple[DraftCheck, ...] = (entries_can_be_kept,)

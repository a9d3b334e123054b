"""The hours in which a unit is fixed on or off agree with its other rules, or override them."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, Self

import pandas as pd

from engine.case.draft import Draft, DraftCheck
from engine.case.durations import ramp_down_steps, steps
from engine.case.faults import Fault, abridged
from engine.case.settings import Settings

_TABLES = ("units", "unit_status", "unit_hours")
_STATES = {True: "on", False: "off"}
_MINIMUM = {True: "min_up_h", False: "min_down_h"}


class _Hold(NamedTuple):
    """The last hour for which a unit must keep its state, and why."""

    until: float
    reason: str


class UnitStatus:
    """Each unit's day, walked through its fixed hours.

    An *outage* is an hour that unit_status takes out, or in which unit_hours leaves no range. A
    unit winds down to one if its rules let it. If they do not, it *trips*: the outage wins.
    """

    def __init__(
        self, units: pd.DataFrame, status: pd.DataFrame, hours: pd.DataFrame, settings: Settings
    ) -> None:
        """The tables are indexed by row number."""
        self.trips: list[tuple[str, int]] = []
        """Each as the unit, and its first hour off."""
        self._conflicts: list[Fault] = []
        self._step_h, self._reserve_in_ramps = settings.step_minutes / 60, settings.reserve_in_ramps
        entries: dict[str, dict[int, tuple[bool, int]]] = {}
        for row, name, hour, on in status[["unit", "hour", "on"]].itertuples():
            entries.setdefault(name, {}).setdefault(int(hour), (on, row))
        if len(hours):
            least, most = hourly_range(units, hours)
            for row, name, hour in hours.loc[most < least, ["unit", "hour"]].itertuples():
                entries.setdefault(name, {}).setdefault(int(hour), (False, row))
        for unit in units[units.unit.isin(list(entries))].itertuples() if entries else ():
            self._walk(unit, entries[str(unit.unit)])

    @classmethod
    def of(cls, tables: Mapping[str, pd.DataFrame], settings: Settings) -> Self:
        """From the tables of a case."""
        units, status, hours = (tables[name].reset_index() for name in _TABLES)
        return cls(units, status, hours, settings)

    @property
    def faults(self) -> Iterator[Fault]:
        """Each unit's first hour on that cannot be kept."""
        return abridged(self._conflicts, len(self._conflicts))

    def _walk(self, unit: Any, entries: Mapping[int, tuple[bool, int]]) -> None:
        """Keep, for each state within reach, the way that is free to leave it first."""
        holds, before = _initial_holds(unit, self._step_h, self._reserve_in_ramps), 0
        for hour, (on, row) in sorted(entries.items()):
            if unit.must_run and False in holds:
                holds, before = self._back_on(unit, holds, before, hour)
            if on in holds:
                holds = {on: holds[on]}
            elif (first := int(max(before, holds[not on].until)) + 1) <= hour and (
                on or not unit.must_run
            ):
                holds = {on: _after_a_switch(unit, on, first, self._step_h)}
            elif on:
                cause = f"{unit.unit} cannot be on in hour {hour}: {holds[False].reason}"
                self._conflicts.append(Fault("unit_status", row, "on", cause))
                return
            else:
                self.trips.append((unit.unit, hour))
                holds = {False: _after_a_switch(unit, False, hour, self._step_h)}
            before = hour

    def _back_on(
        self, unit: Any, holds: dict[bool, _Hold], before: int, hour: int
    ) -> tuple[dict[bool, _Hold], int]:
        """A unit that must run starts as soon as it can, if that is before this hour."""
        if (first := int(max(before, holds[False].until)) + 1) >= hour:
            return holds, before
        return {True: _after_a_switch(unit, True, first, self._step_h)}, hour - 1


def hourly_range(
    units: pd.DataFrame, hours: pd.DataFrame
) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    """The least and the greatest output in each row of unit_hours."""
    usual = units.drop_duplicates("unit").set_index("unit")
    least, most = (
        hours[end].fillna(hours.unit.map(usual[end])) for end in ("p_min_mw", "p_max_mw")
    )
    return least, most


def entries_can_be_kept(draft: Draft) -> Iterator[Fault]:
    """Some way of running each unit keeps all its entries."""
    draft.filled("unit_status")
    units, (settings, faults) = draft["units"], draft.settings
    unread = (fault.cause.partition(":")[0] for fault in faults)
    if "settings" not in draft.frames or {"step_minutes", "reserve_in_ramps"} & {*unread}:
        return
    # A unit with an unreadable cell is passed over, as that cell may be the cause.
    for table in _TABLES:
        rows = [fault.row for fault in draft.faults if fault.table == table]
        units = units[~units.unit.isin(draft[table].unit[draft[table].index.isin(rows)])]
    status, hours = (draft[name][draft[name].hour <= draft.hour_count] for name in _TABLES[1:])
    yield from UnitStatus(units, status, hours, settings).faults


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
    if on:
        ramp_mw, last_mw = unit.ramp_down_mw_h * step_h, unit.shutdown_mw
        last_mw = min(last_mw, unit.p_min_mw + ramp_mw) if reserve_in_ramps else last_mw
        until = max(until, int(ramp_down_steps(unit.initial_mw, last_mw, ramp_mw)))
    reason = (
        f"it has been {_STATES[on]} for {abs(unit.initial_h):g} h before the day, and its "
        f"{_MINIMUM[on]} of {minimum_h:g} keeps it {_STATES[on]} through hour {until}"
    )
    return {on: _Hold(until, reason)}


CHECKS: tuple[DraftCheck, ...] = (entries_can_be_kept,)

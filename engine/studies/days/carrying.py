"""A case's hourly tables, carried onto the steps of another day."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime

import numpy as np
import pandas as pd

from engine.case import Case
from engine.case.reading.hour_labels import DAY
from engine.case.schema import TABLES
from engine.case.times import Clock, wall_clock


def clock_of(case: Case) -> Clock:
    """Its own, or else one that starts at midnight."""
    midnight = Clock(wall_clock(0, dated=False), False, None, case.settings.step_minutes)
    return case.settings.clock or midnight


def same_times(case: Case, clock: Clock, steps: int) -> list[int | None]:
    """For each step, the case's step of that very date and time, if it has one."""
    own = clock_of(case)
    at = {own.wall(step): step for step in case.hours.index} if own.dated else {}
    return [at.get(clock.wall(step + 1)) for step in range(steps)]


def like_times(case: Case, clock: Clock, steps: int) -> list[int]:
    """The same, or else the case's first step that is nearest in the time of day."""
    own = np.array([_time_of_day(clock_of(case).wall(step)) for step in case.hours.index])
    wanted = np.array([_time_of_day(clock.wall(step + 1)) for step in range(steps)])
    apart = np.abs((wanted[:, None] - own + DAY / 2) % DAY - DAY / 2)
    nearest = (apart.argmin(axis=1) + 1).tolist()
    return [
        same or like for same, like in zip(same_times(case, clock, steps), nearest, strict=True)
    ]


def carried(case: Case, sources: Sequence[int | None]) -> dict[str, pd.DataFrame]:
    """Every table that has hours, with each new step's rows taken from its step in `sources`."""
    pairs = [(source, step) for step, source in enumerate(sources, 1) if source]
    steps = pd.DataFrame(pairs, columns=["hour", "\0new"], dtype=int)
    tables = {}
    for name, table in TABLES.items():
        if "hour" in table.keys and (frame := case.table(name)).size:
            rows = frame.reset_index().merge(steps, on="hour")
            rows["hour"] = rows.pop("\0new")
            tables[name] = rows.set_index(frame.index.names)
    return tables


def _time_of_day(when: datetime) -> int:
    return when.hour * 60 + when.minute

"""Which snapshots become the case's steps, and how long a step is."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.case import CaseError
from engine.case.faults import file_error
from engine.case.limits import MOST
from engine.importers.request import DateNeededError

_SHORTEST_STEP_H, _LONGEST_STEP_H = 1 / 60, 24


@dataclass(frozen=True)
class Day:
    """The chosen `rows` of all the network's `snapshots`."""

    snapshots: pd.Index
    rows: Ints
    weights: pd.DataFrame
    step_h: float

    @property
    def is_whole(self) -> bool:
        """Whether no snapshot is left out."""
        return len(self.rows) == len(self.snapshots)

    @property
    def start(self) -> str:
        """The case's setting; empty if the snapshots are not times."""
        first = self.snapshots[self.rows[0]]
        return f"{first:%Y-%m-%d %H:%M}" if isinstance(first, pd.Timestamp) else ""

    @property
    def repeats(self) -> float:
        """How many times PyPSA counts the running costs of these steps."""
        return float(self.weights["objective"].iloc[0]) / self.step_h

    def notes(self) -> list[str]:
        """Where the steps are not simply the snapshots."""
        chosen, notes = self.snapshots[self.rows], []
        if not self.is_whole:
            notes.append(f"Only {self.start[:10]} is taken, of {len(_dates(self.snapshots))} days.")
        elif len(dates := _dates(chosen)) > 2:
            notes.append(f"All {len(dates)} days are taken; give a date to take one.")
        if not math.isclose(self.repeats, 1):
            notes.append(
                f"The objective weighting counts each step's running cost {self.repeats:g} times, "
                "and a start or a stop once. Here all count once."
            )
        if not np.allclose(_gaps_h(chosen), self.step_h):
            notes.append(
                f"Steps are {self.step_h:g} h long, by the snapshot weightings. The snapshots' "
                "times are spaced otherwise, so only the first is kept."
            )
        return notes


def choose_day(source: str, network: Any, date: dt.date | None) -> Day:
    """The snapshots of that date, or with no date all of them, if a case can hold them."""
    snapshots, rows = network.snapshots, np.arange(len(network.snapshots))
    dates = _dates(snapshots)
    if date and not dates:
        raise file_error(source, "takes no date, as its snapshots are not times")
    if date and date not in dates:
        raise DateNeededError(source, dates[0], dates[-1])
    if date:
        rows = np.flatnonzero(snapshots.date == date)
    chosen, weights = snapshots[rows], network.snapshot_weightings.iloc[rows]
    objective = weights["objective"].to_numpy(dtype=float)
    used = weights[["objective", "stores", "generators"]].to_numpy(dtype=float)
    if not (len(rows) and np.isfinite(used).all() and used.min() >= 0 and objective.min() > 0):
        raise file_error(source, "needs snapshots with weightings, and an objective one above 0")
    if len(rows) > MOST["steps"]:
        cause = f"has {len(rows):,} snapshots, and a case at most {MOST['steps']:,} steps"
        raise too_long(source, chosen, f"{cause}; export fewer, or give them times")
    if not np.allclose(objective, objective[0], rtol=1e-9, atol=0):
        cause = "its snapshots' objective weightings differ; a case needs steps of one length"
        raise too_long(source, chosen, cause)
    if objective[0] > _LONGEST_STEP_H and len(_dates(chosen)) > 1:
        raise DateNeededError(source, dates[0], dates[-1])
    return Day(snapshots, rows, weights, _step_h(chosen, weights))


def too_long(source: str, snapshots: pd.Index, cause: str) -> CaseError:
    """Ask for a date if there is a choice of days, and else give the cause."""
    dates = _dates(snapshots)
    if len(dates) > 1:
        return DateNeededError(source, dates[0], dates[-1])
    return file_error(source, cause)


def _step_h(snapshots: pd.Index, weights: pd.DataFrame) -> float:
    """The objective weighting, unless that says for how many days the snapshots stand."""
    objective_h, stores_h = (float(weights[key].iloc[0]) for key in ("objective", "stores"))
    gaps_h = _gaps_h(snapshots)
    spacing_h = float(np.median(gaps_h)) if len(gaps_h) else math.nan
    if math.isclose(spacing_h, stores_h) and objective_h > spacing_h:
        return spacing_h
    lengths_h = (objective_h, spacing_h, stores_h, 1.0)
    return next(h for h in lengths_h if _SHORTEST_STEP_H <= h <= _LONGEST_STEP_H)


def _dates(snapshots: pd.Index) -> list[dt.date]:
    return sorted({*snapshots.dropna().date}) if isinstance(snapshots, pd.DatetimeIndex) else []


def _gaps_h(snapshots: pd.Index) -> Any:
    if not isinstance(snapshots, pd.DatetimeIndex):
        return np.zeros(0)
    return np.diff(snapshots.to_numpy()) / np.timedelta64(1, "h")

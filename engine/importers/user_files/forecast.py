"""A download's load or wind, as the mean MW of each step of a day."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.case.faults import listed
from engine.case.reading import measures
from engine.case.reading.notes import quoted
from engine.case.reading.numbers import is_gap
from engine.case.reading.timing.labels import HOUR
from engine.case.schema import TOTAL
from engine.case.times import Clock
from engine.importers.user_files.kinds import KINDS, MEASURE, VALUE
from engine.importers.user_files.roles import ALL, Picked, part_named
from engine.importers.user_files.sheet import Sheet
from engine.importers.user_files.skipped_hour import without_fillers
from engine.importers.user_files.times import Times

_DECIMALS = 6
_SUM_ROUNDING = 5e-4
_IDLE_SHARE = 0.01
"""A farm at a standstill draws up to this share of its highest output."""


@dataclass(frozen=True, eq=False)
class TimedForecast:
    """The columns of a file that hold a forecast of load or of wind."""

    picked: Picked
    times: Times
    short_days: Collection[date]
    """Those on which the file had rows for the hour that the clocks skip."""

    @classmethod
    def of(cls, picked: Picked) -> TimedForecast:
        """Raise CaseError if the columns that it needs are not picked."""
        picked.check()
        picked, short_days = without_fillers(picked)
        return cls(picked, Times.of(picked), short_days)

    @property
    def name(self) -> str:
        """The file's."""
        return self.picked.sheet.name

    def on(
        self, clock: Clock, steps: int, needed: int, *parts: Collection[str]
    ) -> tuple[pd.DataFrame, str]:
        """MW by step, and what was assumed. Raises CaseError.

        It is by part if the columns are one whole set of `parts`, and else a total. Past the
        first `needed` steps, what the file lacks is NaN.
        """
        rows, headings = self.times.rows_at(clock, steps), self.picked.headings(VALUE)
        repeated = _repeat_hour(rows, clock)
        if (lacking := (rows[:needed] < 0).mean(axis=1) > 0.5).any():
            cause = f"has nothing for {_first_span(clock, lacking)}; {self.times.held()}"
            raise self.picked.sheet.error(None, None, cause)
        clauses = self.times.assumed(clock, rows[rows >= 0])
        clauses += ["the hour that the clocks repeat is given once, and used twice"] * repeated
        if any(clock.first.date() <= day <= clock.wall(steps).date() for day in self.short_days):
            clauses.append("an hour of 0 or blank is passed over, as the one that the clocks skip")
        if self.picked.picks[VALUE] == ALL and (ids := self.picked.identifiers()):
            clauses.append(f"what only numbers the rows is passed over: {_quoted(ids)}")
        columns = {h: self._means(h, rows, clock, needed, clauses) for h in headings}
        mw = pd.DataFrame(columns, pd.RangeIndex(1, steps + 1, name="hour"))
        total = _sum_of_the_rest(mw.iloc[:needed])
        if total and not any(part_named(total, names) for names in parts):
            clauses.append(f"{quoted(total)} is passed over, as it sums the other columns")
            mw = mw.drop(columns=total)
        for names in parts:
            named = [part_named(heading, names) or "" for heading in mw.columns]
            if all(named) and sorted(named) == sorted(names):
                return mw.set_axis(named, axis=1)[list(names)].round(_DECIMALS), self._said(clauses)
        clauses += [f"{_quoted([*mw.columns])} are added up"] * (mw.shape[1] > 1)
        return mw.sum(axis=1, skipna=False).to_frame(TOTAL).round(_DECIMALS), self._said(clauses)

    def notes(self, clock: Clock) -> list[str]:
        """How the file was read, where it left no doubt."""
        line, unit = self.times.line(clock.date, clock.step_minutes), self.picked.picks[MEASURE]
        clauses = [*self.picked.sheet.body.notes, *line.notes]
        clauses += [f"the values are converted from {unit} to MW"] * (unit != "MW")
        return [self._said(clauses)] * bool(clauses)

    def _said(self, clauses: list[str]) -> str:
        return f"In {self.name}, {'; '.join(dict.fromkeys(clauses))}." * bool(clauses)

    def _means(
        self, heading: str, rows: Ints, clock: Clock, needed: int, clauses: list[str]
    ) -> Floats:
        """A step that has values for half its time or more takes their mean."""
        sheet, picks = self.picked.sheet, self.picked.picks
        lengths = self.times.line(clock.date, clock.step_minutes).lengths
        unit = picks[MEASURE] if picks[VALUE] == heading else sheet.unit(heading) or picks[MEASURE]
        values, causes = megawatts(sheet, heading, unit, lengths)
        cells, least = sheet.cells(heading), self._least_mw(values)
        used = np.unique(rows[:needed][rows[:needed] >= 0])
        wrong = {at: causes[at] for at in causes.keys() & {*used} if not is_gap(cells[at])}
        wrong |= {at: f"{values[at]:g} MW is below zero" for at in used[values[used] < least]}
        for at in sorted(wrong)[:1]:
            raise sheet.error(int(at), heading, wrong[at])
        if np.isfinite(least) and (values[used] < 0).any():
            clauses.append("output just below zero is taken as zero")
        mw = np.where(rows < 0, np.nan, values.clip(0 if np.isfinite(least) else least)[rows])
        known = np.isfinite(mw).mean(axis=1)
        if (lacking := known[:needed] < 0.5).any():
            self._refuse_gap(heading, rows[:needed][lacking], _first_span(clock, lacking), causes)
        if (partial := np.flatnonzero((known >= 0.5) & (known < 1))).size:
            when = listed([clock.label(int(step) + 1) for step in partial])
            clauses.append(f"gaps are filled by the mean of the rest of their step, at {when}")
        means = np.nansum(mw, axis=1) / np.isfinite(mw).sum(axis=1).clip(1)
        return np.where(known < 0.5, np.nan, means)

    def _least_mw(self, values: Floats) -> float:
        """One bus of several may feed in."""
        if self.picked.kind is KINDS["wind"]:
            return -_IDLE_SHARE * float(np.nanmax(values, initial=0))
        return -np.inf if len(self.picked.headings(VALUE)) > 1 else 0

    def _refuse_gap(self, heading: str, rows: Ints, span: str, causes: dict[int, str]) -> None:
        sheet, at = self.picked.sheet, next(int(at) for at in rows.ravel() if at in causes)
        others = [h for h in self.picked.free() if not is_gap(sheet.cells(h)[at])]
        way = "fill it in, or choose another date" + f" or column: {listed(others, 4)}" * bool(
            others
        )
        raise sheet.error(at, heading, f"{causes[at]}, so {span} has no value; {way}")


def megawatts(
    sheet: Sheet, heading: str, unit: str, lengths: Ints
) -> tuple[Floats, dict[int, str]]:
    """A column of power, or of energy in rows of these minutes; and why each NaN is no number."""
    energy = measures.factor(unit, "MWh")
    if not (scale := energy or measures.factor(unit, "MW")):
        raise sheet.error(None, heading, f"is in {quoted(unit)}; give it in MW")
    values, causes = sheet.numbers(
        heading, sheet.reader([heading]), "MWh" if energy else "MW", scale
    )
    return values * HOUR / lengths.clip(1) if energy else values, causes


def _quoted(headings: list[str]) -> str:
    return listed([*map(quoted, headings)], 12)


def _sum_of_the_rest(mw: pd.DataFrame) -> str | None:
    """The column that totals the others, as its name says or their changing shares show."""
    half = mw.sum(axis=1) / 2
    sums = (h for h in mw.columns if np.allclose(mw[h], half, rtol=_SUM_ROUNDING))
    shares = mw.div(half, axis=0)
    shown = (shares.max() - shares.min() > 10 * _SUM_ROUNDING).sum() > 1
    return next((h for h in sums if shown or TOTAL in h.lower()), None) if half.any() else None


def _repeat_hour(rows: Ints, clock: Clock) -> bool:
    """Fill in the second pass of an hour from its first, if a file has only that."""
    for step, by in clock.changes:
        first, span = step - 1, round(-by / clock.step_minutes)
        second = rows[first : first + span]
        if 0 < span == len(second) <= first and (second < 0).all():
            second[:] = rows[first - span : first]
            return True
    return False


def _first_span(clock: Clock, marked: Flags) -> str:
    steps = np.flatnonzero(marked) + 1
    run = steps[steps - steps[0] == np.arange(len(steps))]
    return clock.span(int(run[0]), int(run[-1])) + f" on {clock.date}" * clock.dated

"""The scenarios of a stress test: generated or uploaded, and kept apart for tuning and judging."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.case import Case, CaseError, Setting, read_series, replace_tables
from engine.case.faults import file_error, listed
from engine.case.schema import TOTAL
from engine.case.values import Range
from engine.scenarios import fresh_scenarios, tables
from engine.scenarios.fresh import adding_up_to
from engine.scenarios.fresh_wind import FEWEST_PAST_DAYS
from engine.scenarios.past_errors import with_past_errors

FEWEST, MOST = 10, 10_000
COUNT = Setting(
    "stress-count",
    1000,
    "Fresh scenarios",
    "Four times as many halve the interval.",
    kind="integer",
    range=Range(FEWEST, MOST),
)
SEED = Setting(
    "stress-seed",
    1,
    "Seed",
    "The same seed draws the same scenarios.",
    kind="integer",
    range=Range(0, 10**9),
)


@dataclass(frozen=True, eq=False)
class ScenarioSet:
    """Equally likely scenarios, as arrays by step and column."""

    wind: Floats
    load: Floats
    columns: list[str]

    def __len__(self) -> int:
        return len(self.wind)

    def __getitem__(self, some: slice | Ints) -> ScenarioSet:
        return ScenarioSet(self.wind[some], self.load[some], self.columns)

    def put_in(self, case: Case) -> Case:
        """The case with these in place of its own."""
        return tables.with_scenarios(case, self.wind, self.load, columns=self.columns)


@dataclass(frozen=True)
class ScenarioSource:
    """Where the scenarios come from: `count` drawn with `seed`, or a table's name and bytes."""

    count: int
    seed: int
    upload: tuple[str, bytes] | None = None

    def for_test(self, case: Case) -> tuple[ScenarioSet, list[str]]:
        """The scenarios, and what the reader should know of them. Raises CaseError."""
        if self.upload:
            return _uploaded(case, *self.upload)
        if (past := _past_days(case)) is not None:
            note = (
                f"The scenarios are this day's forecast with the errors of the {len(past):,} past "
                "days in the case's history, so the count and the seed are not used."
            )
            return past, [note]
        note = (
            f"The scenarios are independent draws from a fit to the case's {len(case.scenarios):,}"
            f" (seed {self.seed}). The test is only as good as that fit: it cannot show weather "
            "that they give no hint of, and the interval leaves out the fit's own error."
        )
        notes = [note]
        if np.ptp(tables.probabilities(case)) > 0:
            notes.append(
                "The case's unequal probabilities shape the fit. Each fresh scenario counts once."
            )
        return _drawn(case, self.count, self.seed), notes

    def for_tuning(self, case: Case) -> tuple[ScenarioSet, ScenarioSet, list[str]]:
        """A set to tune on, another to judge by, and the notes."""
        first, notes = self.for_test(case)
        if not self.upload and _past_days(case) is None:
            apart = f"The verdict is from a second set (seed {self.seed + 1}), not used for tuning."
            return first, _drawn(case, self.count, self.seed + 1), [apart, *notes]
        order, half = np.random.default_rng(self.seed).permutation(len(first)), len(first) // 2
        apart = "They are split at random: one half tunes, and the other gives the verdict."
        return first[order[:half]], first[order[half:]], [apart, *notes]

    def enlarged(self, case: Case, count: int) -> Case:
        """The case on `count` scenarios: its own, then fresh ones that are in no test set."""
        if count <= (own := len(case.scenarios)):
            return case.with_settings(scenarios=count)
        more = _drawn(case, count - own, self.seed + 2)
        taken = set(case.scenarios.index)
        free = [name for n in range(count) if (name := f"fresh{n + 1}") not in taken]
        weights = np.concatenate([tables.probabilities(case) * own, np.ones(len(more))]) / count
        return tables.with_scenarios(
            case,
            np.concatenate([tables.wind_of(case), more.wind]),
            np.concatenate([tables.load_of(case), more.load]),
            weights=pd.Series(weights, [*case.scenarios.index, *free[: len(more)]]),
        )


def _past_days(case: Case) -> ScenarioSet | None:
    """Each farm takes its part of an error, by its room in that direction."""
    total_mw = with_past_errors(case)[-MOST:]
    if len(total_mw) < FEWEST_PAST_DAYS:
        return None
    weights, columns = tables.probabilities(case), list(case.wind.columns)
    wind, load = (np.tensordot(weights, of(case), 1) for of in (tables.wind_of, tables.load_of))
    capacity = tables.capacity_of(case, columns)
    wind = (
        adding_up_to(total_mw[..., None], wind[None], capacity)
        .round(tables.DECIMALS)
        .clip(0, capacity)
    )
    return ScenarioSet(wind, np.broadcast_to(load, (len(wind), *load.shape)), columns)


def _drawn(case: Case, count: int, seed: int) -> ScenarioSet:
    fresh = fresh_scenarios(case, count, seed)
    return ScenarioSet(tables.wind_of(fresh), tables.load_of(fresh), list(fresh.wind.columns))


def _uploaded(case: Case, name: str, data: bytes) -> tuple[ScenarioSet, list[str]]:
    farms, hours = list(case.wind_farms.index), len(case.hours)
    if not farms:
        raise file_error(name, "the case has no wind farms for it to describe")
    frame, read = read_series(
        name, data, "wind", names=farms, step_minutes=case.settings.step_minutes
    )
    if (last := frame.index.get_level_values("hour").max()) != hours:
        raise file_error(name, f"has {last} steps in a scenario, and the case has {hours}")
    if not FEWEST <= (count := len(frame) // hours) <= MOST:
        raise file_error(name, f"a test takes {FEWEST} to {MOST:,} scenarios; this has {count:,}")
    columns = [TOTAL] if list(frame.columns) == [TOTAL] else farms
    if set(frame.columns) != set(columns):
        cause = f"has the columns {listed(list(frame.columns))}; give {listed(farms)}, or '{TOTAL}'"
        raise file_error(name, cause)
    expected = np.tensordot(tables.probabilities(case), tables.load_of(case), axes=1)
    wind = frame[columns].to_numpy(dtype=float).reshape(count, hours, -1)
    found = ScenarioSet(wind, np.broadcast_to(expected, (count, *expected.shape)), columns)
    # The case's own checks, which name a faulty scenario as the file does.
    plain = replace_tables(found[:1].put_in(case), load=_by_hour(case, expected))
    try:
        replace_tables(plain, wind=frame[columns])
    except CaseError as error:
        raise CaseError(replace(fault, table=name) for fault in error.faults) from error

    notes = [f"The scenarios of {name} are taken as independent and equally likely.", *read]
    if tables.load_varies(case):
        notes.append("The file has no load, so each of its scenarios has the case's expected load.")
    own = {day.tobytes() for day in tables.wind_of(case).sum(axis=2).round(2)}
    if seen := sum(day.tobytes() in own for day in wind.sum(axis=2).round(2)):
        notes.append(f"{seen:,} of them repeat the case's own, which flatters the schedule.")
    return found, notes


def _by_hour(case: Case, load: Floats) -> pd.DataFrame:
    return pd.DataFrame(load, case.hours.index, case.load.columns)

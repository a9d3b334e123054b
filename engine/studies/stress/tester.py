"""Running a stress test, and tuning a schedule until it passes one. This loads the solvers."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from engine.case import Case, CaseError, replace_tables
from engine.case.areas import never_pooled
from engine.case.faults import file_error
from engine.options import Options
from engine.results.result import Result, Schedule
from engine.review.margins import margins
from engine.review.wording import period
from engine.solvers.backend.connection import NoSchedulerError
from engine.solvers.subproblems.fixed_schedule import redispatch
from engine.studies.stress.assessment import Assessment, Observed, Step, StressReport
from engine.studies.stress.scenario_sets import ScenarioSet, ScenarioSource
from engine.studies.tasks import Tasks
from engine.system import System

MOST_SOLVES = 6
MOST_SCENARIOS = 500
_BATCH, _CLUSTER_BATCH = 250, 50
_ROUNDING_MW = 1e-4
_ROUNDING = 1e-9


class Stopped(Exception):  # noqa: N818 - a request, not a fault
    """The user ended the test. Part of a sample is never reported."""


@dataclass(frozen=True)
class StressTester:
    """How to run a test, and whom to tell."""

    source: ScenarioSource
    options: Options
    should_stop: Callable[[], bool] = lambda: False
    report: Callable[[str, list[Step]], None] = lambda _stage, _steps: None
    """Gets what is being done now, and the steps of the tuning so far."""
    _steps: list[Step] = field(default_factory=list, init=False)
    _notes: list[str] = field(default_factory=list, init=False)

    def test(self, case: Case, result: Result) -> StressReport:
        """Test the result's schedule. Raises CaseError if there are no scenarios to be had."""
        self.report("Preparing the scenarios", [])
        if not (asked := System(case)).has_one_frequency:
            raise file_error(case.name, never_pooled(asked.grid.areas))
        fresh, notes = self.source.for_test(case)
        found = self._assess(case, result, fresh, asked, "Testing")
        notes += [*asked.risk.cost_caveats(), *self._notes]
        return StressReport(found, period(case.settings), notes)

    def tune(
        self, case: Case, result: Result, solve: Callable[..., Result]
    ) -> tuple[StressReport, Case, Result]:
        """Solve again until the original λ holds on one set, then judge once on another.

        `solve` is `engine.solve`. Returns the outcome, with the case and result that it judges.
        """
        if not case.settings.frequency_security:
            raise ValueError("this run does not enforce the limits, so λ has nothing to tune")
        self._steps.clear()
        self.report("Preparing the scenarios", [])
        tuning, judging, notes = self.source.for_tuning(case)
        asked, tried = System(case), [(case, result)]
        found = [self._step(case, result, tuning, asked)]
        while not (ending := _reason_to_end(found[-1], len(tried))):
            try:
                stricter = self._stricter(case, tried[-1][0], found[-1])
            except CaseError as error:
                ending = f"Out of reach: λ is at 1, and no scenarios can be added ({error})."
                break
            step = _step_of(stricter)
            named = f"λ {step.confidence:g} and {step.scenarios:,} scenarios"
            self.report(f"Step {len(tried)}: solving with {named}", self._steps)
            solved = self._solve(solve, stricter, tried[-1][1])
            self._check()
            if not solved.schedule:
                self._steps.append(step)
                why = "is infeasible" if solved.status == "infeasible" else "ran out of time"
                ending = f"Out of reach: with {named} the solve {why}."
                break
            tried.append((stricter, solved))
            found.append(self._step(stricter, solved, tuning, asked))
        best = max(range(len(found)), key=lambda n: (_slack(found[n]), -n))
        chosen = len(found) - 1 if found[-1].standing == "holds" else best
        verdict = self._assess(*tried[chosen], judging, asked, "Judging on the other set")
        notes += [*asked.risk.cost_caveats(), *self._notes]
        outcome = StressReport(
            verdict, period(case.settings), notes, list(self._steps), chosen, ending
        )
        return outcome, *tried[chosen]

    def _solve(self, solve: Callable[..., Result], case: Case, parent: Result) -> Result:
        options = {**vars(self._tasks.options), "remedies": False}
        try:
            return solve(case, **options, parent=parent, should_stop=self.should_stop)
        except NoSchedulerError:
            self._tasks.lose_cluster()
            return self._solve(solve, case, parent)

    def _step(self, case: Case, result: Result, fresh: ScenarioSet, asked: System) -> Assessment:
        found = self._assess(case, result, fresh, asked, f"Step {len(self._steps)}: testing")
        step = replace(_step_of(case), cost=found.in_sample_cost)
        self._steps.append(replace(step, secure=found.secure, standing=found.standing))
        return found

    def _stricter(self, original: Case, case: Case, found: Assessment) -> Case:
        """Cut the risk by as much as was missed. With nothing left to waive, add scenarios."""
        system = System(case)
        kept = min((1 - found.target) / (1 - found.secure.low), 0.5)
        risk, lightest = 1 - system.confidence.min(), system.probability.min()
        if risk + _ROUNDING >= lightest:
            return _with_risk(case, kept if risk * kept + _ROUNDING >= lightest else 0.0)
        if (count := len(system.probability)) >= MOST_SCENARIOS:
            raise file_error("scenarios", f"tuning stops at {MOST_SCENARIOS}")
        more = min(math.ceil(count / max(kept, 0.25)), MOST_SCENARIOS)
        return _with_risk(self.source.enlarged(original, more), 0.0)

    def _assess(
        self, case: Case, result: Result, fresh: ScenarioSet, asked: System, stage: str
    ) -> Assessment:
        if not (schedule := result.schedule):
            raise ValueError("the result has no schedule to test")
        size = _CLUSTER_BATCH if self._tasks.options.scheduler else _BATCH
        batches = [fresh[first : first + size] for first in range(0, len(fresh), size)]
        parts: list[Observed] = []
        self._check()
        self.report(f"{stage}: 0 of {len(fresh):,} scenarios", self._steps)
        for _, part in self._tasks.map(partial(_observe, case, schedule), batches):
            parts.append(part)
            if (done := len(parts) * size) < len(fresh):
                self.report(f"{stage}: {done:,} of {len(fresh):,} scenarios", self._steps)
        if len(parts) < len(batches):
            raise Stopped
        seen = Observed(
            {name: np.vstack([p.broken[name] for p in parts]) for name in parts[0].broken},
            {name: np.vstack([p.slack_mw[name] for p in parts]) for name in parts[0].slack_mw},
            np.concatenate([part.cost for part in parts]),
        )
        hourly = asked.risk.hourly
        return Assessment.of(seen, asked.confidence, hourly, schedule.cost.total)

    @cached_property
    def _tasks(self) -> Tasks:
        return Tasks(self.options, self.should_stop, self._notes.append)

    def _check(self) -> None:
        if self.should_stop():
            raise Stopped


def _observe(
    case: Case,
    schedule: Schedule,
    batch: ScenarioSet,
    options: Options,
    should_stop: Callable[[], bool],
) -> Observed:
    def check() -> None:
        if should_stop():
            raise Stopped

    system = System(batch.put_in(case))
    done = redispatch(system, schedule, options, check)
    frequency, trips = system.frequency(system.decisions(schedule.status), done.dispatch)
    none = np.zeros(system.load_mw.shape, dtype=bool)
    limits = margins(system, replace(schedule, frequency=frequency, trips=trips, waived=none))
    slack = {name.removesuffix("_mw"): mw for name, mw in done.dispatch.slacks.items()}
    return Observed(
        {limit.name: limit.broken for limit in limits},
        {name: np.where(mw > _ROUNDING_MW, mw, 0.0) for name, mw in slack.items()},
        done.cost,
    )


def _step_of(case: Case) -> Step:
    """Where hours have their own λ, a step shows the lowest."""
    system = System(case)
    return Step(float(system.confidence.min()), len(system.probability))


def _reason_to_end(found: Assessment, tried: int) -> str | None:
    if found.standing == "holds":
        return "λ holds on the tuning set." if tried > 1 else "λ already holds on the tuning set."
    if min(hour.value for hour in found.by_hour) == 1:
        return "Every tuning scenario is secure; so few cannot confirm so high a λ."
    if tried > MOST_SOLVES:
        return f"λ was not confirmed on the tuning set within {MOST_SOLVES} solves."
    return None


def _slack(found: Assessment) -> float:
    return found.secure.value - found.target


def _with_risk(case: Case, kept: float) -> Case:
    """The case with this share of its risk, in the hours that have their own λ too."""
    hours = case.hours
    if hours["confidence"].notna().any():
        raised = (1 - (1 - hours["confidence"]) * kept).round(4)
        case = replace_tables(case, hours=hours.assign(confidence=raised))
    return case.with_settings(confidence=round(1 - (1 - case.settings.confidence) * kept, 4))

"""Stress tests kept on disk. The worker writes `progress.json`, and in the end `end.json`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from engine.case import Case, case_bytes
from engine.results.result import Result
from engine.runs import files
from engine.runs.job import ANY_ID, CutShort, Job, JobState, RunError, new_id
from engine.runs.queue import Queue
from engine.runs.run import Run
from engine.studies.stress.assessment import Step, StressReport, steps_from
from engine.studies.stress.scenario_sets import COUNT, SEED, ScenarioSource


def stress_folder(runs: Path) -> Path:
    """Where the tests are: beside the runs, which they outlast."""
    return runs.with_name("stress")


@dataclass(frozen=True)
class StressStatus:
    """Where a test stands, and what it has found so far."""

    state: JobState
    stage: str = ""
    steps: list[Step] = field(default_factory=list)
    outcome: StressReport | None = None
    tuned_run_id: str | None = None


@dataclass(frozen=True)
class StressTest(Job):
    """A test of a run's schedule, or its tuning."""

    count: int
    seed: int
    file_name: str | None
    tune: bool

    NOUN = "stress test"

    @classmethod
    def submit(
        cls, queue: Queue, run: Run, source: ScenarioSource, *, tune: bool = False
    ) -> StressTest:
        """Queue a test. Raises RunError if that cannot be done, and ValueError for a bad count."""
        COUNT.parse(source.count)
        SEED.parse(source.seed)
        if run.state().active:
            raise RunError("the run is still being solved; test it when it has ended")
        if run.summary().cost is None:
            raise RunError("the run has no schedule to test")
        request = {
            "run_id": run.id,
            "count": source.count,
            "seed": source.seed,
            "file_name": source.upload[0] if source.upload else None,
            "tune": tune,
            "threads": run.threads,
        }
        wind = {"wind": source.upload[1]} if source.upload else {}
        folder = stress_folder(run.folder.parent) / new_id()
        with queue.lock:
            queue.require_room()
            queue.add(test := cls.write(folder, request, wind))
        return test

    @classmethod
    def of_run(cls, runs: Path, run_id: str) -> list[StressTest]:
        """The tests of one run, newest first."""
        return [test for test in cls.stored(runs) if test.run_id == run_id]

    @classmethod
    def folders(cls, runs: Path) -> Iterable[Path]:
        """Those that are named by an id."""
        return stress_folder(runs).glob(ANY_ID)

    @property
    def short(self) -> bool:
        """Only a tuning solves again."""
        return not self.tune

    def source(self) -> ScenarioSource:
        """Where its scenarios come from."""
        if self.file_name is None:
            return ScenarioSource(self.count, self.seed)
        upload = self.file_name, (self.folder / "wind").read_bytes()
        return ScenarioSource(self.count, self.seed, upload)

    def status(self) -> StressStatus:
        """Where the test stands, with its steps and its outcome."""
        state, progress = self.state(), self._optional("progress.json")
        stage = "Stopping" if self.stop_requested() else progress.get("stage", "Starting")
        try:
            steps = steps_from(progress.get("steps", []))
            if state.phase != "finished":
                return StressStatus(state, stage, steps)
            end = files.read_json(self.folder / "end.json")
            outcome = StressReport.from_dict(end["outcome"])
        except files.UNREADABLE as error:
            return StressStatus(JobState("failed", f"its files cannot be read ({error})"))
        return StressStatus(state, stage, steps, outcome, end.get("tuned_run_id"))

    def carry_out(self, threads: int | None) -> None:
        """Test or tune, and store the outcome. A tuned schedule is stored as a run."""
        from engine.api import solve  # noqa: PLC0415 - loads the solvers
        from engine.studies.stress.tester import Stopped, StressTester  # noqa: PLC0415

        run = Run.open(self.folder.parent.with_name("runs") / self.run_id)
        options = replace(run.options, threads=threads or self.threads)
        tester, tuned = (
            StressTester(self.source(), options, self.should_stop, self._save_progress),
            None,
        )
        try:
            if self.tune:
                outcome, case, result = tester.tune(run.case(), run.scheduled(), solve)
                tuned = self._store_tuned(run, case, result) if outcome.chosen else None
            else:
                outcome = tester.test(run.case(), run.scheduled())
        except Stopped as stop:
            raise CutShort from stop
        end = {"phase": "finished", "outcome": outcome.to_dict(), "tuned_run_id": tuned}
        files.write_json(self.folder / "end.json", end)

    def save_state(self, state: JobState) -> None:
        """Format version 1 tells an end without an outcome in `end.json` too."""
        super().save_state(state)
        if state.error:
            files.write_json(self.folder / "end.json", {"phase": state.phase, "text": state.error})

    def _stored_state(self) -> JobState:
        if (self.folder / "end.json").exists():
            end = files.read_json(self.folder / "end.json")
            return JobState(end["phase"], end.get("text"))
        if (self.folder / "state.json").exists():
            return super()._stored_state()
        return self.interruption("the server stopped")  # of a release that had no state file

    def _save_progress(self, stage: str, steps: list[Step]) -> None:
        content = {"stage": stage, "steps": [asdict(step) for step in steps]}
        files.write_json(self.folder / "progress.json", content)

    def _store_tuned(self, parent: Run, case: Case, result: Result) -> str:
        """The run is completed aside and then moved in, so that the queue never sees it waiting."""
        content, aside = case_bytes(case, "zip"), self.folder / new_id()
        run = Run.create(aside, case, content, parent.options, case_id=None, parent_id=parent.id)
        run.claim()
        for progress in result.history:
            run.save_progress(progress)
        run.save_result(result)
        run.save_state(JobState("finished"))
        run.describe(name=f"Tuned: {run.label}", note=f"From a stress test of {parent.label}.")
        files.move(run.folder, parent.folder.with_name(run.id))
        return run.id

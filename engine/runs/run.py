"""One run's folder: what was asked, how far it has come, and what came out."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from engine import result_file
from engine.case import Case, Settings
from engine.case.rereading import reread
from engine.options import Options
from engine.results.progress import Progress
from engine.results.provenance import Approval
from engine.results.result import Result
from engine.runs import files
from engine.runs.job import ANY_ID, Job, JobState, RunError
from engine.runs.summary import RunSummary, main_settings

MOST_NAME, MOST_NOTE = 120, 2000


def fingerprint(case_zip: bytes, options: Options) -> str:
    """The same for the same question. Defaults are left out, so a new option changes none."""
    defaults = asdict(Options())
    chosen = {
        name: float(value) if isinstance(value, int) else value
        for name, value in asdict(options).items()
        if value != defaults[name]
    }
    return hashlib.sha256(case_zip + json.dumps(chosen, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Run(Job):
    """A stored solve. Get one from a `RunStore`."""

    case_id: str | None
    case_name: str
    options: Options
    settings: Settings | None = None
    parent_id: str | None = None
    """The run whose result gives this one a head start."""
    fingerprint: str | None = None

    NOUN, REQUEST, AGAIN = "run", "run.json", "; Solve runs it again"

    @classmethod
    def create(
        cls,
        folder: Path,
        case: Case,
        case_zip: bytes,
        options: Options,
        *,
        case_id: str | None,
        parent_id: str | None = None,
    ) -> Run:
        """Write a new run into `folder`."""
        request = {
            "case_id": case_id,
            "case_name": case.name,
            "options": asdict(options),
            "settings": case.settings.to_dict(),
            "parent_id": parent_id,
            "fingerprint": fingerprint(case_zip, options),
        }
        return cls.write(folder, request, {"case.zip": case_zip})

    @classmethod
    def folders(cls, runs: Path) -> Iterable[Path]:
        """Those that are named by an id."""
        return runs.glob(ANY_ID)

    @property
    def name(self) -> str:
        """What someone has called the run, if anything."""
        return str(self._optional("about.json").get("name") or "")

    @property
    def note(self) -> str:
        """What someone has written about the run, if anything."""
        return str(self._optional("about.json").get("note") or "")

    @property
    def label(self) -> str:
        """The name, or else the case and the main settings."""
        settings = main_settings(self.settings) if self.settings else []
        return self.name or " · ".join(filter(None, [self.case_name, *settings]))

    def describe(self, *, name: str | None = None, note: str | None = None) -> None:
        """Change the name, the note or both. An empty text removes one."""
        about = self._optional("about.json")
        for key, text, most in (("name", name, MOST_NAME), ("note", note, MOST_NOTE)):
            if text is not None:
                about[key] = text.strip()[:most]
        files.write_json(self.folder / "about.json", about)

    @property
    def approval(self) -> Approval | None:
        """Who has approved the schedule, and when."""
        stored = self._optional("approval.json")
        with suppress(KeyError, TypeError, ValueError):
            return Approval(str(stored["by"]), datetime.fromisoformat(stored["at"]))
        return None

    def approve(self, by: str) -> Approval:
        """Sign the schedule; raise RunError unless it is final, checked and unsigned."""
        from engine.runs.verification import store_verification  # noqa: PLC0415 - a cycle

        if not (name := "".join(filter(str.isprintable, by)).strip()[:MOST_NAME]):
            raise RunError("an approval needs a name")
        if earlier := self.approval:
            raise RunError(f"the run is already {earlier}")
        if self.state().active or not (outcome := store_verification(self)):
            raise RunError("only a run that has ended with a schedule can be approved")
        if not outcome.passed:
            raise RunError("a schedule that fails its independent check cannot be approved")
        approval = Approval(name, datetime.now().astimezone().replace(microsecond=0))
        files.write_json(self.folder / "approval.json", {"by": name, "at": approval.at.isoformat()})
        return approval

    def withdraw_approval(self) -> None:
        """After this, the run can be deleted again."""
        (self.folder / "approval.json").unlink(missing_ok=True)

    def summary(self) -> RunSummary:
        """The run in a line. This never reads the result itself."""
        phase = self.state().phase
        stored = self._optional("summary.json")
        status = str(stored.get("status", phase)) if phase == "finished" else phase
        cost, gap, seconds = (
            figure if isinstance(figure, int | float) else None
            for figure in map(stored.get, ("cost", "gap", "seconds"))
        )
        return RunSummary(status, self.settings, cost, gap, seconds)

    def solved(self) -> bool:
        """Whether it has a full answer. The run is still active while that is checked."""
        return self._optional("summary.json").get("status") in ("optimal", "infeasible")

    def case(self) -> Case:
        """The case as solved, with the run's settings."""
        return reread(files.read_bytes(self.folder / "case.zip"), self.settings)

    def carry_out(self, threads: int | None) -> None:
        """Solve the run."""
        from engine.runs.solving import solve_run  # noqa: PLC0415 - loads the solvers

        solve_run(self, threads)

    def mark_deleted(self) -> None:
        """Tell those who follow the run that it is going, before they see it stop."""
        (self.folder / "deleted").touch()

    def deleted(self) -> bool:
        """Whether the run has gone, or is about to."""
        return (self.folder / "deleted").exists() or not self.folder.exists()

    def progress(self) -> list[Progress]:
        """The bounds as they were reported, oldest first. What cannot be read is passed over."""
        steps = []
        with suppress(OSError):
            for line in files.read_bytes(self.folder / "progress.jsonl").split(b"\n")[:-1]:
                with suppress(ValueError, TypeError):
                    steps.append(Progress(**files.known(Progress, json.loads(line))))
        return steps

    def result(self) -> Result | None:
        """The final result, or until then the best so far, if there is one."""
        path = self.folder / "result.json"
        try:
            return result_file.from_json(files.read_bytes(path)) if path.exists() else None
        except (OSError, ValueError) as error:
            raise RunError(f"run {self.id}: {error}") from error

    def scheduled(self) -> Result:
        """The result; raise RunError unless it holds a schedule."""
        if not ((result := self.result()) and result.schedule):
            raise RunError("the run has no schedule")
        return result

    def result_revision(self) -> str | None:
        """A token that changes whenever the result does, and costs nothing to read."""
        try:
            stat = (self.folder / "result.json").stat()
        except OSError:
            return None
        return f"{stat.st_mtime_ns}-{stat.st_size}"

    def save_progress(self, progress: Progress) -> None:
        """Add a line to the log. Readers pass over a line that has no end yet."""
        files.append_line(self.folder / "progress.jsonl", json.dumps(asdict(progress)).encode())

    def save_result(self, result: Result) -> None:
        """Replace the stored result and its summary."""
        files.write_bytes(self.folder / "result.json", result_file.to_json(result).encode())
        summary = {
            "status": result.status,
            "cost": result.cost.total if result.cost else None,
            "gap": result.gap,
            "seconds": result.seconds,
        }
        files.write_json(self.folder / "summary.json", summary)

    @classmethod
    def _fields(cls, folder: Path, request: dict[str, Any]) -> dict[str, Any]:
        options = Options(**files.known(Options, request["options"]))
        settings = request.get("settings")
        return request | {
            "run_id": folder.name,
            "threads": options.threads,
            "case_id": None if request["case_id"] is None else str(request["case_id"]),
            "case_name": str(request["case_name"]),
            "options": options,
            "settings": Settings.from_dict(files.known(Settings, settings)) if settings else None,
        }

    def _stopped_in_queue(self) -> JobState:
        settings = self.settings or self.case().settings
        try:
            self.save_result(Result("stopped", self.options.method, settings, 0.0, None, None))
        except OSError as error:
            return JobState("failed", files.explain(error))
        return JobState("finished")

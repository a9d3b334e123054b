"""A run's verdict, kept in its folder so that a list need not read every result."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict

from engine.case import CaseError
from engine.results.result import Result
from engine.review.finding import Finding
from engine.review.independent_check import overruled
from engine.review.verdict import Verdict, verdict
from engine.runs import files
from engine.runs.job import RunError
from engine.runs.run import Run
from engine.runs.verification import store_verification
from engine.system import System

_FILE = "verdict.json"
_WORDING = 1
"""Raise this when the rules of the verdict change, and stored ones are worked out again."""


def stored_verdict(run: Run) -> Verdict | None:
    """The verdict on the result as it is now, if that has been worked out."""
    with suppress(*files.UNREADABLE):
        content = files.read_json(run.folder / _FILE)
        if content.pop("of") == [_WORDING, run.result_revision()]:
            facts = tuple(Finding(**fact) for fact in content.pop("facts"))
            return Verdict(**content, facts=facts)
    return None


def store_verdict(run: Run, result: Result | None = None) -> Verdict | None:
    """Check and judge the stored result, which the caller may have at hand. None if it has none."""
    revision = run.result_revision()
    try:
        if not (result := result or run.result()):
            return None
        answer = overruled(verdict(System(run.case()), result), store_verification(run))
    except (OSError, CaseError, RunError, LookupError, ValueError) as error:
        answer = Verdict(
            "alarm", "Cannot be read", f"The run cannot be read: {files.explain(error)}."
        )
    with suppress(OSError):
        files.write_json(run.folder / _FILE, {"of": [_WORDING, revision], **asdict(answer)})
    return answer

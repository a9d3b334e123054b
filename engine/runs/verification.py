"""The independent check of a run's result, kept in the run's folder."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from dataclasses import asdict

from engine.case import CaseError
from engine.runs import files
from engine.runs.job import RunError
from engine.runs.run import Run
from engine.verification import ResultError, Verification, parse, verify

_FILE = "verification.json"


def store_verification(run: Run) -> Verification | None:
    """The outcome for the stored result, or None if that holds no schedule.

    It is worked out and written unless the folder has it already, for these very files. Neither a
    damaged run nor a full disk raises: the first is the outcome, and the second loses only time.
    """
    if run.result_revision() is None:
        return None
    try:
        text, case_zip = (files.read_bytes(run.folder / n) for n in ("result.json", "case.zip"))
        digest = hashlib.sha256(case_zip + text).hexdigest()
        if stored := _stored(run, digest):
            return stored
        content = parse(text)
        if isinstance(content, dict) and content.get("cost", True) is None:
            return None
        outcome = verify(run.case(), content)
    except (OSError, CaseError, ResultError, RunError) as error:
        return Verification(error=str(getattr(error, "strerror", error)))
    with suppress(OSError):
        files.write_json(run.folder / _FILE, {"digest": digest, **asdict(outcome)})
    return outcome


def _stored(run: Run, digest: str) -> Verification | None:
    with suppress(*files.UNREADABLE):
        content = files.read_json(run.folder / _FILE)
        if content["digest"] == digest:
            return Verification.from_dict(content)
    return None

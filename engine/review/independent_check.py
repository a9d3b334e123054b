"""The independent check of a result that is in memory."""

from __future__ import annotations

from engine.case import Case
from engine.result_file import to_json
from engine.results.result import Result
from engine.review.findings import Finding
from engine.verification import ResultError, Verification, parse, verify


def checked(case: Case, result: Result) -> Verification:
    """Check the result as its file would hold it."""
    try:
        return verify(case, parse(to_json(result)))
    except ResultError as error:
        return Verification(error=str(error))


def overruled(answer: Finding, outcome: Verification) -> Finding:
    """The verdict, unless the result did not pass: then nothing in it can be relied on."""
    return answer if outcome.passed else Finding("alarm", outcome.headline)

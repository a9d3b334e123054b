"""The independent check of a result that is in memory."""

from __future__ import annotations

from engine.case import Case
from engine.result_file import to_json
from engine.results.result import Result
from engine.review.verdict import Verdict
from engine.verification import ResultError, Verification, parse, verify


def checked(case: Case, result: Result, text: str | None = None) -> Verification:
    """Check the result as its file would hold it. The caller may have that text at hand."""
    try:
        return verify(case, parse(text or to_json(result)))
    except ResultError as error:
        return Verification(error=str(error))


def overruled(answer: Verdict, outcome: Verification | None) -> Verdict:
    """The verdict, unless the result did not pass: then nothing in it can be relied on."""
    if not outcome or outcome.passed:
        return answer
    return Verdict(
        "alarm", "Not checked" if outcome.error else "Failed its check", outcome.headline
    )

"""The independent check of a result that is in memory."""

from __future__ import annotations

from engine.case import Case
from engine.result import Result
from engine.result_file import to_json
from engine.verification import ResultError, Verification, parse, verify


def checked(case: Case, result: Result) -> Verification:
    """Check the result as its file would hold it."""
    try:
        return verify(case, parse(to_json(result)))
    except ResultError as error:
        return Verification(error=str(error))

"""A second opinion on a result, from the case and the result file alone.

This package is written from the documented model and shares no code with what it checks: of the
engine it imports only `engine.case`. A formula repeated here is repeated on purpose.
"""

from engine.verification.checks import verify
from engine.verification.entries import ResultError, parse
from engine.verification.outcome import Check, Verification

__all__ = ["Check", "ResultError", "Verification", "parse", "verify"]

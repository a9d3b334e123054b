"""Why no schedule exists: quick checks first, then an elastic solve, and then what would work."""

from __future__ import annotations

from contextlib import suppress

from engine.case import Case
from engine.results.diagnosis import Cause, Diagnosis
from engine.review.wording import period
from engine.studies.diagnosis.elastic import elastic_causes
from engine.studies.diagnosis.quick import quick_causes
from engine.studies.diagnosis.remedies import remedies
from engine.studies.diagnosis.trials import OutOfTimeError, Trials
from engine.system import System

__all__ = ["Trials", "diagnose"]


def diagnose(case: Case, trials: Trials, *, with_remedies: bool) -> Diagnosis:
    """Explain a case that is proved to have no schedule."""
    causes = tuple(quick_causes(System(case)))
    with suppress(OutOfTimeError):
        causes = causes or tuple(elastic_causes(case, trials))
    if not causes:
        text = (
            f"Taken alone, no {period(case.settings)} was found short of inertia, reserve or "
            "supply. The search among ramps, minimum times and lines ended before it found a cause."
        )
        causes = (Cause("unknown", text),)
    found = remedies(case, {cause.limit for cause in causes}, trials) if with_remedies else ()
    return Diagnosis(causes, found, complete=with_remedies and trials.all_answered)

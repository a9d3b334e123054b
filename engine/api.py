"""The one call that solves a case."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from engine.case import Case
from engine.options import DEFAULT_GAP, NADIR_FORMS, Options
from engine.results.progress import Progress
from engine.results.result import Result
from engine.solvers.errors import RefusedError, SolverError
from engine.solvers.methods import Request, open_workers, run
from engine.solvers.scale.ladder import in_scale, run_in_scale
from engine.solvers.scale.size import check_size, largest_number
from engine.solvers.tracker import Listeners
from engine.studies.diagnosis import Trials, diagnose
from engine.system import System


def solve(
    case: Case,
    *,
    method: str = "fast",
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    threads: int | None = None,
    parent: Result | None = None,
    nadir: str = NADIR_FORMS[0],
    solver: str | None = None,
    scheduler: str | None = None,
    remedies: bool = True,
    on_progress: Callable[[Progress], None] | None = None,
    on_schedule: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **settings: object,
) -> Result:
    """Find the cheapest secure schedule, to within ``gap`` of the optimum.

    Any other keyword replaces the case's setting of that name, as in ``confidence=0.98``.
    ``parent``, an earlier result on a like case, gives the fast method a head start.
    ``on_progress`` gets the bounds as they close, and ``on_schedule`` each better schedule.
    ``should_stop`` is asked often, from any thread. When it says yes, or after ``time_limit``
    seconds, the best schedule so far is returned with its true gap.
    If no schedule exists, ``diagnosis`` says why, and which settings would give one;
    ``remedies=False`` saves the search for those.

    Raises CaseError for a bad setting or size, and ValueError for a bad option.
    """
    options = Options(method, gap, time_limit, threads, nadir, solver, scheduler)
    case = case.with_settings(**settings)
    system = System(case)
    check_size(system)
    listeners = Listeners(on_progress, on_schedule, should_stop)
    try:
        result = run_in_scale(case, Request(system, options, listeners, parent))
    except RefusedError as error:
        raise RefusedError(f"{error}; the largest is {largest_number(case)}") from error
    if result.status != "infeasible":
        return result
    if on_progress:
        on_progress(replace(result.history[-1], stage="finding out why no schedule exists"))
    seconds_left = (time_limit or math.inf) - result.seconds
    trials = Trials(partial(_trial, threads), seconds_left, should_stop or (lambda: False))
    return replace(
        result, diagnosis=diagnose(in_scale(case, system), trials, with_remedies=remedies)
    )


def solve_task(
    case: Case, options: Options, should_stop: Callable[[], bool], **others: Any
) -> Result:
    """The same, as one of a study's tasks."""
    return solve(case, **vars(options), should_stop=should_stop, **others)


def _trial(
    threads: int | None,
    system: System,
    on_schedule: Callable[[Result], None],
    should_stop: Callable[[], bool],
) -> Result | None:
    """A solve for the diagnosis. Its failure must not cost the caller the proof in hand."""
    options = Options(threads=threads)
    try:
        with closing(open_workers(options)) as workers:
            return run(Request(system, options, Listeners(None, on_schedule, should_stop)), workers)
    except SolverError:
        return None

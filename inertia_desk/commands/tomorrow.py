"""Solve a date, or each of a range, from a system and forecasts of load and wind."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from engine.options import Options
from inertia_desk.commands.shared import days, file_flags, inputs, solver_flags
from inertia_desk.commands.shared.exit_status import Exit, refuse
from inertia_desk.commands.shared.interrupt import stop_on_interrupt
from inertia_desk.commands.shared.progress import ProgressLine

if TYPE_CHECKING:
    from engine import Case, Result
    from engine.case.edits import Version
    from engine.review.review import Review
    from engine.runs import Run, RunStore

_ROLLING_LOOK_AHEAD_H = 12
_Finish = Callable[["Version", "Result | None"], tuple["Run", Exit]]
"""Stores a day as a run, and solves it unless a result is given."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("system", metavar="SYSTEM", help="a case, a sample's name, or a unit list")
    parser.add_argument(
        "--date", type=file_flags.iso_date, help="the day to solve (default: tomorrow)"
    )
    parser.add_argument(
        "--until", type=file_flags.iso_date, metavar="DATE", help="roll on through this date"
    )
    parser.add_argument(
        "--independent",
        action="store_true",
        help="solve each date as if it were the only one; a cluster then takes several at once",
    )
    parser.add_argument(
        "--look-ahead",
        metavar="HOURS",
        help=f"plan this far past midnight (default: 0, or {_ROLLING_LOOK_AHEAD_H} if rolling on)",
    )
    parser.add_argument(
        "--after",
        nargs="+",
        metavar="RUN",
        help="start as this run, or this CASE and RESULT, ends (default: yesterday's approved run)",
    )
    parser.add_argument("--farms", type=Path, metavar="FILE", help="wind farms, beside a unit list")
    parser.add_argument("--wind-capacity", metavar="MW", help="the installed wind, with no farms")
    parser.add_argument("--history", type=Path, metavar="FILE", help="past forecasts and actuals")
    days.configure(parser)


def run(arguments: argparse.Namespace) -> Exit:
    """Solve the days, and store each as a run."""
    from engine.runs import RunError

    try:
        return _solve_days(arguments)
    except OSError as error:
        return refuse(f"cannot use {error.filename}: {error.strerror}")
    except (ValueError, RunError) as error:
        return refuse(error)


def _solve_days(arguments: argparse.Namespace) -> Exit:
    from engine.runs.days import add_day
    from engine.studies.days.making import LOOK_AHEAD, WIND_CAPACITY, make_day, typed

    first = arguments.date or date.today() + timedelta(1)  # noqa: DTZ011 - this machine's date
    if (last := arguments.until or first) < first:
        raise ValueError(f"--until: {last} is before the first day, {first}")
    usual_h = _ROLLING_LOOK_AHEAD_H if arguments.until and not arguments.independent else 0
    look_ahead_h = typed(LOOK_AHEAD, arguments.look_ahead or usual_h)
    solver_flags.options(arguments)
    cases, runs = days.stores(arguments)
    system, is_new = _system(arguments)
    capacity_mw = typed(WIND_CAPACITY, arguments.wind_capacity)
    forecasts = replace(days.forecasts(arguments, system), wind_capacity_mw=capacity_mw)
    dates = [first + timedelta(n) for n in range((last - first).days + 1)]
    system_id: str | None = None

    def make(day: date, earlier: "Review | None") -> "Version":
        return make_day(system, forecasts, day, earlier, look_ahead_h)

    def finish(version: "Version", solved: "Result | None") -> tuple["Run", Exit]:
        nonlocal system_id
        system_id = system_id or (None if is_new else cases.add(system))
        case_id = add_day(cases, version.case, system_id)
        system_id = system_id or case_id
        return days.solve(version, case_id, runs, arguments, solved)

    if not arguments.independent:
        return _roll(dates, _earlier(arguments.after, runs, system, first), make, finish)
    after = {first: arguments.after}
    versions = [make(day, _earlier(after.get(day), runs, system, day)) for day in dates]
    return _each_alone(versions, finish, solver_flags.options(arguments))


def _roll(
    dates: list[date],
    earlier: "Review | None",
    make: Callable[[date, "Review | None"], "Version"],
    finish: _Finish,
) -> Exit:
    """Solve each day from the one before, and stop at the first that fails."""
    from engine.runs.days import review_of_run

    for day in dates:
        solved, status = finish(make(day, earlier), None)
        if status or (solved.stop_requested() and day < dates[-1]):
            return status or Exit.INTERRUPTED
        earlier = review_of_run(solved)
    return Exit.OK


def _each_alone(versions: "list[Version]", finish: _Finish, options: Options) -> Exit:
    """A day with no schedule does not hold up the others. The first to fail gives the status."""
    from engine.api import solve_task
    from engine.solvers.errors import SolverError
    from engine.studies.tasks import Tasks

    statuses: list[Exit] = []
    with ProgressLine() as line, stop_on_interrupt(line.say) as should_stop:
        tasks = Tasks(options, should_stop, lambda note: line.say(f"note: {note}"))
        here = partial(solve_task, on_progress=line.add_solve)
        try:
            for at, result in tasks.map(solve_task, [each.case for each in versions], here):
                line.say(f"Day {at + 1} of {len(versions)}")
                statuses.append(finish(versions[at], result)[1])
        except SolverError as error:
            return refuse(error)
    unfinished = Exit.INTERRUPTED if len(statuses) < len(versions) else Exit.OK
    return next(filter(None, statuses), unfinished)


def _system(arguments: argparse.Namespace) -> tuple["Case", bool]:
    """The system with its settings and its stored errors, and whether it came from a unit list."""
    from engine.case import read_case
    from engine.importers.user_files.history import past_wind, with_history
    from engine.importers.user_files.plant import is_unit_list, new_system

    is_new = is_unit_list(path := Path(arguments.system))
    given = [kind for kind in ("farms", "history", "load", "wind") if getattr(arguments, kind)]
    days.check(arguments, ["units"] * is_new + given)
    if is_new:
        if not arguments.load or (arguments.farms and not arguments.wind):
            raise ValueError("a unit list needs --load, and --wind if there are farms")
        farms = days.picked(arguments, "farms", arguments.farms) if arguments.farms else None
        system, notes = new_system(days.picked(arguments, "units", path), farms)
        for note in notes:
            print(f"note: {note}", file=sys.stderr)
    elif arguments.farms:
        raise ValueError("--farms goes with a unit list; a case has its own farms")
    else:
        system = read_case(arguments.system)
    if arguments.history:
        rows, note = past_wind(days.picked(arguments, "history", arguments.history))
        print(f"note: {note}", file=sys.stderr)
        system = with_history(system, rows)
    return solver_flags.as_set(system.with_settings(guarantee=True), arguments), is_new


def _earlier(
    after: list[str] | None, runs: "RunStore", system: "Case", day: date
) -> "Review | None":
    from engine.runs.days import approved_before, review_of_run

    match after:
        case None:
            approved = approved_before(runs, system, day)
            return review_of_run(approved) if approved else None
        case [run_id]:
            return review_of_run(runs.open(run_id))
        case [case, result]:
            return inputs.read_review(argparse.Namespace(case=case, result=Path(result)))
    raise ValueError("--after takes a run's id, or a case and its result file")

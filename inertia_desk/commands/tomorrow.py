"""Solve a date, or each of a range, from a system and forecasts of load and wind."""

import argparse
import sys
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from inertia_desk.commands.shared import days, inputs, solver_flags
from inertia_desk.commands.shared.exit_status import Exit, refuse

if TYPE_CHECKING:
    from engine import Case
    from engine.review.review import Review
    from engine.runs import RunStore

_ROLLING_LOOK_AHEAD_H = 12


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("system", metavar="SYSTEM", help="a case, a sample's name, or a unit list")
    parser.add_argument("--date", type=_date, help="the day to solve (default: tomorrow)")
    parser.add_argument("--until", type=_date, metavar="DATE", help="roll on through this date")
    parser.add_argument(
        "--look-ahead",
        metavar="HOURS",
        help=f"plan this far past midnight (default: 0, or {_ROLLING_LOOK_AHEAD_H} with --until)",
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
    """Solve each day from the one before, and stop at the first that fails."""
    from engine.runs import RunError

    try:
        return _roll(arguments)
    except OSError as error:
        return refuse(f"cannot use {error.filename}: {error.strerror}")
    except (ValueError, RunError) as error:
        return refuse(error)


def _roll(arguments: argparse.Namespace) -> Exit:
    from engine.runs.days import add_day, review_of_run
    from engine.studies.days.making import LOOK_AHEAD, WIND_CAPACITY, make_day, typed

    first = arguments.date or date.today() + timedelta(1)  # noqa: DTZ011 - this machine's date
    if (last := arguments.until or first) < first:
        raise ValueError(f"--until: {last} is before the first day, {first}")
    usual_h = _ROLLING_LOOK_AHEAD_H if arguments.until else 0
    look_ahead_h = typed(LOOK_AHEAD, arguments.look_ahead or usual_h)
    solver_flags.options(arguments)
    cases, runs = days.stores(arguments)
    system, is_new = _system(arguments)
    capacity_mw = typed(WIND_CAPACITY, arguments.wind_capacity)
    forecasts = replace(days.forecasts(arguments, system), wind_capacity_mw=capacity_mw)
    earlier, system_id = _earlier(arguments, runs, system, first), None
    for ordinal in range(first.toordinal(), last.toordinal() + 1):
        version = make_day(system, forecasts, date.fromordinal(ordinal), earlier, look_ahead_h)
        system_id = system_id or (None if is_new else cases.add(system))
        case_id = add_day(cases, version.case, system_id)
        solved, status = days.solve(version, case_id, runs, arguments)
        if status or (solved.stop_requested() and ordinal < last.toordinal()):
            return status or Exit.INTERRUPTED
        earlier, system_id = review_of_run(solved), system_id or case_id
    return Exit.OK


def _system(arguments: argparse.Namespace) -> tuple["Case", bool]:
    """The system with its settings and its stored errors, and whether it came from a unit list."""
    from engine.case import read_case
    from engine.importers.loose.plant import is_unit_list, new_system, with_history
    from engine.importers.loose.timed import past_wind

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
        rows = past_wind(days.picked(arguments, "history", arguments.history))
        system = with_history(system, rows)
    return solver_flags.as_set(system.with_settings(guarantee=True), arguments), is_new


def _earlier(
    arguments: argparse.Namespace, runs: "RunStore", system: "Case", day: date
) -> "Review | None":
    from engine.runs.days import approved_before, review_of_run

    match arguments.after:
        case None:
            approved = approved_before(runs, system, day)
            return review_of_run(approved) if approved else None
        case [run_id]:
            return review_of_run(runs.open(run_id))
        case [case, result]:
            return inputs.read_review(argparse.Namespace(case=case, result=Path(result)))
    raise ValueError("--after takes a run's id, or a case and its result file")


def _date(text: str) -> date:
    try:
        found = date.fromisoformat(text)
    except ValueError:
        found = date.min
    if not 1900 < found.year < 3000:
        raise argparse.ArgumentTypeError(f"'{text}' is not a date such as 2026-03-29")
    return found

"""Solve the rest of a run's day again from a given hour, with the past as it was run."""

import argparse
from dataclasses import replace

from inertia_desk.commands.shared import days, solver_flags
from inertia_desk.commands.shared.exit_status import Exit, refuse


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("run", metavar="RUN", help="the id of a run in the data folder")
    parser.add_argument(
        "--from",
        dest="start",
        required=True,
        metavar="TIME",
        help="the first step to solve again: its start, such as 14:00, or its number",
    )
    days.configure(parser)


def run(arguments: argparse.Namespace) -> Exit:
    """Store and solve the remaining steps as a new run. The earlier one stays."""
    from engine.runs import RunError
    from engine.runs.days import add_day, review_of_run
    from engine.studies.days.making import rest_of_day, step_at

    try:
        days.check(arguments, [kind for kind in ("load", "wind") if getattr(arguments, kind)])
        solver_flags.options(arguments)
        cases, runs = days.stores(arguments)
        earlier = review_of_run(old := runs.open(arguments.run))
        step = step_at(earlier.case, arguments.start)
        version = rest_of_day(earlier, step, days.forecasts(arguments, earlier.case))
        version = replace(version, case=solver_flags.as_set(version.case, arguments))
        case_id = add_day(cases, version.case, old.case_id or cases.add(earlier.case))
        return days.solve(version, case_id, runs, arguments)[1]
    except OSError as error:
        return refuse(f"cannot use {error.filename}: {error.strerror}")
    except (ValueError, RunError) as error:
        return refuse(error)

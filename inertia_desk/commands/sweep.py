"""Solve a case at several values of one setting. Ctrl-C stops and keeps the points so far."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from engine.options import Options
from inertia_desk.commands.shared import inputs, outputs, solver_flags
from inertia_desk.commands.shared.exit_status import Exit, refuse
from inertia_desk.commands.shared.interrupt import stop_on_interrupt
from inertia_desk.commands.shared.progress import ProgressLine
from inertia_desk.commands.summaries.layout import figure

if TYPE_CHECKING:
    from engine import Case, Result
    from engine.studies.sweep.points import SweepPoint

PRESETS = ("table2", "table3", "fig5", "fig6", "fig8")
"""Named here so that --help need not load the engine."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "--vary",
        type=solver_flags.assignment,
        metavar="KEY=V1,V2,...",
        help="confidence, wind_inertia_s, disturbance_fraction, disturbance_mw, inertia_floor_mws "
        "or snsp_limit, and its values; the value off solves without the frequency limits",
    )
    what.add_argument("--preset", choices=PRESETS, help="one of the paper's studies")
    solver_flags.configure_settings(parser)
    solver_flags.configure(parser)
    outputs.configure(parser, "--csv", "the points as CSV")
    outputs.configure(parser, "--json", "the points as JSON")


def run(arguments: argparse.Namespace) -> Exit:
    """Sweep, with progress on standard error and the tables on standard output."""
    from engine.studies.sweep import plans as sweep

    preset = sweep.PRESETS.get(arguments.preset)
    try:
        options, case = solver_flags.options(arguments), solver_flags.case_as_set(arguments)
        plan = preset.plan(case) if preset else sweep.Plan(*arguments.vary)
        cases = plan.cases(case)
        outputs.check({"--csv": arguments.csv, "--json": arguments.json}, arguments.case)
    except ValueError as error:
        return refuse(error)

    points, failure = _solve_all(plan.setting, cases, options)
    written = _report(points, preset.shows if preset else "cost", arguments) if points else Exit.OK
    if failure:
        return refuse(failure)
    if written != Exit.OK:
        return written
    if any(point.outcome for point in points):
        return Exit.OK
    proved = all(point.status == "infeasible" for point in points) and len(points) == len(cases)
    return Exit.INFEASIBLE if proved else Exit.NO_SCHEDULE_YET


def _solve_all(
    setting: str, cases: "list[Case]", options: Options
) -> "tuple[list[SweepPoint], str]":
    """A failure ends the sweep but loses no point. Here, each starts from the last schedule."""
    from engine.api import solve_task
    from engine.solvers.errors import SolverError
    from engine.studies.compare.digest import digest
    from engine.studies.sweep.points import SweepPoint
    from engine.studies.tasks import Tasks
    from engine.system import System

    points: list[SweepPoint] = []
    task, parent = partial(solve_task, remedies=False), None

    def here(case: "Case", options: Options, should_stop: Callable[[], bool]) -> "Result":
        return task(case, options, should_stop, parent=parent, on_progress=line.add_solve)

    with ProgressLine() as line, stop_on_interrupt(line.say) as should_stop:
        tasks = Tasks(options, should_stop, lambda note: line.say(f"note: {note}"))
        line.show(f"Solving 1 of {len(cases)}")
        try:
            for at, result in tasks.map(task, cases, here):
                case, parent = cases[at], result if result.schedule else parent
                found = digest(System(case), result)
                point = SweepPoint(setting, case.settings, result.status, found, result.diagnosis)
                points.append(point)
                line.say(
                    f"{at + 1} of {len(cases)}  {point.name}: {result.status.replace('_', ' ')}, "
                    f"cost {figure(result.cost.total if result.cost else None, ',.0f')}, "
                    f"gap {figure(result.gap, '.2%')}, {result.seconds:.1f} s"
                )
                if at + 1 < len(cases) and not should_stop():
                    line.show(f"Solving {at + 2} of {len(cases)}")
        except (ValueError, SolverError) as error:
            return points, str(error)
    return points, ""


def _report(points: "list[SweepPoint]", shows: str, arguments: argparse.Namespace) -> Exit:
    """Print the tables and write the files."""
    from engine.studies.sweep.points import to_csv, to_json
    from inertia_desk.commands.summaries.sweep import summary

    if outputs.STANDARD_OUTPUT not in (arguments.csv, arguments.json):
        print(summary(points, shows))
    return max(
        outputs.deliver("--csv", arguments.csv, to_csv(points)),
        outputs.deliver("--json", arguments.json, to_json(points)),
    )

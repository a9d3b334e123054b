"""Solve a case at several values of one setting. Ctrl-C stops and keeps the points so far."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from engine.options import DEFAULT_GAP, Options
from inertia_desk.commands.exits import Exit, refuse
from inertia_desk.commands.outputs import can_write, save
from inertia_desk.commands.solving import assignment, stop_on_interrupt
from inertia_desk.commands.wording import CASE_HELP, figure

if TYPE_CHECKING:
    from engine import Case
    from engine.studies.sweep.points import SweepPoint

PRESETS = ("table2", "table3", "fig5", "fig6", "fig8")
"""Named here so that --help need not load the engine."""
_STANDARD_OUTPUT = Path("-")


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "--vary",
        type=assignment,
        metavar="KEY=V1,V2,...",
        help="confidence, wind_inertia_s, disturbance_fraction or disturbance_mw, and its values; "
        "the value off solves without the frequency limits",
    )
    what.add_argument("--preset", choices=PRESETS, help="one of the paper's studies")
    parser.add_argument(
        "--set",
        type=assignment,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting at every point; may be repeated",
    )
    parser.add_argument(
        "--gap",
        type=float,
        default=DEFAULT_GAP,
        help="solve each point to within this share of its optimum (default: %(default)s)",
    )
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each point")
    parser.add_argument("--threads", type=int, metavar="N", help="(default: one for each core)")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="solve the scenarios on this Dask cluster"
    )
    for kind in ("csv", "json"):
        parser.add_argument(
            f"--{kind}",
            type=Path,
            metavar="FILE",
            help=f"write the points as {kind.upper()}; - prints that in place of the tables",
        )


def run(arguments: argparse.Namespace) -> Exit:
    """Sweep, with progress on standard error and the tables on standard output."""
    from engine import read_case
    from engine.studies.sweep import plans as sweep

    preset = sweep.PRESETS.get(arguments.preset)
    try:
        options = Options(
            gap=arguments.gap,
            time_limit=arguments.time_limit,
            threads=arguments.threads,
            scheduler=arguments.scheduler,
        )
        case = read_case(arguments.case).with_settings(**dict(arguments.set))
        plan = preset.plan(case) if preset else sweep.Plan(*arguments.vary)
        cases = plan.cases(case)
        _check_targets(arguments)
    except ValueError as error:
        return refuse(*getattr(error, "faults", [error]))

    points, failure = _solve_all(plan.setting, cases, options)
    if points:
        failure = _report(points, preset.shows if preset else "cost", arguments) or failure
    if failure:
        return refuse(failure)
    if any(point.outcome for point in points):
        return Exit.OK
    proved = all(point.status == "infeasible" for point in points) and len(points) == len(cases)
    return Exit.INFEASIBLE if proved else Exit.NO_SCHEDULE_YET


def _check_targets(arguments: argparse.Namespace) -> None:
    taken = {Path(arguments.case).resolve()}
    for target in filter(None, (arguments.csv, arguments.json)):
        if target != _STANDARD_OUTPUT and not can_write(target):
            raise ValueError(f"cannot write to {target}; name a file in a folder you may write to")
        if target.resolve() in taken:
            raise ValueError(f"this command already uses {target}; give each output its own file")
        taken.add(target.resolve())


def _solve_all(
    setting: str, cases: "list[Case]", options: Options
) -> "tuple[list[SweepPoint], str]":
    """Each point starts from the last schedule. A failure ends the sweep but loses no point."""
    from engine import solve
    from engine.solvers.errors import SolverError
    from engine.studies.compare.digest import outcome
    from engine.studies.sweep.points import SweepPoint
    from engine.system import System

    points: list[SweepPoint] = []
    parent = None
    with stop_on_interrupt() as should_stop:
        for case in cases:
            try:
                result = solve(
                    case, **vars(options), parent=parent, remedies=False, should_stop=should_stop
                )
            except (ValueError, SolverError) as error:
                return points, str(error)
            parent = result if result.schedule else parent
            point = SweepPoint(
                setting,
                case.settings,
                result.status,
                outcome(System(case), result),
                result.diagnosis,
            )
            points.append(point)
            print(
                f"{len(points)} of {len(cases)}  {point.name}: {result.status.replace('_', ' ')}, "
                f"cost {figure(result.cost.total if result.cost else None, ',.0f')}, "
                f"gap {figure(result.gap, '.2%')}, {result.seconds:.1f} s",
                file=sys.stderr,
            )
            if should_stop():
                break
    return points, ""


def _report(points: "list[SweepPoint]", shows: str, arguments: argparse.Namespace) -> str:
    """Print the tables and write the files. Return what went wrong, if anything did."""
    from engine.studies.sweep.points import to_csv, to_json
    from inertia_desk.commands.sweep_summary import summary

    writers = {arguments.csv: to_csv, arguments.json: to_json}
    writers.pop(None, None)
    if printed := writers.pop(_STANDARD_OUTPUT, None):
        print(printed(points), end="")
    else:
        print(summary(points, shows))
    for target, write in writers.items():
        try:
            save(target, write(points))
        except OSError as error:
            return f"cannot write to {target}: {error.strerror}"
    return ""

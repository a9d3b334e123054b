"""Find the cheapest secure schedule. Ctrl-C stops early and keeps the best one so far."""

import argparse
import sys
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.options import DEFAULT_GAP, METHODS, NADIR_FORMS, Options
from engine.results.progress import Progress
from inertia_desk.commands import outputs
from inertia_desk.commands.exits import Exit, refuse
from inertia_desk.commands.solving import assignment, stop_on_interrupt
from inertia_desk.commands.wording import CASE_HELP, figure

if TYPE_CHECKING:
    from engine import Case, Result

_STANDARD_OUTPUT = Path("-")


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    parser.add_argument(
        "--set",
        type=assignment,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting; may be repeated",
    )
    parser.add_argument(
        "--method", choices=METHODS, default=METHODS[0], help="(default: %(default)s)"
    )
    parser.add_argument(
        "--gap",
        type=float,
        default=DEFAULT_GAP,
        help="stop within this share of the optimum (default: %(default)s)",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="then stop with the best schedule so far",
    )
    parser.add_argument("--threads", type=int, metavar="N", help="(default: one for each core)")
    parser.add_argument(
        "--warm-start", type=Path, metavar="RESULT", help="begin from an earlier result file"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="solve the scenarios on this Dask cluster"
    )
    extensive = parser.add_argument_group("the extensive form")
    extensive.add_argument(
        "--nadir", choices=NADIR_FORMS, default=NADIR_FORMS[0], help="(default: %(default)s)"
    )
    extensive.add_argument("--solver", metavar="NAME", help="a Pyomo solver in place of HiGHS")
    extensive.add_argument(
        "--write-mps", type=Path, metavar="FILE", help="write the model here, and do not solve"
    )
    parser.add_argument(
        "--json",
        type=Path,
        metavar="FILE",
        help="write the result here; - prints it in place of the summary",
    )
    outputs.configure(parser)


def run(arguments: argparse.Namespace) -> Exit:
    """Solve, with progress on standard error and the outcome on standard output."""
    from engine import read_case, solve
    from engine.result_file import to_json
    from engine.solvers.errors import SolverError

    target = arguments.json
    try:
        options = Options(*(getattr(arguments, option.name) for option in fields(Options)))
        case = read_case(arguments.case).with_settings(**dict(arguments.set))
        parent = outputs.read_result(arguments.warm_start) if arguments.warm_start else None
        files = outputs.targets(arguments, [Path(arguments.case), target, arguments.warm_start])
    except ValueError as error:
        return refuse(*getattr(error, "faults", [error]))
    for note in case.notes:
        print(f"note: {note}", file=sys.stderr)
    if arguments.write_mps:
        return _write_mps(case, arguments.write_mps, options)
    if target not in {None, _STANDARD_OUTPUT} and not outputs.can_write(target):
        return refuse(
            f"cannot write the result to {target}; name a file in a folder that you may write to"
        )

    with stop_on_interrupt() as should_stop:
        hooks: dict[str, Any] = {"on_progress": _show_progress, "should_stop": should_stop}
        try:
            result = solve(case, **vars(options), parent=parent, **hooks)
        except (ValueError, SolverError) as error:
            return refuse(error)

    passed = _print(case, result, as_json=target == _STANDARD_OUTPUT)
    if target not in {None, _STANDARD_OUTPUT}:
        try:
            outputs.save(target, to_json(result) + "\n")
        except OSError as error:
            return refuse(f"cannot write the result to {target}: {error.strerror}")
    status = _finish(case, result, files)
    return status if passed else Exit.VIOLATION


def _print(case: "Case", result: "Result", *, as_json: bool) -> bool:
    """Print the result and its independent check. False if a schedule does not pass that."""
    from engine.result_file import to_json
    from engine.review.independent_check import checked
    from inertia_desk.commands.summary import summary

    outcome = checked(case, result) if result.schedule else None
    if outcome and not outcome.passed and not as_json:
        print(outcome.headline, end="\n\n")  # above the verdict, which it overrules
    print(to_json(result) if as_json else summary(case, result))
    if outcome:
        stream = sys.stderr if as_json else sys.stdout
        print("", outcome.headline, *outcome.violations(), sep="\n", file=stream)
    return not outcome or outcome.passed


def _finish(case: "Case", result: "Result", files: dict[str, Path]) -> Exit:
    """Write the schedule's files, if there is one, and give the exit status."""
    from engine.review.review import Review
    from engine.system import System

    if result.schedule:
        return outputs.write(Review(case, System(case), result), files) if files else Exit.OK
    for file in files.values():
        print(f"There is no schedule, so {file} was not written.", file=sys.stderr)
    return Exit.INFEASIBLE if result.status == "infeasible" else Exit.NO_SCHEDULE_YET


def _write_mps(case: "Case", file: Path, options: Options) -> Exit:
    from engine.solvers.search.other_solver import write_mps
    from engine.system import System

    if not outputs.can_write(file):
        return refuse(f"cannot write the model to {file}")
    write_mps(System(case), file, compact_nadir=options.nadir == "compact")
    print(f"Wrote the extensive form of {case.name} to {file}.")
    return Exit.OK


def _show_progress(progress: Progress) -> None:
    print(
        f"{progress.seconds:6.1f} s  round {progress.round:<3}"
        f"  bound {figure(progress.lower_bound, ',.0f'):>11}"
        f"  best {figure(progress.upper_bound, ',.0f'):>11}"
        f"  gap {figure(progress.gap, '.2%'):>6}  {progress.stage}",
        file=sys.stderr,
    )

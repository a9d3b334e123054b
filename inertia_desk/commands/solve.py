"""Find the cheapest secure schedule. Ctrl-C stops early and keeps the best one so far."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.options import Options
from inertia_desk.commands.shared import inputs, outputs, schedule_files, solver_flags
from inertia_desk.commands.shared.exit_status import Exit, refuse
from inertia_desk.commands.shared.interrupt import stop_on_interrupt
from inertia_desk.commands.shared.progress import ProgressLine

if TYPE_CHECKING:
    from engine import Case, Result


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser)
    solver_flags.configure_settings(parser)
    solver_flags.configure(parser, any_method=True)
    parser.add_argument(
        "--warm-start", type=Path, metavar="RESULT", help="begin from an earlier result file"
    )
    outputs.configure(parser, "--json", "the result")
    schedule_files.configure(parser)
    parser.add_argument(
        "--write-mps",
        type=Path,
        metavar="FILE",
        help="write the extensive form here, and do not solve",
    )


def run(arguments: argparse.Namespace) -> Exit:
    """Solve, with progress on standard error and the outcome on standard output."""
    from engine.api import solve
    from engine.solvers.errors import SolverError

    files, earlier = schedule_files.asked(arguments), arguments.warm_start
    try:
        options, case = solver_flags.options(arguments), solver_flags.case_as_set(arguments)
        parent = inputs.read_result(earlier) if earlier else None
        others = {"--write-mps": arguments.write_mps, **files}
        outputs.check({"--json": arguments.json, **others}, arguments.case)
        outputs.check(others, earlier)  # only the new result may replace the earlier one
    except ValueError as error:
        return refuse(error)
    for note in case.notes:
        print(f"note: {note}", file=sys.stderr)
    if arguments.write_mps:
        return _write_mps(case, arguments.write_mps, options)

    try:
        with ProgressLine() as line, stop_on_interrupt(line.say) as should_stop:
            hooks: dict[str, Any] = {"on_progress": line.show_solve, "should_stop": should_stop}
            result = solve(case, **vars(options), parent=parent, **hooks)
    except (ValueError, SolverError) as error:
        return refuse(error)
    return _report(case, result, arguments.json, files)


def _report(case: "Case", result: "Result", json: Path | None, files: dict[str, Path]) -> Exit:
    """Print the result and its independent check, and write the files."""
    from engine.result_file import to_json
    from engine.review.independent_check import checked
    from inertia_desk.commands.summaries.solve import summary

    text = to_json(result)
    outcome = checked(case, result, text) if result.schedule else None
    failed, as_json = outcome and not outcome.passed, json == outputs.STANDARD_OUTPUT
    if not as_json:
        if outcome and failed:
            print(outcome.headline, end="\n\n")  # above the verdict, which it overrules
        print(summary(case, result))
    if outcome:
        stream = sys.stderr if as_json else sys.stdout
        print("", outcome.headline, *outcome.violations(), sep="\n", file=stream)
    if json and (refused := outputs.deliver("--json", json, text + "\n")):
        return refused
    status = _finish(case, result, files)
    return Exit.VIOLATION if failed else status


def _finish(case: "Case", result: "Result", files: dict[str, Path]) -> Exit:
    """Write the schedule's files, if there is one, and give the exit status."""
    from engine.review.review import Review
    from engine.system import System

    if result.schedule:
        return schedule_files.write(Review(case, System(case), result), files) if files else Exit.OK
    for file in files.values():
        print(f"There is no schedule, so {file} was not written.", file=sys.stderr)
    return Exit.INFEASIBLE if result.status == "infeasible" else Exit.NO_SCHEDULE_YET


def _write_mps(case: "Case", file: Path, options: Options) -> Exit:
    from engine.solvers.search.other_solver import write_mps
    from engine.system import System

    write_mps(System(case), file, compact_nadir=options.nadir == "compact")
    print(f"Wrote the extensive form of {case.name} to {file}.")
    return Exit.OK

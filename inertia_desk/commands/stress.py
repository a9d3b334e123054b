"""Test a saved schedule on fresh scenarios, to see if it is as secure as λ says."""

import argparse
import json
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from inertia_desk.commands.shared import inputs, new_case, outputs, solver_flags
from inertia_desk.commands.shared.exit_status import Exit, refuse
from inertia_desk.commands.shared.interrupt import stop_on_interrupt
from inertia_desk.commands.shared.progress import ProgressLine

if TYPE_CHECKING:
    from engine import Case, Result
    from engine.studies.stress.assessment import StressReport
    from engine.studies.stress.scenario_sets import ScenarioSource


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser, with_result=True)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--count", metavar="N", help="scenarios to generate (default: 1000)")
    source.add_argument("--wind", type=Path, metavar="FILE", help="test on this table's scenarios")
    parser.add_argument("--seed", metavar="N", help="(default: 1)")
    outputs.configure(parser, "--json", "the outcome")
    solver_flags.configure(parser)
    tuning = parser.add_argument_group("tuning")
    tuning.add_argument(
        "--tune",
        action="store_true",
        help="solve again with a higher λ or more scenarios until the target holds",
    )
    tuning.add_argument(
        "--write-case",
        type=Path,
        metavar="PATH",
        help="write the tuned case: .zip, .xlsx or folder",
    )
    tuning.add_argument("--write-result", type=Path, metavar="FILE", help="write its result")


def run(arguments: argparse.Namespace) -> Exit:
    """Test or tune, with progress on standard error and the outcome on standard output."""
    from engine.api import solve
    from engine.solvers.errors import SolverError
    from engine.studies.stress.tester import Stopped, StressTester
    from inertia_desk.commands.summaries.stress import summary

    try:
        _check_targets(arguments)
        options, source = solver_flags.options(arguments), _source(arguments)
        review = inputs.read_review(arguments)
        case, result = review.case, review.result
        with ProgressLine() as line, stop_on_interrupt(line.say) as should_stop:
            trial = StressTester(source, options, should_stop, lambda stage, _: line.show(stage))
            if arguments.tune:
                followed = partial(solve, on_progress=line.add_solve)
                outcome, case, result = trial.tune(case, result, followed)
            else:
                outcome = trial.test(case, result)
    except (ValueError, SolverError) as error:
        return refuse(error)
    except Stopped:
        print("Stopped, with no verdict.", file=sys.stderr)
        return Exit.INTERRUPTED
    if arguments.json != outputs.STANDARD_OUTPUT:
        print(summary(outcome))
    if refused := _write(arguments, outcome, case, result):
        return refused
    return Exit.VIOLATION if outcome.assessment.standing == "short" else Exit.OK


def _source(arguments: argparse.Namespace) -> "ScenarioSource":
    from engine.studies.stress.scenario_sets import COUNT, SEED, ScenarioSource

    numbers = []
    for flag, setting in (("count", COUNT), ("seed", SEED)):
        typed = getattr(arguments, flag)
        try:
            numbers.append(int(setting.parse(setting.default if typed is None else typed) or 0))
        except ValueError as error:
            raise ValueError(f"--{flag}: {error}") from error
    try:
        upload = (arguments.wind.name, arguments.wind.read_bytes()) if arguments.wind else None
    except OSError as error:
        raise ValueError(f"--wind: {arguments.wind}: {error.strerror}") from error
    return ScenarioSource(numbers[0], numbers[1], upload)


def _check_targets(arguments: argparse.Namespace) -> None:
    case, result = arguments.write_case, arguments.write_result
    if (case or result) and not arguments.tune:
        raise ValueError(f"{'--write-case' if case else '--write-result'} needs --tune")
    read = (arguments.case, arguments.result, arguments.wind)
    if case:
        new_case.check("--write-case", case, *read)
        case = case / "units.csv" if case.is_dir() else case
    outputs.check({"--json": arguments.json, "--write-case": case, "--write-result": result}, *read)


def _write(
    arguments: argparse.Namespace, outcome: "StressReport", case: "Case", result: "Result"
) -> Exit:
    from engine.result_file import to_json

    text = json.dumps(outcome.to_dict(), indent=2, allow_nan=False)
    status = outputs.deliver("--json", arguments.json, text + "\n")
    if file := arguments.write_result:
        status = outputs.write("--write-result", file, to_json(result) + "\n") or status
    if arguments.write_case:
        status = new_case.save("--write-case", case, arguments.write_case, sys.stderr) or status
    return status

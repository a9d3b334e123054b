"""Test a saved schedule on fresh scenarios, to see if it is as secure as λ says."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from engine.options import DEFAULT_GAP, Options
from inertia_desk.commands import outputs
from inertia_desk.commands.exits import Exit, refuse
from inertia_desk.commands.solving import stop_on_interrupt
from inertia_desk.commands.wording import CASE_HELP

if TYPE_CHECKING:
    from engine import Case, Result
    from engine.studies.stress.assessment import StressReport
    from engine.studies.stress.scenario_sets import ScenarioSource

_STANDARD_OUTPUT = Path("-")


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    parser.add_argument(
        "result", type=Path, metavar="RESULT", help="a result file; its settings are used"
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--count", metavar="N", help="scenarios to generate (default: 1000)")
    source.add_argument("--wind", type=Path, metavar="FILE", help="test on this table's scenarios")
    parser.add_argument("--seed", metavar="N", help="(default: 1)")
    parser.add_argument("--threads", type=int, metavar="N", help="(default: one for each core)")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="dispatch the scenarios on this Dask cluster"
    )
    parser.add_argument(
        "--json",
        type=Path,
        metavar="FILE",
        help="write the outcome here; - prints it in place of the summary",
    )
    tuning = parser.add_argument_group("tuning")
    tuning.add_argument(
        "--tune",
        action="store_true",
        help="solve again with a higher λ or more scenarios until the target holds",
    )
    tuning.add_argument(
        "--gap", type=float, default=DEFAULT_GAP, help="of each solve (default: %(default)s)"
    )
    tuning.add_argument("--time-limit", type=float, metavar="SECONDS", help="of each solve")
    tuning.add_argument(
        "--write-case",
        type=Path,
        metavar="PATH",
        help="write the tuned case: .zip, .xlsx or folder",
    )
    tuning.add_argument("--write-result", type=Path, metavar="FILE", help="write its result")


def run(arguments: argparse.Namespace) -> Exit:
    """Test or tune, with progress on standard error and the outcome on standard output."""
    from engine import read_case, solve
    from engine.review.matching import review_of
    from engine.solvers.errors import SolverError
    from engine.studies.stress.tester import Stopped, Tester
    from inertia_desk.commands.stress_summary import summary

    try:
        _check_targets(arguments)
        names = ("gap", "time_limit", "threads", "scheduler")
        options = Options(**{name: getattr(arguments, name) for name in names})
        source, result = _source(arguments), outputs.read_result(arguments.result)
        if not result.schedule:
            return refuse(f"{arguments.result}: the result has no schedule to test")
        case = review_of(read_case(arguments.case), result).case
        with stop_on_interrupt() as should_stop:
            trial = Tester(source, options, should_stop, lambda now, _: print(now, file=sys.stderr))
            if arguments.tune:
                outcome, case, result = trial.tune(case, result, solve)
            else:
                outcome = trial.test(case, result)
    except (ValueError, SolverError) as error:
        return refuse(*getattr(error, "faults", [error]))
    except Stopped:
        print("Stopped, with no verdict.", file=sys.stderr)
        return Exit.INTERRUPTED
    print(_as_json(outcome) if arguments.json == _STANDARD_OUTPUT else summary(outcome))
    try:
        _write(arguments, outcome, case, result)
    except OSError as error:
        return refuse(f"cannot write to {error.filename or 'the disk'}: {error.strerror}")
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
    """Find out before the work, and never write over what is read."""
    read = (Path(arguments.case), arguments.result, arguments.wind)
    taken = {path.resolve() for path in read if path}
    for flag in ("json", "write-case", "write-result"):
        path = getattr(arguments, flag.replace("-", "_"))
        if path is None or (flag, path) == ("json", _STANDARD_OUTPUT):
            continue
        if flag != "json" and not arguments.tune:
            raise ValueError(f"--{flag} needs --tune")
        if path.resolve() in taken:
            raise ValueError(f"--{flag}: this command already uses {path}; name another")
        if not outputs.can_write(
            path / "units.csv" if flag == "write-case" and path.is_dir() else path
        ):
            raise ValueError(f"--{flag}: cannot write to {path}")
        taken.add(path.resolve())


def _write(
    arguments: argparse.Namespace, outcome: "StressReport", case: "Case", result: "Result"
) -> None:
    from engine import write_case
    from engine.result_file import to_json

    if arguments.json not in {None, _STANDARD_OUTPUT}:
        outputs.save(arguments.json, _as_json(outcome) + "\n")
    if arguments.write_case:
        write_case(case, arguments.write_case)
    if arguments.write_result:
        outputs.save(arguments.write_result, to_json(result) + "\n")


def _as_json(outcome: "StressReport") -> str:
    return json.dumps(outcome.to_dict(), indent=2, allow_nan=False)

"""Hand a result's last hour on as the next day's initial state."""

import argparse
from pathlib import Path

from inertia_desk.commands import outputs, versions
from inertia_desk.commands.exits import Exit, refuse
from inertia_desk.commands.wording import CASE_HELP


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    parser.add_argument("result", type=Path, metavar="RESULT", help="a result file of that case")
    versions.configure(parser)
    parser.add_argument(
        "--to", metavar="NEXT_CASE", help="the next day's case (default: the same case again)"
    )
    parser.add_argument(
        "--scenario", metavar="NAME", help="take this scenario's output, not the expected one"
    )


def run(arguments: argparse.Namespace) -> Exit:
    """Check that the result belongs to the case, and write the next day."""
    from engine.case import read_case
    from engine.review.matching import review_of
    from engine.studies.next_day import hand_over

    try:
        versions.check_target(arguments, arguments.case, arguments.result, arguments.to)
        review = review_of(read_case(arguments.case), outputs.read_result(arguments.result))
        other = arguments.to and Path(arguments.to).resolve() != Path(arguments.case).resolve()
        version = hand_over(review, read_case(arguments.to) if other else None, arguments.scenario)
    except ValueError as error:
        return refuse(*getattr(error, "faults", [error]))
    return versions.write(version, arguments)

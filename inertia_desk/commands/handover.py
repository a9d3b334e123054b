"""Hand a result's last hour on as the next day's initial state."""

import argparse
from pathlib import Path

from inertia_desk.commands.shared import inputs, new_case
from inertia_desk.commands.shared.exit_status import Exit, refuse


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser, with_result=True)
    new_case.configure(parser)
    parser.add_argument(
        "--to", metavar="NEXT_CASE", help="the next day's case (default: the same case again)"
    )
    parser.add_argument(
        "--scenario", metavar="NAME", help="take this scenario's output, not the expected one"
    )


def run(arguments: argparse.Namespace) -> Exit:
    """Check that the result belongs to the case, and write the next day."""
    from engine.case import read_case
    from engine.studies.next_day import hand_over

    try:
        new_case.check("--out", arguments.out, arguments.case, arguments.result, arguments.to)
        review = inputs.read_review(arguments)
        other = arguments.to and Path(arguments.to).resolve() != Path(arguments.case).resolve()
        version = hand_over(review, read_case(arguments.to) if other else None, arguments.scenario)
    except ValueError as error:
        return refuse(error)
    return new_case.write(version, arguments)

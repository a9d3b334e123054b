"""Write a saved result as a workbook, as CSV or as a report, without solving again."""

import argparse
from pathlib import Path

from inertia_desk.commands import outputs
from inertia_desk.commands.exits import Exit, refuse
from inertia_desk.commands.wording import CASE_HELP


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    parser.add_argument(
        "result", type=Path, metavar="RESULT", help="a result file; its settings are used"
    )
    outputs.configure(parser)


def run(arguments: argparse.Namespace) -> Exit:
    """Check that the result belongs to the case, and write the files."""
    from engine.case import read_case
    from engine.review.matching import review_of

    try:
        files = outputs.targets(arguments, [Path(arguments.case), arguments.result])
        if not files:
            return refuse("name a file to write, with --xlsx, --csv or --report")
        review = review_of(read_case(arguments.case), outputs.read_result(arguments.result))
    except ValueError as error:
        return refuse(*getattr(error, "faults", [error]))
    return outputs.write(review, files)

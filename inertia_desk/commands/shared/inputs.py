"""The CASE and RESULT arguments, and reading them. A fault in either raises ValueError."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from engine import Result
    from engine.review.review import Review


def configure(parser: argparse.ArgumentParser, *, with_result: bool = False) -> None:
    """Declare the case, and perhaps a result of it."""
    parser.add_argument(
        "case",
        metavar="CASE",
        help="a folder of CSV files, a .zip, an .xlsx workbook, or a sample's name",
    )
    if with_result:
        parser.add_argument(
            "result", type=Path, metavar="RESULT", help="a result file; its settings are used"
        )


def read_review(arguments: argparse.Namespace) -> "Review":
    """The result with its case, if the two belong together and there is a schedule."""
    from engine.case import read_case
    from engine.review.matching import review_of

    case, result = read_case(arguments.case), read_result(arguments.result)
    if not result.schedule:
        cause = f"the result holds no schedule (its status is {result.status})"
        raise ValueError(f"{arguments.result}: {cause}")
    return review_of(case, result)


def read_result(file: Path) -> "Result":
    """The result in a file."""
    from engine.result_file import from_json

    try:
        return from_json(file.read_bytes())
    except (OSError, ValueError) as error:
        raise ValueError(f"{file}: {getattr(error, 'strerror', error)}") from error

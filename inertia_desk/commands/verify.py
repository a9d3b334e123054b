"""Check a result file against its case, with code that shares nothing with the model."""

import argparse
from pathlib import Path

from inertia_desk.commands.exits import Exit, refuse
from inertia_desk.commands.wording import CASE_HELP


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    parser.add_argument(
        "result", type=Path, metavar="RESULT", help="a result file; its settings are used"
    )


def run(arguments: argparse.Namespace) -> Exit:
    """Print the outcome, and then every check."""
    from engine.case import CaseError, read_case
    from engine.verification import ResultError, parse, verify

    try:
        outcome = verify(read_case(arguments.case), parse(arguments.result.read_bytes()))
    except CaseError as error:
        return refuse(*error.faults)
    except (OSError, ResultError) as error:
        return refuse(f"{arguments.result}: {getattr(error, 'strerror', error)}")
    print(outcome.headline, end="\n\n")
    for check in outcome.checks:
        print(f"{check.state:<13}{check.name:<21}" + f"\n{'':<34}".join(check.details))
    return Exit.OK if outcome.passed else Exit.VIOLATION

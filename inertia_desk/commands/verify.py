"""Check a result file against its case, with code that shares nothing with the model."""

import argparse

from inertia_desk.commands.shared import inputs
from inertia_desk.commands.shared.exit_status import Exit, refuse


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser, with_result=True)


def run(arguments: argparse.Namespace) -> Exit:
    """Print the outcome, and then every check."""
    from engine.case import CaseError, read_case
    from engine.verification import ResultError, parse, verify

    try:
        outcome = verify(read_case(arguments.case), parse(arguments.result.read_bytes()))
    except CaseError as error:
        return refuse(error)
    except (OSError, ResultError) as error:
        return refuse(f"{arguments.result}: {getattr(error, 'strerror', error)}")
    print(outcome.headline, end="\n\n")
    for check in outcome.checks:
        print(f"{check.state:<13}{check.name:<21}" + f"\n{'':<34}".join(check.details))
    return Exit.OK if outcome.passed else Exit.VIOLATION

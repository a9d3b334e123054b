"""Write a saved result as a workbook, as CSV or as a report, without solving again."""

import argparse

from inertia_desk.commands.shared import inputs, outputs, schedule_files
from inertia_desk.commands.shared.exit_status import Exit, refuse


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser, with_result=True)
    schedule_files.configure(parser)


def run(arguments: argparse.Namespace) -> Exit:
    """Check that the result belongs to the case, and write the files."""
    if not (files := schedule_files.asked(arguments)):
        return refuse("name a file to write, with --xlsx, --csv or --report")
    try:
        outputs.check(files, arguments.case, arguments.result)
        review = inputs.read_review(arguments)
    except ValueError as error:
        return refuse(error)
    return schedule_files.write(review, files)

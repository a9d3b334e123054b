"""The flags that pick from a download: which column, and which date."""

import argparse
from datetime import date

from inertia_desk.commands.shared import solver_flags


def configure(parser: argparse._ActionsContainer) -> None:
    """Declare the flags that say which column of a file is which."""
    for kind in ("load", "wind"):
        parser.add_argument(
            f"--{kind}-column", metavar="NAME", help=f"the column that holds the {kind}"
        )
    parser.add_argument(
        "--column",
        type=solver_flags.assignment,
        action="append",
        default=[],
        metavar="FILE.ROLE=HEADING",
        help="any other role, as in load.time=Start or wind.zone=UTC; may be repeated",
    )


def columns(arguments: argparse.Namespace) -> dict[str, str]:
    """What they say, by FILE.ROLE."""
    values = {f"{kind}.value": getattr(arguments, f"{kind}_column") for kind in ("load", "wind")}
    return dict(arguments.column) | {key: pick for key, pick in values.items() if pick}


def iso_date(text: str) -> date:
    """The type of a flag that takes a date."""
    try:
        found = date.fromisoformat(text)
    except ValueError:
        found = date.min
    if not 1900 < found.year < 3000:
        raise argparse.ArgumentTypeError(f"'{text}' is not a date such as 2026-03-29")
    return found

"""Make a case's wind scenarios from a point forecast, or reduce them to fewer."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from inertia_desk.commands.shared import inputs, new_case
from inertia_desk.commands.shared.exit_status import Exit, refuse

if TYPE_CHECKING:
    from engine.case.edits import Version

_NUMBERS = {
    "count": ("N", "how many scenarios to draw (default 100)"),
    "seed": ("SEED", "the same seed gives the same scenarios (default 1)"),
    "spread": ("SHARE", "the error's standard deviation, as a share of capacity (default 0.1)"),
    "hour_correlation": ("R", "of errors an hour apart (default 0.8)"),
    "farm_correlation": ("R", "of any two farms' errors (default 0.6)"),
    "keep": ("K", "reduce to this many weighted scenarios, the extremes among them"),
}
_FITTED = ("spread", "hour_correlation", "farm_correlation")


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser)
    new_case.configure(parser)
    parser.add_argument(
        "--forecast",
        type=Path,
        metavar="FILE",
        help="wind in MW by hour, as a total or by farm (default: the mean of the case's wind)",
    )
    parser.add_argument(
        "--history",
        type=Path,
        metavar="FILE",
        help="past forecasts and actuals, to fit the spread and the correlations to",
    )
    for name, (metavar, purpose) in _NUMBERS.items():
        parser.add_argument(_flag(name), metavar=metavar, help=purpose)
    parser.add_argument(
        "--own", action="store_true", help="draw nothing: reduce the case's own, with --keep"
    )


def run(arguments: argparse.Namespace) -> Exit:
    """Write the new case, and say what it holds."""
    try:
        new_case.check(
            "--out", arguments.out, arguments.case, arguments.forecast, arguments.history
        )
        version = _version(arguments)
    except OSError as error:
        return refuse(f"{error.filename}: cannot be read ({error.strerror})")
    except ValueError as error:
        return refuse(error)
    return new_case.write(version, arguments)


def _version(arguments: argparse.Namespace) -> "Version":
    from engine import scenarios
    from engine.case import read_case
    from engine.case.limits import read_bounded

    given = {name: value for name, value in vars(arguments).items() if value is not None}
    recipe = scenarios.Recipe.parse({name: given[name] for name in _NUMBERS if name in given})
    if arguments.own:
        _refuse_beside("--own", given, ("forecast", "history", "count", "seed", *_FITTED))
        if recipe.keep is None:
            raise ValueError("--own needs --keep, to say how many scenarios stay")
        return scenarios.reduced_version(read_case(arguments.case), recipe.keep)
    case, forecast, history = read_case(arguments.case), None, None
    if file := arguments.history:
        _refuse_beside("--history", given, _FITTED)
        history = scenarios.read_history(file.name, read_bounded(file))
    if file := arguments.forecast:
        forecast = scenarios.read_forecast(case, file.name, read_bounded(file))
    return scenarios.drawn_version(case, recipe, forecast, history)


def _refuse_beside(flag: str, given: dict[str, object], unused: tuple[str, ...]) -> None:
    if clashing := [_flag(name) for name in unused if name in given]:
        raise ValueError(f"{', '.join(clashing)} would have no effect beside {flag}")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"

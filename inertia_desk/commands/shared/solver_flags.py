"""The flags that say what to solve and how, for every command that solves."""

import argparse
import os
import sys
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from engine.options import METHODS, NADIR_FORMS, Options

if TYPE_CHECKING:
    from engine import Case

OPERATORS = ("great_britain", "ireland", "nordic", "continental_europe", "ercot")
"""Named here so that --help need not load the engine."""
_POOL_SIZES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "OMP_NUM_THREADS",
)
_FLAGS: dict[str, dict[str, Any]] = {
    "gap": {
        "type": float,
        "help": "end a solve within this share of the optimum (default: %(default)s)",
    },
    "time_limit": {
        "type": float,
        "metavar": "SECONDS",
        "help": "or after this long, with the best schedule so far",
    },
    "threads": {"type": int, "metavar": "N", "help": "(default: one for each core, up to 8)"},
    "scheduler": {"metavar": "ADDRESS", "help": "spread the work over this Dask cluster"},
}
_METHOD_FLAGS: dict[str, dict[str, Any]] = {
    "method": {"choices": METHODS, "help": "(default: %(default)s)"},
    "nadir": {"choices": NADIR_FORMS, "help": "in the extensive form (default: %(default)s)"},
    "solver": {"metavar": "NAME", "help": "a Pyomo solver for the extensive form, not HiGHS"},
}


def configure(parser: argparse.ArgumentParser, *, any_method: bool = False) -> None:
    """Declare the solver's options. Without `any_method`, the default method is used."""
    group = parser.add_argument_group("the solver")
    for name, details in (_FLAGS | _METHOD_FLAGS if any_method else _FLAGS).items():
        group.add_argument(f"--{name.replace('_', '-')}", default=getattr(Options, name), **details)


def options(arguments: argparse.Namespace) -> Options:
    """The options asked for. Raises ValueError for a bad one."""
    names = (option.name for option in fields(Options))
    return Options(**{name: getattr(arguments, name) for name in names if name in arguments})


def limit_pools(arguments: argparse.Namespace) -> None:
    """Hold BLAS to --threads. It sizes its pool once, as NumPy is imported."""
    if (threads := getattr(arguments, "threads", None) or 0) > 0 and "numpy" not in sys.modules:
        os.environ.update(dict.fromkeys(_POOL_SIZES, str(threads)))


def configure_settings(parser: argparse.ArgumentParser) -> None:
    """Declare --operator and --set."""
    parser.add_argument(
        "--operator",
        choices=OPERATORS,
        help="take this system's limits and response products; --set overrides them",
    )
    parser.add_argument(
        "--set",
        type=assignment,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting of the case; may be repeated",
    )


def case_as_set(arguments: argparse.Namespace) -> "Case":
    """CASE with the settings of --operator and --set. Raises CaseError."""
    from engine.case import read_case

    return as_set(read_case(arguments.case), arguments)


def as_set(case: "Case", arguments: argparse.Namespace) -> "Case":
    """The same for a case that has been read."""
    if arguments.operator:
        case = case.with_preset(arguments.operator)
    return case.with_settings(**dict(arguments.set))


def assignment(text: str) -> tuple[str, str]:
    """The key and the value of a KEY=VALUE argument."""
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"'{text}' is not KEY=VALUE, as in confidence=0.98")
    return key.strip(), value

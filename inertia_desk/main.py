"""Parse the command line and hand over to a subcommand."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence

from engine.runtime import tune
from inertia_desk.commands import (
    again,
    check,
    export,
    handover,
    importing,
    scenarios,
    serve,
    solve,
    stress,
    sweep,
    tomorrow,
    verify,
    worth,
)
from inertia_desk.commands.shared import solver_flags
from inertia_desk.commands.shared.exit_status import Exit
from inertia_desk.streams import is_closed_pipe, spell_what_cannot_be_encoded

COMMANDS = {
    "serve": serve,
    "solve": solve,
    "sweep": sweep,
    "check": check,
    "verify": verify,
    "stress": stress,
    "worth": worth,
    "export": export,
    "import": importing,
    "scenarios": scenarios,
    "handover": handover,
    "tomorrow": tomorrow,
    "again": again,
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. With no command named, serve the page."""
    if argv is None:  # the process is the command's own
        tune()
        atexit.register(gc.freeze)  # or it would end with a search of every object for garbage
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in {"-h", "--help"}):
        words.insert(0, "serve")
    spell_what_cannot_be_encoded()
    arguments = parser().parse_args(words)
    solver_flags.limit_pools(arguments)
    try:
        return int(COMMANDS[arguments.command].run(arguments))
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.INTERRUPTED


def parser() -> argparse.ArgumentParser:
    """Build the parser. A subcommand's help is its module's docstring."""
    top = argparse.ArgumentParser(
        prog="inertia-desk",
        description="Frequency-secure unit commitment. With no command, serves the dashboard.",
    )
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in COMMANDS.items():
        module.configure(commands.add_parser(name, help=module.__doc__, description=module.__doc__))
    return top

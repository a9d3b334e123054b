"""Read a case and report every fault in it, without solving."""

import argparse

from inertia_desk.commands.shared import inputs
from inertia_desk.commands.shared.exit_status import Exit, refuse


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    inputs.configure(parser)


def run(arguments: argparse.Namespace) -> Exit:
    """Print the faults, or what the case holds."""
    from engine.case import CaseError, read_case
    from engine.case.cautions import cautions
    from engine.review.wording import counted

    try:
        case = read_case(arguments.case)
    except CaseError as error:
        return refuse(error)
    network = f"{counted(len(case.buses), 'bus')}, {counted(len(case.lines), 'line')}"
    parts = [
        *(counted(count, noun) for noun, count in case.device_counts().items()),
        "no network" if case.buses.empty else network,
        f"{counted(len(case.hours), 'step')} of {case.settings.step_minutes:g} min",
        counted(len(case.scenarios), "scenario"),
    ]
    print(f"{case.name}: no faults\n{', '.join(parts)}")
    for note in (*case.notes, *cautions(case)):
        print(f"note: {note}")
    return Exit.OK

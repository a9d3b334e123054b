"""What `tomorrow` and `again` share: the forecasts' flags, and solving in the data folder."""

import argparse
import sys
import threading
import time
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from inertia_desk.commands.shared import file_flags, outputs, solver_flags
from inertia_desk.commands.shared.exit_status import Exit, refuse
from inertia_desk.commands.shared.interrupt import stop_on_interrupt
from inertia_desk.commands.shared.progress import ProgressLine
from inertia_desk.commands.shared.replaced import set_aside

if TYPE_CHECKING:
    from engine import Case, Result
    from engine.case.edits import Version
    from engine.importers.user_files.roles import Picked
    from engine.runs import CaseLibrary, Run, RunStore
    from engine.studies.days.making import Forecasts

_LOOK_EVERY_S = 0.1
_RECIPE = {
    "count": ("N", "how many wind scenarios to draw (default 100)"),
    "seed": ("SEED", "the same seed gives the same scenarios (default 1)"),
    "spread": ("SHARE", "the wind's error where none are stored, of capacity (default 0.1)"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the forecasts, the places to write to, the settings and the solver."""
    for kind in ("load", "wind"):
        parser.add_argument(f"--{kind}", type=Path, metavar="FILE", help=f"the {kind} forecast")
    file_flags.configure(parser)
    for name, (metavar, purpose) in _RECIPE.items():
        parser.add_argument(f"--{name}", metavar=metavar, help=purpose)
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        help="where the dashboard keeps its runs (default: your user data folder)",
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="also write each case, result and report here"
    )
    solver_flags.configure_settings(parser)
    solver_flags.configure(parser)


def stores(arguments: argparse.Namespace) -> tuple["CaseLibrary", "RunStore"]:
    """Those of the data folder."""
    from engine.runs import CaseLibrary, RunStore
    from engine.runs.files import data_folder

    folder = data_folder(arguments.data_dir)
    return CaseLibrary(folder / "cases"), RunStore(folder / "runs")


def check(arguments: argparse.Namespace, kinds: Collection[str]) -> None:
    """Make the folder of --out. Raise ValueError for a --column of a file that is not given."""
    for key in file_flags.columns(arguments):
        if key.partition(".")[0] not in kinds or "." not in key:
            files = ", ".join(kinds) or "none"
            raise ValueError(f"--column: '{key}' is not FILE.ROLE for a file given here ({files})")
    if arguments.out:
        arguments.out.mkdir(parents=True, exist_ok=True)


def picked(
    arguments: argparse.Namespace, kind: str, file: Path, parts: Collection[str] = ()
) -> "Picked":
    """The file with its columns as --column names them, or else as guessed, and say which."""
    from engine.importers.importing import read_file
    from engine.importers.user_files.roles import pick_columns

    ours = ((key.partition("."), heading) for key, heading in file_flags.columns(arguments).items())
    given = {role: heading for (of, _, role), heading in ours if of == kind}
    found = pick_columns(kind, *read_file(file), given, parts)
    taken = ", ".join(f"{kind}.{role}={pick}" for role, pick in found.picks.items() if pick)
    print(f"note: {file.name} is read with {taken}", file=sys.stderr)
    if missing := found.missing():
        flags = " ".join(
            f"--{kind}-column NAME" if role == "value" else f"--column {kind}.{role}=HEADING"
            for role in missing
        )
        print(f"note: add {flags}", file=sys.stderr)
    return found


def forecasts(arguments: argparse.Namespace, system: "Case") -> "Forecasts":
    """Those of --load and --wind. Raises CaseError."""
    from engine.importers.user_files.forecast import TimedForecast
    from engine.importers.user_files.roles import parts_of
    from engine.scenarios import Recipe
    from engine.studies.days.making import Forecasts

    given = {name: value for name, value in vars(arguments).items() if value is not None}
    load, wind = (
        TimedForecast.of(picked(arguments, kind, given[kind], parts_of(system)))
        if kind in given
        else None
        for kind in ("load", "wind")
    )
    return Forecasts(load, wind, Recipe.parse({n: given[n] for n in _RECIPE if n in given}))


def solve(
    version: "Version",
    case_id: str,
    runs: "RunStore",
    arguments: argparse.Namespace,
    solved: "Result | None" = None,
) -> tuple["Run", Exit]:
    """Solve it as a stored run, unless it is ``solved``. Print the outcome, and write --out."""
    from engine.runs.verification import store_verification
    from inertia_desk.commands.summaries.solve import summary

    for note in version.consequences:
        print(f"note: {note}", file=sys.stderr)
    run = runs.create(version.case, solver_flags.options(arguments), case_id=case_id)
    if solved and run.claim():
        _store(run, solved)
    else:
        _carry_out(run)
    if (state := run.state()).phase != "finished" or not (result := run.result()):
        return run, refuse(f"run {run.id}: {state.error}")
    print(f"Run {run.id}", summary(version.case, result), sep="\n", end="\n\n")
    if not (outcome := store_verification(run)):
        return run, Exit.INFEASIBLE if result.status == "infeasible" else Exit.NO_SCHEDULE_YET
    print(outcome.headline, *outcome.violations(), sep="\n", end="\n\n", flush=True)
    written = _write(run, arguments.out) if arguments.out else Exit.OK
    return run, written if outcome.passed else Exit.VIOLATION


def _store(run: "Run", result: "Result") -> None:
    from engine.runs.job import JobState
    from engine.runs.verdicts import store_verdict

    for progress in result.history:
        run.save_progress(progress)
    run.save_result(result)
    store_verdict(run, result)
    run.save_state(JobState("finished"))


def _carry_out(run: "Run") -> None:
    """In this process, unless a server on the same folder has taken the run up first."""
    from engine.runs.worker import work

    worker = threading.Thread(target=work, args=(run,), daemon=True)
    with ProgressLine() as line, stop_on_interrupt(line.say) as should_stop:
        if run.claim():
            worker.start()
        shown = 0
        while worker.is_alive() or (not worker.ident and run.state().active):
            time.sleep(_LOOK_EVERY_S)
            if should_stop():
                run.request_stop()
            for progress in run.progress()[shown:]:
                line.show_solve(progress)
                shown += 1


def _write(run: "Run", folder: Path) -> Exit:
    from dashboard.exports import EXPORTS
    from engine.case import case_bytes
    from engine.case.carrying import clock_of
    from engine.runs.days import review_of_run

    review = review_of_run(run)
    clock = clock_of(review.case)
    stem = f"{clock.date or run.id}{f'-from-{clock.first:%H%M}' * (clock.label(1) != '00:00')}"
    contents = {export.ending: export.content(review) for export in EXPORTS.values()}
    contents["case.zip"] = case_bytes(review.case, "zip")
    files = {folder / f"{stem}-{ending}": content for ending, content in contents.items()}
    try:
        if earlier := [file for file in files if file.is_file()]:
            print(f"What was there is set aside in {set_aside(earlier)}")
    except OSError as error:
        return outputs.unwritten("--out", folder, error)
    return max(outputs.write("--out", file, content) for file, content in files.items())

"""Progress on standard error: one live line on a terminal, and plain lines anywhere else."""

import os
import sys
import threading
from collections.abc import Sequence
from typing import Self

from engine.results.progress import Progress
from inertia_desk.commands.summaries.layout import figure

_USUAL_COLUMNS = 80


class ProgressLine:
    """A context that clears the line on leaving, however it is left. Any thread may write.

    It draws with carriage returns and spaces alone, which every Windows console knows too.
    """

    def __init__(self) -> None:
        self._live = _columns() is not None
        self._lock = threading.RLock()
        self._cells: Sequence[str] = ()
        self._drawn = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._draw(())

    def show(self, *cells: str) -> None:
        """Say how things stand. A narrow terminal loses the last cells first."""
        if self._live:
            self._cells = cells
            self._draw(cells)
        else:
            self.say("  ".join(cells))

    def show_solve(self, progress: Progress) -> None:
        """Say how a solve stands."""
        self.show(*_bounds(progress))

    def add_solve(self, progress: Progress) -> None:
        """Follow one solve of many, beside what was last shown. A log is spared this."""
        self._draw([*self._cells, *_bounds(progress)])

    def say(self, text: str) -> None:
        """Print a line that stays."""
        with self._lock:
            self._draw(())
            print(text, file=sys.stderr, flush=True)

    def _draw(self, cells: Sequence[str]) -> None:
        if not self._live:
            return
        room = (_columns() or _USUAL_COLUMNS) - 1  # some consoles wrap once the last is filled
        text = "  ".join(" ".join(cell.split()) for cell in cells)
        if len(text) > room:
            text = f"{text[: room - 3]}..."
        with self._lock:
            # The cursor rests at the left, where the echo of Ctrl-C cannot wrap and is drawn over.
            blanked, self._drawn = max(self._drawn, len("^C")), len(text)
            sys.stderr.write(f"\r{text.ljust(blanked)[:room]}\r")
            sys.stderr.flush()


def _bounds(progress: Progress) -> list[str]:
    """Padded, so that a log has columns."""
    return [
        f"{progress.seconds:6.1f} s",
        f"gap {figure(progress.gap, '.2%'):>6}",
        f"best {figure(progress.upper_bound, ',.0f'):>11}",
        f"bound {figure(progress.lower_bound, ',.0f'):>11}",
        f"round {progress.round:<3}",
        progress.stage,
    ]


def _columns() -> int | None:
    """None for a file or a pipe, and for Windows' NUL, which `isatty` takes for a terminal."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns
    except (OSError, ValueError):
        return None

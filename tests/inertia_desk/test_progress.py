"""Progress as a terminal shows it."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import pytest

from inertia_desk.commands.shared.interrupt import stop_on_interrupt
from inertia_desk.commands.shared.progress import ProgressLine
from inertia_desk.main import main

termios = pytest.importorskip("termios", reason="needs a pseudo-terminal")


class Terminal:
    """What was sent to a terminal, and the rows that it is left showing."""

    def __init__(self, stream, columns):
        self.stream, self.sent = stream, ""
        self.resize(columns)

    def resize(self, columns):
        termios.tcsetwinsize(self.stream, (24, columns))

    @property
    def rows(self):
        rows = []
        for line in self.sent.split("\n"):
            row = ""
            for stroke in line.split("\r"):
                row = stroke + row[len(stroke) :]
            rows.append(row.rstrip())
        return rows

    @property
    def drawn(self):
        """Each state of the live line."""
        strokes = (line.split("\r")[:-2] for line in self.sent.split("\n"))
        return [stroke.rstrip() for line in strokes for stroke in line if stroke.strip()]


@contextmanager
def terminal(columns=80):
    def read_all():
        data = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while chunk := os.read(screen, 4096):
                data += chunk
        os.close(screen)
        return data.decode()

    screen, device = os.openpty()
    with ThreadPoolExecutor(1) as pool:
        sent = pool.submit(read_all)
        with (
            os.fdopen(device, "w", encoding="utf-8") as stream,
            redirect_stderr(stream),
            redirect_stdout(stream),
        ):
            yield (shown := Terminal(stream, columns))
        shown.sent = sent.result()


def test_the_line_is_rewritten_in_place_and_fits_a_window_that_changes():
    with terminal(20) as shown:
        line = ProgressLine()
        line.show("a stage with a long name", "and more")
        shown.resize(12)
        line.show("gap    1%", "best 2")
        shown.resize(0)  # a terminal that does not tell its size
        line.show("x" * 100)
        line.say("kept")
        line.show("a longer one")
        line.show("short")
    assert shown.drawn[:3] == ["a stage with a l...", "gap 1%  ...", "x" * 76 + "..."]
    assert shown.rows == ["kept", "short"]


def test_ctrl_c_is_answered_once_and_a_second_leaves_a_clean_line():
    def press():
        sys.stderr.write("^C")  # as the terminal echoes it
        signal.raise_signal(signal.SIGINT)

    def work():
        with ProgressLine() as line, stop_on_interrupt(line.say) as should_stop:
            line.show("working")
            assert not should_stop()
            press()
            assert [should_stop(), should_stop()] == [True, True]
            press()

    with terminal() as shown, pytest.raises(KeyboardInterrupt):
        work()
    assert shown.rows == ["Stopping. A second Ctrl-C leaves at once.", ""]


@pytest.mark.parametrize(
    ("command", "live", "first"),
    [
        ("solve {case}", " s  gap ", "Tiny: "),
        ("sweep {case} --vary confidence=1", "Solving 1 of 1  ", "1 of 1  λ 1: optimal"),
        ("stress {case} {result} --count 10", "Testing: 0 of 10", "Too close"),
    ],
)
def test_each_command_clears_its_line_before_it_prints(tiny, optimistic, command, live, first):
    words = [word.format(case=tiny, result=optimistic) for word in command.split()]
    with terminal(50) as shown:
        main(words)
    assert any(live in text for text in shown.drawn)
    assert max(map(len, shown.drawn)) < 50
    assert shown.rows[0].startswith(first)
    assert [row for row in shown.rows if "..." in row] == []


def test_the_real_command_keeps_json_apart_from_a_live_line(tiny):
    command = [sys.executable, "-m", "inertia_desk", "solve", tiny, "--json", "-"]
    with terminal() as shown:
        root = Path(__file__).parents[2]
        out = subprocess.check_output(command, cwd=root, stderr=shown.stream)
    assert json.loads(out)["status"] == "optimal"
    assert any(" bound " in text for text in shown.drawn)
    assert [row.partition(":")[0] for row in shown.rows] == ["", "Independently checked", ""]

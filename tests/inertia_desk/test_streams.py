import errno
import io
import sys

from inertia_desk.streams import is_closed_pipe, spell_what_cannot_be_encoded


def test_a_narrow_code_page_gets_words_for_symbols(monkeypatch):
    with io.TextIOWrapper(io.BytesIO(), "cp1252") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        spell_what_cannot_be_encoded()
        print("λ = 95% at Mühle 北", end="", flush=True)  # noqa: T201
        assert pipe.buffer.getvalue() == b"lambda = 95% at M\xfchle \\u5317"


def test_a_closed_pipe_is_known_on_windows_too(monkeypatch):
    invalid = OSError(errno.EINVAL, "Invalid argument")
    monkeypatch.setattr(sys, "platform", "linux")
    assert (is_closed_pipe(BrokenPipeError()), is_closed_pipe(invalid)) == (True, False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert is_closed_pipe(invalid)
    assert not is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.csv"))

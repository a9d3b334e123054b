"""Standard output on any system: in a narrow code page, and into a pipe that closes early."""

import codecs
import errno
import io
import sys

_SPELLED = {
    "λ": "lambda",
    "Δ": "delta",
    "−": "-",
    "–": "-",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "·": ".",
}
_HANDLER = "inertia_desk.spell"


def spell_what_cannot_be_encoded() -> None:
    """Symbols are then written as words, and other characters, as in a name, as escapes."""
    codecs.register_error(_HANDLER, _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    spelled = (_SPELLED.get(each, each) for each in error.object[error.start : error.end])
    return "".join(spelled).encode("ascii", "backslashreplace").decode(), error.end


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader, such as head, has seen enough. Windows calls that an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows

"""What the commands that solve have in common."""

import argparse
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def assignment(text: str) -> tuple[str, str]:
    """The key and the value of a KEY=VALUE argument."""
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"'{text}' is not KEY=VALUE, as in confidence=0.98")
    return key.strip(), value


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Turn the first Ctrl-C into a request to stop, and leave a second its usual effect."""
    asked = threading.Event()
    usual = signal.getsignal(signal.SIGINT)

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, usual)

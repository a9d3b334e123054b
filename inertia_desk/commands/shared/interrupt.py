"""Ctrl-C as a request to stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def stop_on_interrupt(say: Callable[[str], None]) -> Iterator[Callable[[], bool]]:
    """Turn the first Ctrl-C into a request to stop, and leave a second its usual effect."""
    asked, answered = threading.Event(), threading.Lock()
    usual = signal.getsignal(signal.SIGINT)

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, usual)

    def should_stop() -> bool:
        # Said here and not in the handler, which may have cut into a write to the same stream.
        if asked.is_set() and answered.acquire(blocking=False):
            say("Stopping. A second Ctrl-C leaves at once.")
        return asked.is_set()

    signal.signal(signal.SIGINT, ask)
    try:
        yield should_stop
    finally:
        signal.signal(signal.SIGINT, usual)

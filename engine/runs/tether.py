"""Runs a module for as long as its server lives: `python -m engine.runs.tether MODULE ARGUMENT...`.

When the server goes, or on SIGTERM, `process.DISMISSED` is set. The module then has a few seconds
to store what it has, and is ended if it takes longer.
"""

from __future__ import annotations

import os
import runpy
import signal
import sys
import threading
import time

from engine.runs.process import DISMISSED, GRACE_S, owner

_LOOK_EVERY_S = 0.2


def _watch() -> None:
    server = owner()
    while server.is_alive() and not DISMISSED.is_set():
        time.sleep(_LOOK_EVERY_S)
    DISMISSED.set()
    time.sleep(GRACE_S)
    os._exit(1)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: DISMISSED.set())
    threading.Thread(target=_watch, name="tether", daemon=True).start()
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)

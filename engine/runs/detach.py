"""A script that starts a command, prints its process id and exits, leaving it an orphan.

Dash kills a background callback together with all its descendants. A worker started through this
go-between is nobody's descendant. Only the standard library is imported, so it is gone at once.

    python detach.py LOG_FILE COMMAND...
"""

import subprocess
import sys
from pathlib import Path


def detach(log_file: str, command: list[str]) -> int:
    """Start the command out of reach of this terminal's Ctrl-C, and return its process id."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    with Path(log_file).open("ab") as log:
        return subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            creationflags=flags,
        ).pid


if __name__ == "__main__":
    sys.stdout.write(str(detach(sys.argv[1], sys.argv[2:])))

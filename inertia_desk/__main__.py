"""Run the command as `python -m inertia_desk`."""

import sys

from inertia_desk.main import main

if __name__ == "__main__":
    sys.exit(main())

"""Print the figures of the performance and evidence pages. Run it on an idle machine."""

from __future__ import annotations

import argparse
import os
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

from benchmarks import guarantee, importers, methods, page, reading, release, server, solver
from benchmarks.evidence.part import evidence
from benchmarks.texas import texas
from engine.options import cores

PARTS = {
    part.__name__.replace("_", "-"): part
    for part in (
        solver.speed,
        release.against_release,
        solver.against_one_milp,
        solver.what_if,
        solver.enhancements,
        solver.cluster,
        methods.methods,
        page.page,
        server.server,
        reading.reading,
        importers.pglib,
        importers.fleets,
        importers.rts_days,
        texas,
        guarantee.guarantee,
        evidence,
    )
}


def main() -> None:
    """Run the parts that are named, or all."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(PARTS)}")
    parser.add_argument("--quick", action="store_true", help="fewer rows, and short time caps")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is compiled once
    print(
        f"{cores()} cores, {platform.machine()} {platform.system()}, "
        f"Python {platform.python_version()}, highspy {version('highspy')}"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts or PARTS:
            PARTS[name](arguments.quick, Path(scratch))


if __name__ == "__main__":
    main()

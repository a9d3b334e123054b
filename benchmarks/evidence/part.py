"""Every table and picture of the page, in its order."""

from __future__ import annotations

from pathlib import Path

from benchmarks.evidence import droop, published, recorded, rows, simulated


def evidence(quick: bool, _scratch: Path) -> None:
    """ANDES_PYTHON may name an interpreter that has ANDES. A quick run draws no picture."""
    published.report()
    recorded.report(draw=not quick)
    simulated.report(quick)
    droop.report()
    rows.report(100 if quick else 1000)

"""One solve in a process of its own, so that its time and memory are the whole of both."""

from __future__ import annotations

import json
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import psutil

from engine import read_case
from engine.options import Options
from engine.result_file import from_json, to_json
from engine.solvers.backend.parametric_lp import Answer, Job, ParametricLp
from engine.solvers.backend.workers import Workers
from engine.solvers.enhancements import Enhancements
from engine.solvers.methods import Request, open_workers, run
from engine.system import System


@dataclass(frozen=True)
class Trial:
    """What to solve, and how."""

    case: str
    options: dict[str, Any]
    settings: dict[str, Any] = field(default_factory=dict)
    without: str | None = None
    parent: str | None = None
    save_as: str | None = None


@dataclass(frozen=True)
class Figures:
    """What came of it. Times are in seconds."""

    status: str
    rounds: int
    cost: float | None
    gap: float | None
    solve_s: float
    pricing_s: float
    first_schedule_s: float | None
    """From the start of the process."""
    peak_mb: float
    process_s: float


def measure(trial: Trial) -> Figures:
    """Run the trial in a fresh interpreter."""
    command = [sys.executable, "-m", "benchmarks.trial", json.dumps(asdict(trial))]
    began = time.time()
    done = subprocess.run(
        command, stdout=subprocess.PIPE, check=True, cwd=Path(__file__).parents[1]
    )
    figures = json.loads(done.stdout)
    first = figures.pop("first_schedule_at")
    return Figures(
        **figures, first_schedule_s=first and first - began, process_s=time.time() - began
    )


class _Timed:
    """Workers that count the time spent waiting for them."""

    def __init__(self, workers: Workers) -> None:
        self._workers, self.seconds = workers, 0.0

    def solve(
        self, lp: ParametricLp, jobs: Sequence[Job], check: Callable[[], None]
    ) -> list[Answer]:
        began = time.perf_counter()
        try:
            return self._workers.solve(lp, jobs, check)
        finally:
            self.seconds += time.perf_counter() - began

    def close(self) -> None:
        self._workers.close()


def peak_mb() -> float:
    """The most memory that this process has held."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    memory = psutil.Process().memory_info()
    return float(getattr(memory, "peak_wset", memory.rss)) / 1e6


def _solve(trial: Trial) -> dict[str, Any]:
    options = Options(**trial.options)
    request = Request(
        System(read_case(trial.case).with_settings(**trial.settings)),
        options,
        parent=from_json(Path(trial.parent).read_bytes()) if trial.parent else None,
        using=Enhancements(**({trial.without: False} if trial.without else {})),
    )
    with closing(_Timed(open_workers(options))) as workers:
        began = time.time()
        result = run(request, workers)
    if trial.save_as:
        Path(trial.save_as).write_text(to_json(result))
    found = (began + step.seconds for step in result.history if step.upper_bound is not None)
    return {
        "status": result.status,
        "rounds": result.history[-1].round,
        "cost": result.cost.total if result.cost else None,
        "gap": result.gap,
        "solve_s": result.seconds,
        "pricing_s": workers.seconds,
        "first_schedule_at": next(found, None),
        "peak_mb": peak_mb(),
    }


if __name__ == "__main__":
    print(json.dumps(_solve(Trial(**json.loads(sys.argv[1])))))

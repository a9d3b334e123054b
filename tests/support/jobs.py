"""Stored runs that cost no solve, a job that costs no solver, and a core that is kept busy."""

import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from engine.case import read_case
from engine.options import Options, cores
from engine.result_file import from_json
from engine.runs import JobState
from engine.runs.job import Job
from engine.runs.process import ProcessId
from engine.studies.stress.scenario_sets import ScenarioSource

V1 = Path(__file__).parents[1] / "fixtures" / "v1"
_WIND = V1 / "data" / "stress" / "20261220-072026-d176fa61" / "wind"
WIND = ScenarioSource(40, 3, ("last_year.csv", _WIND.read_bytes()))
"""Scenarios in which the harbour's schedule falls short."""


@cache
def harbour():
    return read_case(V1 / "case")


def solved_run(runs, case=None, result=None):
    """A finished run without prices; by default, of the harbour."""
    run = runs.create(case or harbour(), Options(gap=0.011))
    run.claim()
    run.save_result(result or from_json((V1 / "result.json").read_bytes()))
    run.save_state(JobState("finished"))
    return run


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline, "it hangs"
        time.sleep(0.02)


@contextmanager
def every_core_busy(runs):
    """A run whose worker heeds nothing, and ends with the block."""
    run = runs.create(harbour(), Options(threads=cores()))
    run.claim()
    with subprocess.Popen([sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE) as idler:
        run.save_worker(ProcessId.of(idler.pid))
        try:
            yield run
        finally:
            idler.kill()


class Patient(Job):
    """A whole kind of job. It waits until it is asked to end."""

    NOUN = "patient"

    @classmethod
    def create(cls, folder):
        return cls.write(folder, {"run_id": "none"}, {})

    @classmethod
    def folders(cls, runs):
        return runs.glob("patient*")

    def carry_out(self, threads):
        wait_until(self.should_stop)
        self.check()


class Scribe(Patient):
    """A job that prints what no Western code page holds."""

    def carry_out(self, threads):
        sys.stdout.write("λ in 北京\n")


class Hoarder(Patient):
    """A job that leaves its worker holding 600 MB."""

    def carry_out(self, threads):
        Hoarder.hoard = b"x" * 600_000_000

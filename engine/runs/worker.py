"""Carrying a job out in this process, and recording how it ended."""

from __future__ import annotations

import logging
import os
import threading
from contextlib import suppress

from engine.runs import files
from engine.runs.job import STOPPED, CutShort, Job, JobState
from engine.runs.prices import PricesJob
from engine.runs.process import GRACE_S, ProcessId, owner
from engine.runs.run import Run

_LOOK_EVERY_S = 0.2
TERMINATED = threading.Event()
"""Set it to end the job as if the server had gone."""


def work(job: Job, threads: int | None = None) -> bool:
    """Carry the job out, and then what follows from it. Return whether to take more work.

    A failure may have left the process unsound. For an interruption, see `Job.kill`.
    """
    done = threading.Event()
    threading.Thread(target=_end_with_server, args=(job, done), daemon=True).start()
    try:
        state = _attempt(job, threads)
        sequel = _sequel(job) if state.phase == "finished" else None
        job.save_state(state)
    finally:
        done.set()
    sound = work(sequel, sequel.threads or threads) if sequel else state.phase != "failed"
    return sound and not job.interrupted() and job.folder.exists()


def _attempt(job: Job, threads: int | None) -> JobState:
    try:
        job.save_worker(ProcessId.of(os.getpid()))
        job.save_state(JobState("running"))
        job.carry_out(threads)
    except CutShort:
        return job.interruption("the server stopped") if job.interrupted() else STOPPED
    except Exception as error:  # whatever the cause, the job must record it
        logging.getLogger(__name__).exception("the job failed")
        return JobState("failed", files.explain(error))
    return JobState("finished")


def _sequel(job: Job) -> Job | None:
    """A schedule's prices take over its solve's core, and its process, which has the solvers."""
    if isinstance(job, Run) and job.summary().cost is not None and not job.interrupted():
        with suppress(OSError):  # they are asked for again when they are wanted
            prices = PricesJob.create(job)
            return prices if prices.claim() else None
    return None


def _end_with_server(job: Job, done: threading.Event) -> None:
    """A server that is killed cannot interrupt its jobs, so each does that for itself."""
    server = owner()
    while server.is_alive() and not TERMINATED.is_set():
        if done.wait(_LOOK_EVERY_S):
            return
    with suppress(OSError):
        job.interrupt()
    if not done.wait(GRACE_S):
        os._exit(1)

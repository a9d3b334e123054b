import os

import psutil
import pytest

from engine import solve
from engine.solvers.backend import cluster
from tests.support.cases import small

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as workers,
        distributed.Client(workers, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_gives_the_same_answer_and_a_killed_worker_loses_nothing(client):
    pids, alive = list(client.run(os.getpid).values()), []

    def kill_one(progress):
        if progress.round >= 3 and not alive:
            alive.extend(client.run(lambda: len(cluster._live)).values())
            psutil.Process(pids[0]).kill()

    address = client.scheduler.address
    result = solve(small(confidence=1), gap=1e-6, scheduler=address, on_progress=kill_one)
    assert alive == [1, 1]
    assert result.history[-1].round > 4
    assert result.cost.total == pytest.approx(129429.28, rel=2e-6)
    assert result.commitment.equals(solve(small(confidence=1), gap=1e-6).commitment)
    assert set(client.run(lambda: len(cluster._live)).values()) == {0}


def test_an_address_that_is_no_address_is_named():
    with pytest.raises(ValueError, match="scheduler is 'nothing://here'"):
        solve(small(), scheduler="nothing://here")

import os

import pytest

from engine.options import Options
from engine.runs import RunStore
from engine.runs.prices import ask_for_prices
from engine.runs.process import ProcessId
from engine.runs.stress import StressTest
from tests.support.jobs import WIND, harbour, solved_run

_ASK = {
    "solve": lambda store, run: store.submit(harbour(), Options()),
    "prices": lambda store, run: ask_for_prices(store.queue, run),
    "stress test": lambda store, run: StressTest.submit(store.queue, run, WIND),
    "tuning": lambda store, run: StressTest.submit(store.queue, run, WIND, tune=True),
}


@pytest.fixture
def starts(monkeypatch):
    """The threads of each job that was started, by its folder. This process is their worker."""
    given = {}

    def give(pool, kind, folder, threads):
        given[folder] = threads
        return ProcessId.of(os.getpid())

    monkeypatch.setattr("engine.runs.pool.Pool.give", give)
    monkeypatch.setattr("engine.runs.pool.KEPT", 0)
    return given


@pytest.fixture
def store(tmp_path, starts):
    store = RunStore(tmp_path / "runs", cores=2)
    yield store
    store.queue.close()


@pytest.fixture
def ask(store):
    """`ask(kind)` queues a job of that kind, on a run of its own."""
    return lambda kind: _ASK[kind](store, solved_run(store))


@pytest.fixture(params=_ASK)
def kind(request):
    return request.param

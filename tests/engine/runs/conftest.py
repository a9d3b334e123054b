import os

import pytest

from engine.options import Options
from engine.runs import RunStore
from engine.runs.prices import ask_for_prices
from engine.runs.process import ProcessId
from engine.runs.stress import StressTest
from tests.support.jobs import WIND, harbour, read_cases_once, solved_run

_ASK = {
    "solve": lambda store, run: store.submit(harbour(), Options()),
    "prices": lambda store, run: ask_for_prices(store.queue, run),
    "stress test": lambda store, run: StressTest.submit(store.queue, run, WIND),
    "tuning": lambda store, run: StressTest.submit(store.queue, run, WIND, tune=True),
}


@pytest.fixture(autouse=True)
def _cases_are_read_once(monkeypatch):
    read_cases_once(monkeypatch)


@pytest.fixture
def starts(monkeypatch):
    """The threads of each job that was started, by its folder. This process is their worker."""
    given = {}

    def launch(module, arguments, log):
        given[log.parent] = int(arguments[-1])
        return ProcessId.of(os.getpid())

    monkeypatch.setattr("engine.runs.job.launch", launch)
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

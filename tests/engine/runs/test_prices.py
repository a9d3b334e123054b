import pytest

from engine.runs import RunError
from engine.runs.prices import ask_for_prices, stored_prices
from engine.runs.worker import work
from tests.support.jobs import solved_run


@pytest.fixture
def run(store):
    return solved_run(store)


def test_prices_are_asked_for_once_and_again_if_their_file_cannot_be_read(store, run, starts):
    for damage in ("{", "{}", '{"format_version": 99}'):
        job = ask_for_prices(store.queue, run)
        assert ask_for_prices(store.queue, run) == job
        assert starts.pop(job.folder) == 1
        work(job)
        assert ask_for_prices(store.queue, run).buses == list(run.case().buses.index)
        assert store.queue.active() == []
        (run.folder / "worth.json").write_text(damage)
        assert stored_prices(run) is None


def test_a_failure_is_told_and_asking_again_tries_again(store, run):
    result = run.folder / "result.json"
    content = result.read_bytes()
    result.write_text("{")
    work(ask_for_prices(store.queue, run))
    with pytest.raises(RunError, match=run.id):
        ask_for_prices(store.queue, run)
    result.write_bytes(content)
    work(ask_for_prices(store.queue, run))
    assert stored_prices(run)


@pytest.mark.parametrize("name", ["interrupt", "request.json"])
def test_an_interrupted_or_damaged_job_is_replaced_without_a_word(store, run, name):
    job = ask_for_prices(store.queue, run)
    (job.folder / name).write_text("")
    job.save_state(job.interruption("the server stopped"))
    assert ask_for_prices(store.queue, run).state().active


def test_asking_does_not_bring_a_deleted_run_back(store, run):
    store.delete(run.id)
    with pytest.raises(RunError, match="there is no run"):
        ask_for_prices(store.queue, run)
    assert not run.folder.exists()

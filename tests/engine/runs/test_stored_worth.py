import time

import pytest

from engine import solve
from engine.options import Options
from engine.runs import RunError, RunState, RunStore
from engine.runs.worth import Appraiser, store_worth, stored_worth
from tests.support.worth import stored_wind


@pytest.fixture
def run(tmp_path):
    run = RunStore(tmp_path).create(stored_wind(), Options())
    run.save_result(solve(stored_wind(), threads=1))
    run.save_state(RunState("interrupted"))
    return run


def awaited(appraiser, run):
    for _ in range(1800):
        if worth := appraiser.worth(run):
            return worth
        time.sleep(0.05)
    pytest.fail("the prices never came")


@pytest.mark.parametrize("damage", ["{", "{}", '{"format_version": 99}'])
def test_a_file_that_cannot_be_read_counts_as_none(run, damage):
    store_worth(run)
    assert stored_worth(run).energy.most[2] == 10_000
    (run.folder / "worth.json").write_text(damage)
    assert stored_worth(run) is None


def test_a_failure_is_told_and_asking_again_tries_again(run):
    appraiser, result = Appraiser(), run.folder / "result.json"
    content = result.read_bytes()
    result.write_text("{")
    with pytest.raises(RunError, match=run.id):
        awaited(appraiser, run)
    result.write_bytes(content)
    assert awaited(appraiser, run).energy.most[2] == 10_000

import pytest

from dashboard.pages.history.rows import rows
from engine.options import Options
from engine.review.verdict import verdict
from engine.runs import RunError
from engine.runs.verdicts import stored_verdict
from engine.system import System
from tests.support.jobs import harbour, solved_run


def test_an_approved_run_keeps_the_name_and_cannot_be_deleted_until_withdrawn(store):
    run = solved_run(store)
    signed = run.approve("  Åsa <b>\n")
    assert store.open(run.id).approval == signed
    assert signed.by == "Åsa <b>"
    with pytest.raises(RunError, match="already approved by Åsa"):
        run.approve("Bo")
    with pytest.raises(RunError, match="approved"):
        store.delete(run.id)

    run.withdraw_approval()
    store.delete(run.id)
    assert store.list() == []


def test_an_approval_needs_a_name_and_a_final_schedule(store):
    with pytest.raises(RunError, match="needs a name"):
        solved_run(store).approve(" ")
    with pytest.raises(RunError, match="ended with a schedule"):
        store.create(harbour(), Options()).approve("Bo")


def test_history_judges_a_run_from_an_earlier_release_as_the_page_does(store):
    run = solved_run(store)
    assert stored_verdict(run) is None
    run.approve("Bo")

    (row,) = rows(store, {})

    answer = verdict(System(run.case()), run.result())
    assert stored_verdict(run) == answer
    assert row["verdict"] == f"Approved · {answer.claim}"

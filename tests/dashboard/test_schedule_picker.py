"""Every page that picks a schedule offers the same ones."""

import pytest

from dashboard.pages import all_pages
from dashboard.services import Services
from engine.results.result import Result
from tests.support.jobs import harbour, solved_run


@pytest.mark.parametrize("page", ["replay", "stress"])
def test_a_run_with_no_schedule_is_listed_only_if_it_is_asked_for(tmp_path, page):
    def picker(**query):
        select = all_pages()[f"/{page}"].layout(services, query)[f"{page}-run"]
        return select.value, [(option["value"], option["label"]) for option in select.options]

    services = Services(tmp_path)
    assert picker() == ("", [])
    solved = solved_run(services.runs)
    none = Result("infeasible", "fast", harbour().settings, 0.1, None, None)
    newer = solved_run(services.runs, result=none)
    listed = (solved.id, solved.label)
    assert picker() == (solved.id, [listed])
    assert picker(run=newer.id) == (newer.id, [(newer.id, "No schedule"), listed])

"""From a solved day to a stress test, its tuning and the tuned run."""

import re

import pytest
from playwright.sync_api import expect

from engine import solve
from tests.support.cases import small
from tests.support.jobs import every_core_busy, solved_run


@pytest.mark.exhaustive
def test_a_schedule_that_falls_short_is_tuned(visit, server):
    case = small(scenarios=2).with_settings(name="<b>Stressed</b>")
    run = solved_run(server[1], case, solve(case, threads=1))
    desk = visit(f"/?run={run.id}")
    page, verdict = desk.page, desk.page.locator("#stress-verdict")
    page.click("#to-stress[href]")
    page.fill("#setting-stress-count", "3")
    page.click("#stress-start")
    expect(page.locator("#stress-problem")).to_contain_text("Fresh scenarios: 3 is out of range")
    page.fill("#setting-stress-count", "100")
    with every_core_busy(server[1]):
        page.click("#stress-start")
        expect(verdict).to_contain_text("Place in queue")
        page.click("#stress-stop")
        expect(verdict).to_contain_text("No verdict: it was stopped.")
        page.click("#stress-start")
        expect(verdict).to_contain_text("Place in queue")
    expect(verdict).to_contain_text(re.compile("Falls short of λ = 90%.*<b>Stressed</b>"))
    assert "&test=" in page.url
    page.reload()
    expect(verdict).to_contain_text("of 100 fresh scenarios")
    desk.check_accessible()
    page.set_viewport_size({"width": 1200, "height": 768})
    assert page.locator(".masthead").evaluate(
        "bar => [bar, bar.querySelector('nav')].every(part => part.scrollWidth <= part.clientWidth)"
    )

    page.click("#stress-tune")
    expect(verdict).to_contain_text("The tuned schedule")
    page.click("text=Open the tuned schedule")
    desk.expect_verdict("The limits hold in 16 of 16 scenarios")
    _busy, tuned = desk.new_runs()
    assert tuned.id in page.url
    assert tuned.parent_id == run.id
    assert tuned.settings.confidence == 1

import pytest
from playwright.sync_api import expect

from engine import solve
from engine.options import Options
from engine.runs.prices import PricesJob
from tests.support.jobs import every_core_busy, solved_run
from tests.support.worth import stored_wind


@pytest.mark.exhaustive
def test_a_run_without_prices_gets_them_in_turn_and_shedding_stays_in_sight(visit, server):
    case = stored_wind()
    run = solved_run(server[1], case, solve(case, threads=1))
    with every_core_busy(server[1]):
        desk = visit(f"/?run={run.id}")
        page = desk.page
        desk.expect_verdict("solved in")
        page.select_option("#hour", "1")
        page.locator("#worth-charts").scroll_into_view_if_needed()
        expect(page.locator("#worth-status")).to_contain_text("waiting their turn, at place")
        server[1].create(case, Options())  # it keeps the server looking at the queue
        (job := PricesJob.open(run.folder / "prices")).claim()  # a worker would be too quick
        expect(page.locator("#worth-status")).to_contain_text("being worked out")
        (job.folder / "started").unlink()
    expect(page.locator("#worth-energy-reading")).to_contain_text("Hour 1")
    expect(page.locator("#worth-energy .legend")).to_contain_text("Off the scale, up to 10,000")
    assert max(desk.traces("worth-energy")[1]["y"]) < 200

    page.select_option("#hour", "3")
    page.locator("#worth-charts").scroll_into_view_if_needed()
    expect(page.locator("#worth-energy-reading")).to_contain_text("to 10,000.00")
    page.locator("#storage-note").scroll_into_view_if_needed()
    row = page.locator("#storage-table tbody tr").first
    expect(row).to_contain_text("<b>x</b>")
    expect(row).to_contain_text("5, capped from 8")

    desk.goto(f"/edit?run={run.id}")
    expect(page.locator(".edit-table").first).to_contain_text("<b>x</b> (5 s of 8 s)")
    expect(page.locator("#edit-wind-farms [row-index='0'] [col-id='storage_mw']")).to_have_text(
        "20"
    )

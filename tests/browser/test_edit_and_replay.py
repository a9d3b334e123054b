"""An analyst's what-ifs: an edit through to its solve, and a replay."""

import re

import pytest
from playwright.sync_api import expect

from engine.case import read_case


@pytest.fixture(scope="module")
def run(store_run):
    case = read_case("teaching").with_settings(
        scenarios=4, wind_inertia_s=5, disturbance_fraction=0.28
    )
    return store_run(case, "teaching")


def type_in(page, grid, row, column, text):
    cell = page.locator(f"#edit-{grid} [row-index='{row}'] [col-id='{column}']")
    cell.click()
    page.keyboard.press("Enter")
    cell.locator("input").fill(text)
    page.keyboard.press("Enter")


def add_status(page, unit, hours):
    page.select_option("#edit-unit", unit)
    page.fill("#edit-hours", hours)
    page.click("#edit-add")


@pytest.mark.exhaustive
def test_an_edit_is_checked_kept_saved_and_solved(visit, run):
    desk = visit(f"/edit?run={run.id}")
    page, summary = desk.page, desk.page.locator("#edit-summary")
    expect(summary).to_contain_text("No changes yet")
    type_in(page, "wind-farms", 2, "inertia_s", "8")
    expect(summary).to_contain_text("Hw of 5 s is cleared")
    type_in(page, "units", 1, "p_min_mw", "lots")
    expect(summary).to_contain_text("Town CCGT, column p_min_mw: 'lots' is not a number")
    page.click("#edit-solve")
    expect(summary).to_contain_text("Not saved")
    type_in(page, "units", 1, "p_min_mw", "98")

    page.click("#edit-storage-add")
    for column, text in {"store": "Cell", "bus": "Town", "discharge_mw": "20"}.items():
        type_in(page, "storage", 0, column, text)
    expect(summary).to_contain_text("Cell, column energy_mwh: is blank")
    type_in(page, "storage", 0, "energy_mwh", "40")
    expect(summary).to_contain_text("Cell added")
    page.locator("#edit-lines [row-index='3'] [col-id='remove'] input").click()
    expect(summary).to_contain_text("Harbour-Mill removed")

    add_status(page, "Mill Coal", "1-40")
    expect(page.locator("#edit-hours-fault")).to_contain_text("runs from 1 to 12")
    add_status(page, "Mill Coal", "9")
    expect(summary).to_contain_text("Mill Coal out in hour 9")
    page.get_by_role("button", name="Remove Mill Coal").click()
    expect(page.locator("#edit-fixes li")).to_have_count(0)
    add_status(page, "Town CCGT", "1-4")
    page.fill("#setting-edit-wind", "120")
    expect(summary).to_contain_text("capped at capacity")
    desk.check_accessible()

    page.click("#edit-solve")
    page.wait_for_url(re.compile(r"/\?run="))
    desk.expect_verdict("solved in")
    desk.expect_verdict("Town CCGT out in hours 1–4, wind at 120% and 3 more")
    (solved,) = desk.new_runs()
    assert solved.parent_id == run.id
    assert (len(solved.case().lines), solved.case().table("storage").energy_mwh["Cell"]) == (3, 40)
    assert solved.result().commitment.loc["Town CCGT", 1:4].tolist() == [0] * 4
    assert solved.case().wind_farms.inertia_s.tolist() == [6, 6, 8]
    assert run.case().wind_farms.inertia_s.tolist() == [6, 6, 6]


@pytest.mark.exhaustive
def test_save_opens_the_version_without_solving(visit):
    desk = visit("/edit?case=teaching")
    desk.page.click("#edit-save")
    expect(desk.page.locator("#edit-summary")).to_contain_text("nothing to save")
    desk.page.fill("#setting-edit-load", "90")
    desk.page.fill("#edit-name", "<b>Holiday</b>")
    desk.page.click("#edit-save")
    expect(desk.page.locator("#case option:checked")).to_contain_text("<b>Holiday</b>")
    assert desk.new_runs() == []


def test_a_replay_needs_no_solve(visit, run):
    desk = visit(f"/replay?run={run.id}")
    page, verdict = desk.page, desk.page.locator("#replay-verdict")
    expect(verdict).to_contain_text("The limits hold in every scenario")
    page.click("#setting-replay-virtual")
    expect(verdict).to_contain_text("Not secure")
    expect(page.locator("#replay-figures .tag")).to_have_text(
        ["Worse, over limit", "Worse, over limit", "Unchanged"]
    )
    hour = next(trace["x"][0] for trace in desk.traces("replay-rocof") if trace["type"] == "bar")
    desk.click_chart(page.locator("#replay-rocof .bars .point").first, "#replay-hour", str(hour))
    desk.check_accessible()
    page.fill("#setting-replay-loss", "-5")
    expect(verdict).to_contain_text("out of range")
    expect(page.locator("#replay-charts")).to_be_hidden()
    page.fill("#setting-replay-loss", "20")
    expect(verdict).to_contain_text(re.compile("The limits hold in every scenario.*loss of 20 MW"))
    assert desk.new_runs() == []

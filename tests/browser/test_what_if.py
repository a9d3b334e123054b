import csv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from engine.case import read_case

SMALL = Path(__file__).parents[1] / "cases" / "small_c"


def drawn(desk, chart, count):
    desk.page.wait_for_function(
        "([id, n]) => document.querySelector(`#${id} .js-plotly-plot`)?.data?.length == n",
        arg=[chart, count],
    )
    return desk.traces(chart)


@pytest.mark.exhaustive
def test_an_analyst_compares_two_runs_and_sweeps(visit, store_run):
    case = read_case(SMALL).with_settings(name="<b>What if</b>")
    runs = [store_run(case.with_settings(confidence=confidence)) for confidence in (0.8, 1)]
    first, second = (run.result() for run in runs)

    desk = visit(f"/compare?runs={runs[1].id}")
    page = desk.page
    table = page.locator("#compare-table")
    expect(table.locator("tr", has_text="Confidence").locator("td")).to_have_text(["0.8", "1"])
    expect(table.locator("tr", has_text="Expected cost").locator("td")).to_have_text(
        [f"{result.cost.total:,.0f}" for result in (first, second)]
    )
    expect(table).to_contain_text("<b>What if</b>")
    is_open = second.lower_bound <= first.cost.total
    expect(table.get_by_text("Not significant", exact=True)).to_have_count(int(is_open))
    expect(page).to_have_url(f"{desk.url.rstrip('/')}/compare?runs={runs[0].id},{runs[1].id}")
    for trace, result in zip(drawn(desk, "compare-inertia", 4), (first, second), strict=False):
        assert [1000 * gws for gws in trace["y"]] == pytest.approx(result.inertia_mws)
    desk.click_chart(page.locator("#compare-inertia .point").nth(2), "#compare-hour", "3")
    desk.check_accessible()
    page.select_option("#compare-run-A", "none")
    page.wait_for_url(f"**/compare?runs={runs[1].id}")

    desk.goto(f"/sweep?run={runs[1].id}")
    page.select_option("#sweep-setting", "disturbance_mw")
    expect(page.locator("#sweep-preset")).to_have_value("own")
    page.fill("#sweep-values", "0, lots")
    page.click("#sweep-go")
    expect(page.locator("#sweep-faults")).to_contain_text("lots")
    page.fill("#sweep-values", "0, 100000")
    page.click("#sweep-go")
    page.wait_for_url("**/sweep?*runs=*")
    page.reload()
    expect(page.locator("#sweep-answer")).to_contain_text("1 point without a schedule")
    expect(page.locator("#sweep-table tbody tr").last).to_contain_text("No schedule exists")
    expect(page.locator("#sweep-values")).to_have_value("0, 100000")
    bound, cost, impossible = drawn(desk, "sweep-cost", 3)
    assert (bound["y"], cost["y"]) == ([second.lower_bound, None], [second.cost.total, None])
    assert impossible["x"] == [100000]
    assert len(desk.new_runs()) == 1  # the first point was already stored
    with page.expect_download() as download:
        page.click("#sweep-csv")
    rows = csv.DictReader(download.value.path().read_text().splitlines())
    assert [row["status"] for row in rows] == ["optimal", "infeasible"]
    expect(page.locator("#sweep-out-of-date")).to_be_empty()
    page.fill("#sweep-values", "0, 50")
    expect(page.locator("#sweep-out-of-date")).to_contain_text("Out of date")
    desk.check_accessible()


@pytest.mark.exhaustive
def test_a_sweep_stops_and_its_runs_can_still_be_compared(visit):
    desk = visit("/sweep?case=large_grid&vary=wind_inertia_s&values=3,5,7&gap=0")
    page = desk.page
    page.click("#sweep-go")
    page.click("#sweep-stop")
    expect(page.locator("#sweep-answer")).to_contain_text("Stopped.")
    expect(page.locator("#sweep-go")).to_be_enabled()
    runs = desk.new_runs()
    assert [run.result().status for run in runs] == ["stopped"] * 3

    desk.goto(f"/compare?runs={runs[0].id},{runs[2].id},gone")
    expect(page.locator("#compare-remarks")).to_contain_text("C is left out")
    expect(page.locator("#compare-table tr", has_text="Hw").locator("td")).to_have_text(["3", "7"])

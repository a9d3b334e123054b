"""From three ordinary files to an approved report, and on to the next day."""

from playwright.sync_api import expect

from engine.case.assumptions import assumptions_of
from tests.support.forecasts import UNIT_LIST, load_file, wind_file


def drop(page, kind, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    page.set_input_files(f"#tomorrow-{kind}-upload input", file)


def two_models(day):
    return wind_file(day).replace("P50,P90", "Model A,Model B")


def solve(desk):
    desk.page.click("#tomorrow-solve")
    desk.page.wait_for_url("**/?run=*")
    desk.expect_verdict("method")
    return desk.runs.open(desk.page.url.partition("run=")[2])


def test_three_files_become_an_approved_report_and_two_more_the_next_day(visit):
    desk = visit("/tomorrow")
    page, summary = desk.page, desk.page.locator("#tomorrow-summary")
    page.select_option("#tomorrow-system", "new")
    drop(page, "units", "Fleet 2031 (final).csv", UNIT_LIST)
    drop(page, "load", "export.csv", load_file("2031-03-04"))
    drop(page, "wind", "export (1).csv", two_models("2031-03-04"))
    expect(summary).to_contain_text("export (1).csv: say which column is the wind")
    page.select_option("[name='wind.value']", label="Model A")
    expect(summary).to_contain_text("Ready: Tue 4 Mar 2031 · Fleet 2031 (final)")
    expect(page.locator("#tomorrow-notes")).to_contain_text("was assumed for every unit")
    page.click(".tomorrow summary")
    page.fill("#setting-count", "10")
    expect(summary).to_contain_text("10 scenarios")
    desk.check_accessible()
    first = solve(desk)
    assert first.settings.guarantee

    page.fill("#approve-name", "Ada Lovelace")
    page.click("#approve")
    expect(page.locator("#approval")).to_contain_text("Ada Lovelace")
    with page.expect_download() as download:
        page.click("#download-report")
    report = download.value.path().read_text(encoding="utf-8")
    for words in ("Tue 4 Mar 2031", first.id, "Ada Lovelace", "€", "reserve limit of 20%"):
        assert words in report

    desk.goto("/tomorrow")
    drop(page, "load", "export (2).csv", load_file("2031-03-04", 3))
    drop(page, "wind", "export (3).csv", two_models("2031-03-05"))
    expect(summary).to_contain_text("Ready: Wed 5 Mar 2031 · Fleet 2031 (final)")
    expect(page.locator("#tomorrow-notes")).to_contain_text(f"{first.id} (approved by Ada")
    second = solve(desk)
    case = second.case()
    assert [case.load.total[1], case.hours.wind_forecast_mw[1]] == [405, 45]
    assert case.units.initial_h["Ash"] == 24
    assert {"load", "wind"}.isdisjoint(assumptions_of(case))

    desk.goto(f"/tomorrow?run={second.id}&from=21")
    expect(summary).to_contain_text("Wed 5 Mar 2031 · Fleet 2031 (final); from 20:00")
    expect(summary).to_contain_text("4 hours")

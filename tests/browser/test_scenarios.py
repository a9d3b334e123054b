"""From a forecast to a solve, and on to the next day."""

import numpy as np
import pytest
from playwright.sync_api import expect


def upload(page, kind, text):
    file = {"name": f"{kind}.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.set_input_files(f"#scenarios-{kind}-upload input", file)


@pytest.mark.exhaustive
def test_a_forecast_is_previewed_solved_and_handed_over(visit):
    desk = visit("/?case=teaching")
    page, summary = desk.page, desk.page.locator("#scenarios-summary")
    page.click(".masthead a[href='/scenarios?case=teaching']")
    expect(summary).to_contain_text("100 scenarios, seed 1")
    assert page.locator(".masthead nav").evaluate("nav => nav.scrollWidth <= nav.clientWidth")
    expect(page.locator("#scenarios-hand-over")).to_be_disabled()

    upload(page, "history", "a,b\n1,2\n")
    expect(summary).to_contain_text("needs columns 'forecast' and 'actual'")
    page.click("#scenarios-history-remove")
    upload(page, "forecast", "hour,total\n" + "".join(f"{h},250\n" for h in range(1, 13)))
    page.fill("#setting-keep", "4")
    expect(summary).to_contain_text("reduced to 4")
    page.wait_for_function(
        "document.querySelector('#scenarios-weights .js-plotly-plot').data[0]?.x.length == 4"
    )
    curves = {trace["name"]: trace["y"] for trace in desk.traces("scenarios-fan")}
    assert curves["Forecast"] == [250] * 12
    assert desk.new_runs() == []
    desk.check_accessible()

    page.click("#scenarios-solve")
    page.click("#hand-over")
    expect(summary).to_contain_text("at the expected output")
    (run,) = desk.new_runs()
    schedule = run.result().schedule
    page.select_option("#scenarios-output", "1")
    expect(summary).to_contain_text(f"output of scenario {schedule.scenario_names[1]}")
    expect(page.locator("#scenarios-state")).to_contain_text("Mill Coalon for 24 h")
    page.click("#scenarios-solve")
    page.wait_for_url(lambda url: "/?run=" in url)
    units = desk.new_runs()[1].case().units
    assert np.array_equal(units.initial_h > 0, schedule.commitment[12] == 1)
    assert list(units.initial_mw) == pytest.approx(schedule.dispatch.output_mw[1, -1], abs=1e-3)

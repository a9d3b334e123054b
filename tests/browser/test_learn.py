"""A teacher's lesson, from the sliders to the methods."""

import pytest
from playwright.sync_api import expect

from engine import read_case
from engine.options import Options


@pytest.mark.exhaustive
def test_the_lesson_from_start_to_finish(visit, store_run):
    case = read_case("teaching").with_settings(scenarios=1)
    for method in ("extensive", "benders", "bilinear"):  # these are played back, and "fast" solved
        store_run(case, "teaching", Options(method, time_limit=120, threads=1))
    desk = visit("/learn")
    page, verdict = desk.page, desk.page.locator("#learn-verdict")
    expect(verdict).to_contain_text("Secure: all three limits hold")
    page.fill("#learn-inertia", "4")
    expect(verdict).to_contain_text("Over the limit: RoCoF, Nadir drop.")
    expect(page.locator("#learn-curve .legend")).to_contain_text("RoCoF 0.625 Hz/s")
    expect(page.locator("#learn-region")).to_contain_text("Not secure")
    page.click("#learn-reset")
    expect(page.locator("#learn-inertia-value")).to_have_text("8 GW·s")
    page.fill("#learn-reserve", "90")
    page.press("#learn-reserve", "ArrowLeft")
    expect(verdict).to_contain_text("QSS drop 0.750 Hz")
    page.fill("#learn-damping", "0")
    expect(verdict).to_contain_text("QSS drop without bound")

    page.fill("#setting-race-scenarios", "21")
    page.click("#race-start")
    expect(page.locator("#race-faults")).to_contain_text("at most 20")
    page.fill("#setting-race-scenarios", "1")
    page.fill("#setting-race-limit", "120")
    page.click("#race-start")
    expect(page.locator("#race-stop")).to_be_enabled()
    page.reload()
    expect(page.locator("#race-table td", has_text="Gap closed")).to_have_count(4)
    expect(page.locator("#race-start")).to_be_enabled()
    assert [run.options.method for run in desk.new_runs()] == ["fast"]
    ends = [trace["y"][-1] for trace in desk.traces("race-chart")]
    costs, bounds = ends[::2], ends[1::2]
    assert 0.98 * max(costs) < max(bounds) <= min(costs) * (1 + 1e-6)
    desk.check_accessible()

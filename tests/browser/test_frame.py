"""What holds the pages together: what is in hand, the first screen, and the dark theme."""

import pytest
from playwright.sync_api import expect

from engine.case import case_bytes, read_case

TALL = {"width": 820, "height": 2400}
COVERED = """() => [...document.querySelectorAll(".js-plotly-plot")].filter((chart) => {
  const boxes = (parts) => [...chart.querySelectorAll(parts)].map((p) => p.getBoundingClientRect());
  const meet = (a, b) => Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  const plots = boxes(".nsewdrag");
  return boxes(".infolayer > [class^=legend] > .bg").some((key) => plots.some((p) => meet(key, p)));
}).map((chart) => chart.parentElement.id)"""


@pytest.fixture(scope="module")
def run(store_run):
    clock = {"start": "2026-10-25 00:00", "clock_changes": "4:-60", "currency": "€"}
    return store_run(read_case("teaching").with_settings(scenarios=3, **clock), "teaching")


def open_tab(page, name):
    page.locator("nav").get_by_role("link", name=name).click()


@pytest.mark.exhaustive
def test_an_upload_and_what_was_typed_for_it_follow_the_user_into_a_solve(visit, run):
    desk = visit(f"/?run={run.id}")
    page, mine = desk.page, read_case("teaching").with_settings(name="Mine", scenarios=2)
    desk.upload({"name": "m.zip", "mimeType": "application/zip", "buffer": case_bytes(mine, "zip")})
    expect(page.locator("#setting-scenarios")).to_have_value("2")
    for name, value in {"confidence": 0.85, "disturbance_mw": 33, "gap": 0.05}.items():
        desk.set(name, value)
    page.wait_for_url("**gap**")

    open_tab(page, "Scenarios")
    expect(page.locator(".scenarios-side")).to_contain_text("Mine")
    open_tab(page, "Replay")
    expect(page.locator("#replay-run")).to_have_value(run.id)
    open_tab(page, "Sweep")
    expect(page.locator("#sweep-kept")).to_contain_text("λ 0.85")
    open_tab(page, "Edit")
    expect(page.locator("#edit-settings")).to_contain_text("λ 0.85")

    page.fill("#setting-edit-load", "95")
    expect(page.locator("#edit-summary")).to_contain_text("1 change")
    asked = []
    page.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    open_tab(page, "Day ahead")
    assert asked == ["Your edits are not saved. Leave them?"]
    page.click("#edit-solve")
    page.wait_for_url("**/?run=*")
    (solved,) = desk.new_runs()
    assert solved.case_name == "Mine; load at 95%"
    assert (solved.settings.confidence, solved.settings.disturbance_mw) == (0.85, 33)
    assert solved.options.gap == 0.05


def test_the_schedule_is_on_the_first_screen_and_survives_a_narrow_window(visit, run):
    desk = visit(f"/?run={run.id}")
    page, commitment = desk.page, run.result().commitment
    expect(page.locator("#commitment-heatmap")).to_contain_text("Sun 25 Oct 2026")
    expect(page.locator("#commitment-heatmap")).to_contain_text("06:00")
    expect(page.locator("#commitment-heatmap")).to_be_in_viewport(ratio=1)
    running = set(commitment.index[commitment.any(axis=1)])
    assert set(desk.traces("commitment-heatmap")[0]["y"]) == running < set(commitment.index)
    page.get_by_label("Show all").check()
    expect(page.locator("#commitment-heatmap")).to_contain_text(min({*commitment.index} - running))

    expect(page.locator("#frequency-trajectories")).to_contain_text("Nadir")
    page.set_viewport_size(TALL)
    page.wait_for_function("document.querySelector('#inertia-stack svg').clientWidth > 500")
    page.wait_for_function(f"!({COVERED})().length")
    assert page.evaluate("document.documentElement.scrollWidth") == TALL["width"]
    assert page.locator("nav").evaluate("nav => nav.scrollWidth <= nav.clientWidth")


def test_axe_passes_on_every_page_in_the_dark(visit, run):
    desk = visit(f"/?run={run.id}")
    page = desk.page
    page.emulate_media(color_scheme="dark")
    try:
        expect(page.locator("body")).to_have_css("background-color", "rgb(19, 24, 30)")
        expect(page.locator("#tile-cost")).to_be_visible()
        for tab in page.locator("nav a").all()[::-1]:
            with page.expect_response(lambda r: '"page.children"' in (r.request.post_data or "")):
                tab.click()
            expect(page.locator("[data-dash-is-loading]")).to_have_count(0)
            expect(page.locator("#page main .panel:visible").first).to_be_visible()
            expect(page.locator("[data-dash-is-loading]")).to_have_count(0)
            assert desk.violations() == [], page.url
    finally:
        page.emulate_media(color_scheme="light")

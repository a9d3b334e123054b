"""On a slow link, no reply undoes what the user has done since it was asked for."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.cases import small

CALLBACKS = "**/_dash-update-component*"
HOLD = """word => {
  const send = fetch;
  const link = (window.slowLink = { asked: 0, held: [], slow: true });
  window.fetch = async (address, options) => {
    if (!link.slow || !options?.body?.includes?.(word)) return send(address, options);
    const place = link.asked++;
    const reply = await send(address, options);
    if (link.slow && reply.status == 200) await new Promise((go) => (link.held[place] = go));
    return reply;
  };
}"""
FRAMES = "new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))"


class SlowLink:
    """Holds back the replies of the callback that has this output."""

    def __init__(self, page, output):
        self.page = page
        page.evaluate(HOLD, output)

    def wait_for(self, replies):
        self.page.wait_for_function("n => slowLink.held.filter(Boolean).length >= n", arg=replies)

    def release(self):
        self.page.evaluate("slowLink.slow = false; slowLink.held.forEach((go) => go())")

    def release_newest(self):
        self.page.evaluate("slowLink.held.pop()()")


def let_pass(page):
    """For a reply that should change nothing: a later one has come, and frames have passed."""
    page.evaluate(f"fetch('/health').then(() => {FRAMES})")


@pytest.fixture(scope="module")
def case():
    return small("small_c", scenarios=2)


@pytest.fixture(scope="module")
def pair(store_run, case):
    return [store_run(case.with_settings(name=name)) for name in ("Early", "Late")]


def box(page, run):
    return page.locator(f'[row-id="{run.id}"] input[type=checkbox]')


def name_cell(page, run):
    return page.locator(f'[row-id="{run.id}"] [col-id="name"]')


@pytest.mark.exhaustive
def test_a_tick_made_as_new_rows_arrive_counts(visit, pair):
    page, (first, second) = visit("/history").page, pair
    box(page, first).click()
    expect(page.locator("#history-open")).to_have_attribute("href", f"/?run={first.id}")
    box(page, second).evaluate(
        """box => {
          const grid = dash_ag_grid.getApi("history-grid");
          const tick = () => box.checked || box.click();
          grid.addEventListener("rowDataUpdated", tick);
        }"""
    )
    first.describe(name="Renamed elsewhere")
    both = f"/compare?runs={first.id},{second.id}"
    expect(page.locator("#history-compare")).to_have_attribute("href", both)
    expect(box(page, second)).to_be_checked()


@pytest.mark.exhaustive
def test_rows_read_before_a_name_was_written_do_not_remove_it(visit, pair):
    page, (first, second) = visit("/history").page, pair
    name_cell(page, second).click()
    link = SlowLink(page, "history-digest")
    first.describe(name="Renamed again")
    link.wait_for(1)
    name_cell(page, second).locator("input").fill("Mine")
    with page.expect_response(lambda reply: "Mine" in (reply.request.post_data or "")):
        page.keyboard.press("Enter")
    link.release()
    expect(name_cell(page, first)).to_have_text("Renamed again")
    assert name_cell(page, second).inner_text() == second.name == "Mine"


@pytest.mark.exhaustive
def test_only_the_runs_that_the_question_names_are_deleted(visit, store_run, case, pair):
    named, kept = store_run(case), pair[1]
    page = visit("/history").page
    box(page, named).click()
    link = SlowLink(page, "history-question")
    page.click("#history-delete")
    link.wait_for(1)
    box(page, kept).click()
    expect(page.locator("#history-compare")).to_have_attribute("href", re.compile(kept.id))
    link.release()
    expect(page.locator("#history-question")).to_have_text("Delete 1 run?")
    page.click("#history-confirm")
    expect(box(page, named)).to_have_count(0)
    assert kept.folder.exists()


def test_a_setting_typed_while_a_case_opens_is_kept(desk):
    page, link = desk.page, SlowLink(desk.page, "case-sizes")
    page.select_option("#case", "teaching")
    link.wait_for(1)
    desk.set("confidence", 0.83)
    expect(page.locator("#slider-confidence")).to_have_value("0.83")
    link.release()
    expect(page.locator("#case-sizes")).to_contain_text(re.compile("^6 units"))
    for control in ("#setting-confidence", "#slider-confidence"):
        assert page.input_value(control) == "0.83"


def test_values_typed_while_a_sweep_is_filled_in_are_kept(visit):
    page = visit("/sweep?case=teaching").page
    link = SlowLink(page, "sweep-values.value...")
    page.select_option("#sweep-setting", "disturbance_mw")
    link.wait_for(1)
    page.fill("#sweep-values", "1, 2")
    link.release()
    expect(page.locator("#sweep-preset")).to_have_value("own")
    assert page.input_value("#sweep-values") == "1, 2"


def test_a_setting_to_sweep_outlasts_a_start_chosen_before_its_values_came(visit):
    page = visit("/sweep?case=island").page
    link = SlowLink(page, "sweep-values.value...")
    page.select_option("#sweep-setting", "wind_inertia_s")
    link.wait_for(1)
    page.select_option("#sweep-start", "case=teaching")
    link.wait_for(2)
    before = page.inner_text("#sweep-kept")
    link.release()
    expect(page.locator("#sweep-kept")).not_to_have_text(before)
    form = [page.input_value(f"#sweep-{name}") for name in ("preset", "setting", "values")]
    assert form == ["own", "wind_inertia_s", "4, 6, 8"]
    page.select_option("#sweep-preset", "fig8")
    expect(page.locator("#sweep-values")).to_have_value("off, 1")
    assert page.input_value("#sweep-setting") == "confidence"


@pytest.mark.exhaustive
def test_a_reply_does_not_undo_a_later_one(visit, pair):
    page = visit(f"/?run={pair[0].id}").page
    page.locator("#table").scroll_into_view_if_needed()
    chosen = page.locator("#table .row-chosen [col-id='Hour']")
    page.locator("#table [row-index='0'] [col-id='Hour']").click()
    expect(chosen).to_have_text("1")
    link = SlowLink(page, "table-note")
    for replies, row in enumerate((1, 2), 1):
        page.locator(f"#table [row-index='{row}'] [col-id='Hour']").click()
        link.wait_for(replies)
    link.release_newest()
    expect(chosen).to_have_text("3")
    link.release()
    let_pass(page)
    assert chosen.inner_text() == "3"


@pytest.mark.exhaustive
def test_no_outage_is_lost_to_the_next(visit):
    desk = visit("/edit?case=teaching")
    page = desk.page
    expect(page.locator("#edit-summary")).to_contain_text("No changes yet")
    link = SlowLink(page, "edit-hours-fault")
    for replies, unit in enumerate(("Mill Coal", "Town CCGT"), 1):
        page.select_option("#edit-unit", unit)
        page.fill("#edit-hours", str(replies))
        page.click("#edit-add")
        link.wait_for(replies)
    page.fill("#edit-hours", "7-")
    link.release()
    expect(page.locator("#edit-fixes li")).to_have_count(2)
    assert page.input_value("#edit-hours") == "7-"
    expect(page.locator("#edit-summary")).to_contain_text("2 changes")


def test_a_clock_waits_for_the_newest_answer(visit):
    """Or a link slower than the clock would have every answer dropped for the next."""
    page, held = visit("/learn").page, []
    expect(page.locator("#learn-verdict")).to_contain_text("Secure")
    expect(page.locator("[data-dash-is-loading]")).to_have_count(0)

    def hold(route):
        held.append(route)

    with page.route(CALLBACKS, hold):
        for props in ({"disabled": False, "interval": 1}, {"n_intervals": 10**6}):
            with page.expect_request(CALLBACKS):
                page.evaluate("props => dash_clientside.set_props('race-tick', props)", props)
            let_pass(page)
        asked = len(held)
        with page.expect_request_finished(lambda request: request == held[0].request):
            held[0].continue_()
        let_pass(page)
        assert len(held) == asked

from playwright.sync_api import expect

from tests.support.two_areas import two_areas


def test_a_run_of_two_areas_leads_to_securing_one(visit, store_run):
    run = store_run(two_areas(secure_trips=False))
    desk = visit(f"/stress?run={run.id}")
    page = desk.page
    expect(page.locator("#stress-verdict")).to_contain_text("cannot be stress tested")
    expect(page.locator("#stress-start")).to_be_disabled()
    desk.goto(f"/replay?run={run.id}")
    page.get_by_role("link", name="this run on Day ahead").click()
    expect(page.locator("#inertia-stack-title")).to_have_text("Inertia of each synchronous area")
    expect(page.locator("#frequency-trajectories-panel")).to_be_hidden()
    assert page.locator("#tile-cost").evaluate("tile => tile.scrollWidth <= tile.clientWidth")
    assert desk.violations() == []

    page.select_option("#area-to-keep", "Main")
    page.click("#keep-area")
    expect(page.locator("#case-sizes")).to_contain_text("2 units")
    assert desk.solve().settings.frequency_security
    expect(page.locator("#tile-rocof")).to_be_visible()
    expect(page.locator("#frequency-trajectories-panel")).to_be_visible()

import pytest
from playwright.sync_api import expect

from engine import read_case


@pytest.mark.exhaustive
def test_a_remedy_sets_the_controls_and_solves(visit, store_run):
    case = read_case("teaching").with_settings(scenarios=3, disturbance_mw=700)
    run = store_run(case, "teaching")
    desk = visit(f"/?run={run.id}")
    page = desk.page
    expect(page.locator("#diagnosis")).to_contain_text("the RoCoF limit needs")
    desk.settle()
    (largest,) = (r for r in run.result().diagnosis.remedies if "disturbance_mw" in r.settings)

    desk.set("scenarios", 2)
    page.get_by_role("button", name=largest.text).click()
    desk.expect_verdict("Expected cost")
    expect(page.locator("#setting-disturbance_mw")).to_have_value(
        largest.settings["disturbance_mw"]
    )
    expect(page.locator("#setting-scenarios")).to_have_value("3")
    expect(page.locator("#diagnosis")).to_be_hidden()
    expect(page.locator("#out-of-date")).to_be_empty()

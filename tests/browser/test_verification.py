import json
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from engine.case import case_bytes
from tests.support.odd_names import named

RUNS = Path(__file__).parents[1] / "fixtures" / "v1" / "data" / "runs"


def test_a_result_that_fails_its_check_never_looks_secure(server, visit):
    _, store = server
    finished, interrupted = (
        shutil.copytree(folder, store.folder / folder.name) for folder in sorted(RUNS.iterdir())[:2]
    )
    content = json.loads((finished / "result.json").read_bytes())
    content["dispatch"]["calm"]["output_mw"]["Coal"][2] -= 1
    (finished / "result.json").write_text(json.dumps(content))

    desk = visit(f"/?run={finished.name}")
    page = desk.page
    expect(page.locator("#verdict .alarm h2")).to_contain_text("Do not use this schedule")
    expect(page.locator("#verdict")).not_to_contain_text("Secure")
    expect(page.locator("#findings")).to_contain_text("hour 3: supply is 1 MW short")
    page.get_by_role("link", name="See the checks").click()
    expect(page.locator("#checks li").first).to_contain_text("Balance Failed")
    expect(page.locator("#verification")).to_be_in_viewport()

    desk.goto(f"/?run={interrupted.name}")
    desk.expect_verdict("Independently checked")
    expect(page.locator("#checks li.passed")).to_have_count(15)
    desk.leave()
    for folder in (finished, interrupted):
        store.delete(folder.name)


@pytest.mark.exhaustive
def test_names_stay_text_on_the_page(desk):
    page = desk.page
    content = case_bytes(named("<b>x</b>"), "zip")
    desk.upload({"name": "case.zip", "mimeType": "application/zip", "buffer": content})
    expect(page.locator("#case-sizes")).to_contain_text("3 units")
    run = desk.solve()
    desk.expect_verdict("Independently checked")
    desk.expect_verdict("<b>x</b>Harbour")
    desk.settle()
    expect(page.locator("#commitment-heatmap")).to_contain_text("<b>x</b>Coal")
    for panel in page.locator("[data-lazy]:visible").all():
        panel.scroll_into_view_if_needed()
        desk.settle()
    page.locator("#table").scroll_into_view_if_needed()
    page.locator("#table-kind").get_by_label("Lines").check()
    expect(page.locator("#table")).to_contain_text("<b>x</b>Coast")
    expect(page.locator("b:text-is('x'), tspan:text-is('x')")).to_have_count(0)
    assert run.case_name == "<b>x</b>Harbour"

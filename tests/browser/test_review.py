import json
import re

import openpyxl
from playwright.sync_api import expect

from engine import read_case


def expect_outline(page, chart, hour):
    """The outline is on screen around the hour's place on the axis."""
    page.wait_for_function(
        """([id, hour]) => {
          const box = (part) => document.querySelector(`#${id} ${part}`)?.getBoundingClientRect();
          const [outline, axis] = [box(".shapelayer path"), box(".nsewdrag")];
          return outline && Math.round((outline.x - axis.x) / outline.width) + 1 == hour;
        }""",
        arg=[chart, hour],
    )


def test_the_control_room_reviews_the_day_and_hands_it_over(visit, store_run, tmp_path):
    run = store_run(read_case("teaching").with_settings(confidence=0.89), "teaching")
    desk, result = visit(f"/?run={run.id}"), run.result()
    page = desk.page
    expect(page.locator("#findings")).to_contain_text("Tight, with under 2% spare")
    expect(page.locator("#findings")).to_contain_text(f"waived ({', '.join(result.waived)})")

    desk.settle()
    desk.click_chart(page.locator("#margin-strip .heatmap-label").nth(2), "#hour", "3")
    for chart in ("margin-strip", "commitment-heatmap", "inertia-stack", "tie-flows"):
        expect_outline(page, chart, 3)

    page.get_by_role("button", name="Later").press("Enter")
    page.locator("#dispatch-stack-plot").scroll_into_view_if_needed()
    expect_outline(page, "dispatch-stack", 4)
    page.locator("#network-plot").scroll_into_view_if_needed()
    expect(page.locator("#network-note")).to_contain_text("Hour 4. Line loading in any scenario")

    page.get_by_role("radio", name="Scenarios").check()
    table = page.locator("#table")
    table.get_by_text("Loss (MW)").click()
    first = table.locator("[row-index='0'] [col-id='Scenario']")
    losses = result.schedule.frequency.disturbance_mw[:, 3]
    mildest = result.schedule.scenario_names[losses.round().argmin()]
    expect(first).to_have_text(mildest)
    table.locator("[col-id='State'] .ag-header-cell-filter-button").click()
    page.get_by_role("textbox", name="Filter Value").first.fill("waived")
    names = table.locator("[col-id='Scenario'][role=gridcell]")
    expect(names).to_have_count(len(result.waived))
    page.keyboard.press("Escape")
    first.click()
    expect(page.locator("#scenario option:checked")).to_contain_text("(waived)")
    expect(table.locator(".row-chosen")).to_have_count(1)
    assert set(names.all_inner_texts()) == set(result.waived)  # still filtered
    page.locator("#dispatch-stack-plot").scroll_into_view_if_needed()
    expect(page.locator("#dispatch-stack-note")).to_have_text(f"Scenario {first.inner_text()}")

    page.get_by_role("radio", name="Hours").check()
    table.locator("[row-index='5'] [col-id='Hour']").click()
    expect(page.locator("#hour-name")).to_have_text("Hour 6")
    desk.check_accessible()
    hand_over(page, result, tmp_path)


def hand_over(page, result, tmp_path):
    files = {}
    for label in ("Excel", "CSV", "JSON", "Report"):
        with page.expect_download() as download:
            page.get_by_role("button", name=f"Download {label}").click()
        files[label] = tmp_path / download.value.suggested_filename
        download.value.save_as(files[label])
    saved = json.loads(files["JSON"].read_text())
    assert saved["cost"]["total"] == result.cost.total
    _, *rows = openpyxl.load_workbook(files["Excel"])["Commitment"].values
    assert {name: on for name, *on in rows} == saved["commitment"]
    assert files["CSV"].read_text("utf-8-sig").count("\nunit,") == result.commitment.size

    answer = page.inner_text("#verdict h2")
    report, asked = page.context.new_page(), []
    report.on("request", lambda request: asked.append(request.url))
    report.on("console", lambda message: message.type == "error" and asked.append(message.text))
    report.goto(files["Report"].as_uri())
    expect(report.locator(".verdict p")).to_have_text(answer)
    expect(report.locator(".js-plotly-plot")).to_have_count(7)
    assert len(re.findall(rb"/Type /Page\b", report.pdf(format="A4"))) <= 6
    report.close()
    assert [url for url in asked if not url.startswith("data:")] == [files["Report"].as_uri()]

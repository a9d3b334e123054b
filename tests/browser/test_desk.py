import json
import re
from pathlib import Path

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from engine.case import case_bytes, read_case
from engine.system import System

SMALL = Path(__file__).parents[1] / "cases" / "small_a"


def as_file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def ever_on(status):
    return {name: on for name, on in status.items() if any(on)}


def check_commitment(desk, result):
    drawn = (t for t in desk.traces("commitment-heatmap") if t["type"] == "heatmap")
    rows = {name: on for trace in drawn for name, on in zip(trace["y"], trace["z"], strict=True)}
    assert rows == ever_on(result["commitment"] | result["virtual_inertia"])


def check_inertia(desk, result, case):
    series = {t["name"]: 1000 * np.array(t["y"]) for t in desk.traces("inertia-stack")}
    settings = result["settings"]
    providing_mw = case.wind_farms["capacity_mw"].to_numpy() @ [*result["virtual_inertia"].values()]
    assert series["Virtual"] == pytest.approx(settings["wind_inertia_s"] * providing_mw)
    assert series["Thermal"] + series["Virtual"] == pytest.approx(result["inertia_mws"])
    losses = [
        f["disturbance_mw"] for s, f in result["frequency"].items() if s not in result["waived"]
    ]
    need = np.max(losses, axis=0) * settings["nominal_hz"] / (2 * settings["rocof_limit_hz_s"])
    assert series["RoCoF requirement"] == pytest.approx(need)


def check_trajectories(desk, result, hour):
    *curves, nadir = (t for t in desk.traces("frequency-trajectories") if "yaxis" not in t)
    nominal = result["settings"]["nominal_hz"]
    drops = {name: series["nadir_hz"][hour - 1] for name, series in result["frequency"].items()}
    assert sorted(curve["meta"] for curve in curves) == sorted(drops)
    assert {c["meta"] for c in curves if c["legendgroup"] == "Waived"} == set(result["waived"])
    secured = {c["meta"]: nominal - min(c["y"]) for c in curves if c["legendgroup"] != "Waived"}
    assert secured == pytest.approx({name: drops[name] for name in secured}, abs=2e-3)
    assert nominal - nadir["y"][0] == pytest.approx(max(secured.values()), abs=2e-3)


def check_flows(desk, run):
    """The corridors out of the first area carry what that area makes and does not use."""
    case, dispatch = run.case(), run.result().schedule.dispatch
    area = case.buses["area"].to_numpy()
    assert len(set(area)) == 2
    system, inside = System(case), area == area[0]
    export = (
        dispatch.output_mw @ inside[system.units.bus]
        + dispatch.wind_mw @ inside[system.farms.bus]
        - system.zone_load_mw @ system.grid.zone_spread.toarray() @ inside
    )
    least, most = (t["y"] for t in desk.traces("tie-flows") if t["name"] == "Range")
    assert least == pytest.approx(export.min(axis=0), abs=0.01)
    assert most == pytest.approx(export.max(axis=0), abs=0.01)


def test_upload_move_the_controls_solve_and_read_the_charts(desk):
    page, case = desk.page, read_case(SMALL).with_settings(name="<b>Mine</b>")
    desk.upload(as_file("mine.zip", case_bytes(case, "zip")))
    expect(page.locator("#case-sizes")).to_contain_text(re.compile("^6 units"))

    page.get_by_role("slider", name="Confidence").press("Home")
    expect(page.locator("#setting-confidence")).to_have_value("0.8")
    desk.set("wind_inertia_s", 7.25)
    page.get_by_role("slider", name="share of wind").fill("0.22")
    desk.set("disturbance_mw", 60)
    expect(page.locator("#slider-disturbance_mw")).to_have_value("60")
    page.click("#solve")
    desk.expect_verdict("solved in")
    desk.settle()

    (run,) = desk.new_runs()
    result = json.loads((run.folder / "result.json").read_text())
    asked = {
        "confidence": 0.8,
        "wind_inertia_s": 7.25,
        "disturbance_fraction": 0.22,
        "disturbance_mw": 60,
    }
    assert result["settings"] == case.settings.to_dict() | asked
    assert result["waived"]
    desk.expect_verdict(f"Expected cost {result['cost']['total']:,.0f}")
    desk.expect_verdict("<b>Mine</b>")
    expect(page.locator("#tile-cost")).to_contain_text(f"{result['cost']['generation']:,.0f}")
    expect(page.locator("#findings")).to_contain_text(f"waived ({', '.join(result['waived'])})")
    expect(page.locator("#frequency-trajectories")).to_contain_text("Waived")
    check_commitment(desk, result)
    check_inertia(desk, result, case)
    check_flows(desk, run)
    tightest = int(page.inner_text("#verdict h2").split("Hour ")[1].split()[0])
    check_trajectories(desk, result, tightest)

    other, before = tightest % 6 + 1, desk.traces("frequency-trajectories")[0]["y"][9]
    bar = page.locator("#inertia-stack .bars .point").nth(other - 1)
    desk.click_chart(bar, "#hour", str(other))
    page.wait_for_function(
        "y => document.querySelector('#frequency-trajectories .js-plotly-plot').data[0].y[9] != y",
        arg=before,
    )
    check_trajectories(desk, result, other)

    expect(page.locator("#out-of-date")).to_be_empty()
    desk.set("confidence", 0.9)
    expect(page.locator("#out-of-date")).to_contain_text("Confidence (λ) 0.8")


def test_bad_input_is_named_and_changes_nothing(desk):
    page = desk.page
    sizes = page.inner_text("#case-sizes")
    desk.set("confidence", 95)
    units = b"unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nG,<b>x</b>,-1,10,5"
    desk.upload([as_file("units.csv", units), as_file("load.csv", b"hour,total\n1,5")])

    faults = page.locator("#upload-faults")
    expect(faults).to_contain_text("units, row 2, column p_max_mw: '<b>x</b>' is not a number")
    expect(faults).to_contain_text("units, row 2, column inertia_s")
    expect(page.locator("#case-sizes")).to_have_text(sizes)
    page.click("#solve")
    expect(page.locator("#setting-faults")).to_contain_text("Confidence (λ): 95 is out of range")
    assert desk.new_runs() == []

    desk.upload(sorted(SMALL.glob("*.csv")))
    expect(page.locator("#case-sizes")).to_contain_text(re.compile("^6 units"))
    expect(page.locator("[role=alert] .notice")).to_have_count(0)


@pytest.mark.exhaustive
def test_a_sample_goes_out_as_a_workbook_and_comes_back(desk, tmp_path):
    page = desk.page
    desk.choose("teaching", "6 units")
    with page.expect_download() as download:
        page.click("#download-case")
    path = tmp_path / download.value.suggested_filename
    download.value.save_as(path)
    assert case_bytes(read_case(path), "zip") == case_bytes(read_case("teaching"), "zip")

    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a case").last.press("Enter")
    chooser.value.set_files(path)
    expect(page.locator("#case option:checked")).to_have_text(re.compile(r"Upload \d+: Teaching"))
    unlabelled = (
        "controls => controls.filter(c => c.labels?.length === 0 && c.type != 'file').length"
    )
    assert page.locator("input, select").evaluate_all(unlabelled) == 0


def test_the_default_is_solved_in_one_click_and_again_without_its_fast_product(desk):
    page = desk.page

    def running():
        units = desk.traces("commitment-heatmap")[0]
        return dict(zip(units["y"], units["z"], strict=True))

    first = desk.solve()
    desk.expect_verdict("solved in")
    desk.expect_verdict("trips and line outages secured")
    expect(page.locator("#tie-flows")).to_contain_text("East Link →")
    assert page.locator(".modebar-btn[data-title*='loud']").count() == 0
    desk.settle()
    with_ffr = running()
    assert with_ffr == ever_on(first.result().commitment.T.to_dict("list"))

    page.select_option("#event", "Longstrand Coal trips")
    expect(page.locator("#frequency-trajectories-title")).to_contain_text(
        "if Longstrand Coal trips"
    )
    expect(page.locator("#frequency-trajectories")).to_contain_text("FFR")
    for chart, text in {"binding-events": "Link trips", "store-levels": "Tarn Battery"}.items():
        page.locator(f"#{chart}-plot").scroll_into_view_if_needed()
        expect(page.locator(f"#{chart}")).to_contain_text(text)
    expect(page.locator("#response-held")).to_contain_text("FFR")

    page.get_by_label("FFR", exact=True).uncheck()
    expect(page.locator("#out-of-date")).to_contain_text("was made with FFR on")
    second = desk.solve()
    desk.expect_verdict("FFR off · fast method, solved in")
    expect(page.locator("#frequency-trajectories")).not_to_contain_text("FFR")
    desk.settle()
    assert running() == ever_on(second.result().commitment.T.to_dict("list")) != with_ffr
    assert second.result().lower_bound > first.result().cost.total


def test_a_preset_sets_the_limits_and_products_in_one_click(desk):
    page = desk.page
    page.click("#presets button")
    page.get_by_role("button", name="ERCOT").click()
    expect(page.locator("#setting-nominal_hz")).to_have_value("60")
    expect(page.get_by_label("Load relays")).to_be_checked()
    expect(page.locator("#preset-note")).to_contain_text("Unconfirmed: Nadir limit")
    asked = desk.solve().case()
    assert asked.settings == read_case("island").with_settings(operator="ercot").settings
    assert list(asked.table("products").index) == ["FFR", "Load relays"]
    page.click("#presets button")
    page.get_by_role("button", name="The case's own").click()
    expect(page.locator("#setting-nominal_hz")).to_have_value("50")
    expect(page.get_by_label("Load relays")).to_have_count(0)


@pytest.mark.exhaustive
def test_a_dead_solver_and_an_impossible_day_are_both_told(desk):
    page = desk.page
    desk.set("gap", 0)
    page.click("#solve")
    expect(page.locator(".live")).to_be_visible()
    psutil.Process(desk.new_runs()[0].worker().pid).kill()
    expect(page.locator("main")).to_contain_text("interrupted when the solver's process ended")
    desk.settle()

    desk.choose("teaching", "6 units")
    desk.set("scenarios", 1)
    desk.set("disturbance_mw", 9000)
    page.click("#solve")
    desk.expect_verdict("No schedule exists")
    expect(page.locator("#charts")).to_be_hidden()

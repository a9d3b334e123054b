"""Runs outlive the page and the browser, and stay stored when the server stops."""

import re

import pytest
from playwright.sync_api import expect

from engine import read_case
from engine.case import samples
from engine.options import Options, cores
from engine.runs import CaseLibrary, RunStore
from engine.runs.worker import work
from tests.support.cases import small


def cell(page, run, column):
    return page.locator(f'[row-id="{run.id}"] [col-id="{column}"]')


def tick(page, run):
    page.locator(f'[row-id="{run.id}"] input[type=checkbox]').click()


@pytest.mark.skipif(cores() < 2, reason="on one core the second run would wait")
@pytest.mark.exhaustive
def test_two_browsers_solve_at_once_and_either_attaches_to_the_run_later(desk, visit):
    other = visit("/?case=teaching", stranger=True)
    other.set("scenarios", 2)
    desk.set("gap", 0)  # out of reach, so the solve goes on
    desk.set("confidence", 0.93)
    endless = desk.solve()
    desk.page.goto(desk.url + "/health")

    other.solve()
    other.expect_verdict("solved in")
    assert endless.state().phase == "running"

    other.goto(f"/?run={endless.id}")
    other.expect_verdict("Best so far")
    expect(other.page.locator(".live div", has_text="Gap")).to_contain_text("%")
    desk.goto(f"/?run={endless.id}")
    expect(desk.page.locator(".live")).to_be_visible()
    expect(desk.page.locator("#setting-confidence")).to_have_value("0.93")
    expect(desk.page.locator("#setting-gap")).to_have_value("0")
    other.page.click("#stop")
    for tab in (desk, other):
        tab.expect_verdict("stopped after")
        result = endless.result()
        assert result.status == "stopped"
        tab.expect_verdict(f"{result.cost.total:,.0f}")
        tab.expect_verdict(f"gap {result.gap:.2%}")
        tab.settle()
        expect(tab.page.locator("#out-of-date")).to_be_empty()


@pytest.mark.exhaustive
def test_a_what_if_starts_warm_and_a_repeat_is_the_stored_run(visit, store_run):
    first = store_run(read_case("teaching").with_settings(disturbance_mw=12), "teaching")
    desk = visit("/?case=teaching")
    page = desk.page
    expect(page.get_by_role("link", name="Sweep")).to_have_attribute("href", "/sweep?case=teaching")
    desk.set("disturbance_mw", 12)
    assert desk.solve() == first
    desk.expect_verdict("solved in")
    desk.set("disturbance_mw", 13)
    second = desk.solve()
    desk.expect_verdict("at least 13 MW")
    desk.expect_verdict("solved in")
    assert f"Starting warm from run {first.id}" in (second.folder / "worker.log").read_text()

    desk.set("disturbance_mw", "12.0")
    assert desk.solve() == first
    expect(page.locator("#run-label")).to_contain_text("stored run")
    desk.expect_verdict("at least 12 MW")
    assert desk.new_runs() == [second]

    page.get_by_role("link", name="History").click()
    expect(cell(page, second, "status")).to_have_text("Solved")
    links = {"Day ahead": "/?run=", "Compare": "/compare?runs=", "Replay": "/replay?run="}
    for name, start in links.items():
        expect(page.locator("nav").get_by_text(name)).to_have_attribute("href", start + first.id)


def test_the_history_and_the_queue_survive_a_restart(serving, visit, tmp_path):
    case = small("small_c", scenarios=2).with_settings(name="Mine")
    runs = RunStore(tmp_path / "runs")
    case_id = CaseLibrary(tmp_path / "cases").add(case)
    done = runs.create(case, Options(threads=1), case_id=case_id)
    work(done)
    queued = runs.create(case.with_settings(confidence=0.8), Options(), case_id=case_id)

    with serving(tmp_path) as server:
        desk = visit("/history", at=server)
        page = desk.page
        expect(cell(page, done, "cost")).to_have_text(f"{done.result().cost.total:,.0f}")
        expect(cell(page, queued, "status")).to_have_text("Solved")
        for column, text in {"name": "<b>Storm</b>", "note": "For the night shift"}.items():
            cell(page, done, column).click()
            cell(page, done, column).locator("input").fill(text)
            page.keyboard.press("Enter")
        page.fill("#history-search", "storm")
        expect(cell(page, queued, "status")).to_have_count(0)
        page.fill("#history-search", "")
        expect(cell(page, queued, "status")).to_be_visible()

        tick(page, done)
        tick(page, queued)
        both = f"/compare?runs={done.id},{queued.id}"
        expect(page.locator("#history-compare")).to_have_attribute("href", both)
        desk.check_accessible()
        tick(page, done)
        page.click("#history-delete")
        expect(page.get_by_role("dialog")).to_contain_text("Mine · λ 0.8")
        assert queued.folder.exists()
        desk.check_accessible()
        page.click("#history-confirm")
        expect(page.locator("#history-count")).to_have_text("1 run")
        assert runs.list() == [done]
        expect(cell(page, done, "name")).to_have_text("<b>Storm</b>")

        cell(page, done, "created").get_by_role("link").click()
        expect(page).to_have_url(re.compile(done.id))
        desk.expect_verdict("solved in")
        expect(page.locator("#run-label")).to_have_text("<b>Storm</b>For the night shift")
        expect(page.locator("#case option:checked")).to_have_text("Upload 1: Mine")
        desk.leave()


@pytest.mark.exhaustive
def test_a_queued_run_and_a_deleted_one_are_told(visit, server):
    run = server[1].create(read_case("teaching"), Options(), case_id="teaching")
    desk = visit(f"/?run={run.id}")
    expect(desk.page.locator(".live")).to_contain_text("Place in queue")
    desk.runs.delete(run.id)
    expect(desk.page.locator("#live")).to_contain_text("This run has been deleted")
    desk.page.reload()
    desk.page.wait_for_selector("#charts .main-svg")
    expect(desk.page.locator("main")).to_contain_text(f"there is no run {run.id}")


@pytest.mark.exhaustive
def test_twenty_browsers_read_while_runs_queue(serving, visit, tmp_path):
    case, runs = read_case("teaching"), RunStore(tmp_path / "runs")
    work(stored := runs.create(case, Options(threads=1), case_id="teaching"))
    endless = runs.create(read_case(samples()[0].name), Options(gap=0, threads=cores()))
    queued = [runs.create(case, Options(), case_id="teaching") for _ in range(3)]
    addresses = [f"/?run={queued[-1].id}", "/history", f"/?run={stored.id}", "/history"]

    with serving(tmp_path) as server:
        desks = [visit(address, stranger=True, at=server) for address in addresses * 5]
        for desk in desks[::4]:
            expect(desk.page.locator(".live")).to_contain_text("Place in queue")
        endless.request_stop()
        for desk in desks[1::2]:
            expect(cell(desk.page, queued[-1], "status")).to_have_text("Solved")
        for desk in desks[::2]:
            desk.expect_verdict("solved in")
        for desk in desks:
            desk.leave()

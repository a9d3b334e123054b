"""One real server and one browser for all the tests, and a fresh page for each."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from engine.runs import RunStore

ROOT = Path(__file__).parents[2]
PATIENCE_MS = 90_000
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


class Desk:
    """The page as a person uses it, and the runs that it leaves in the data folder."""

    def __init__(self, page, runs):
        self.page, self.runs = page, runs
        self._earlier = set(runs.folder.glob("*/run.json"))

    def new_runs(self):
        folders = (f.parent for f in set(self.runs.folder.glob("*/run.json")) - self._earlier)
        return sorted((self.runs.open(f.name) for f in folders), key=lambda run: run.created)

    def upload(self, files):
        self.page.set_input_files("#upload input", files)

    def choose(self, case, sizes):
        self.page.select_option("#case", case)
        expect(self.page.locator("#case-sizes")).to_contain_text(sizes)

    def set(self, name, value):
        box = self.page.locator(f"#setting-{name}")
        if not box.is_visible():
            self.page.locator("details", has=box).locator("summary").click()
        box.fill(str(value))

    def expect_verdict(self, text):
        expect(self.page.locator("#verdict")).to_contain_text(text)

    def settle(self):
        """Wait until the run has ended and everything is drawn."""
        expect(self.page.locator(".live")).to_have_count(0)
        expect(self.page.locator("#solve")).to_be_enabled()
        expect(self.page.locator("[data-dash-is-loading]")).to_have_count(0)

    def traces(self, chart):
        return self.page.locator(f"#{chart} .js-plotly-plot").evaluate("plot => plot.data")


@pytest.fixture(scope="session")
def browser():
    """One profile, so that the scripts are fetched and compiled once."""
    names = ("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        path = next(
            filter(None, map(shutil.which, (*names, playwright.chromium.executable_path))), None
        )
        if not path:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
        expect.set_options(timeout=PATIENCE_MS)
        chromium = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield chromium.new_context(viewport={"width": 1366, "height": 768})


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    command = ["-m", "inertia_desk", "serve", "--port", "0", "--data-dir", data, "--no-browser"]
    with subprocess.Popen([sys.executable, *command], cwd=ROOT, stdout=subprocess.PIPE) as process:
        try:
            url = re.search(rb"http://\S+", process.stdout.readline())
            assert url, "the server did not start"
            yield url[0].decode(), RunStore(data / "runs")
        finally:
            process.terminate()


@pytest.fixture
def desk(browser, server):
    """Fails any test in which the page logs an error or asks another server for anything."""
    url, runs = server
    page = browser.new_page()
    page.set_default_timeout(PATIENCE_MS)
    errors, requests = [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(url)
    page.wait_for_selector("#tie-flows .main-svg")
    desk = Desk(page, runs)
    yield desk
    errors += page.locator("#app-error").all_inner_texts()
    page.close()
    for run in desk.new_runs():
        runs.stop_if_active(run.id)
    assert errors == []
    assert [asked for asked in requests if not asked.startswith((url, "data:", "blob:"))] == []

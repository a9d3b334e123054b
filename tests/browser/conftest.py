"""One real server and one browser for all the tests, and a fresh page for each."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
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
VIEWPORT = {"width": 1366, "height": 768}

# The controls that Tab must reach. A grid, a radio group or a tab list is one stop, and the
# arrow keys move inside it.
MARK_CONTROLS = """() => {
  const controls = "a[href], button, input, select, textarea, summary, [tabindex='0']";
  const groups = ".ag-root-wrapper, [role=tablist], [role=radiogroup], [role=listbox], [role=grid]";
  const stop = (node) => node.closest(groups) || (node.type == "radio" && node.name) || node;
  const usable = (node) => !node.disabled && !node.closest("[aria-hidden=true], [inert], .modebar")
    && node.checkVisibility({ visibilityProperty: true }) && node.getBoundingClientRect().width > 1;
  const scope = document.querySelector(".modal.show") || document;
  const all = [...scope.querySelectorAll(controls)].filter(usable);
  window.unreached = new Set(all.map(stop));
  document.addEventListener("focusin", (event) => window.unreached.delete(stop(event.target)));
  window.unreached.delete(stop(document.activeElement));
  return all.length;
}"""


def _check_accessible(page):
    found = Axe().run(page).response["violations"]
    grave = [
        (violation["id"], [node["html"][:200] for node in violation["nodes"][:5]])
        for violation in found
        if violation["impact"] in {"serious", "critical"}
    ]
    assert grave == []
    for _ in range(3 * page.evaluate(MARK_CONTROLS) + 300):
        if not page.evaluate("unreached.size"):
            break
        page.keyboard.press("Tab")
    assert page.evaluate("[...unreached].map(c => (c.outerHTML || c).slice(0, 200))") == []


class Desk:
    """The page as a person uses it, and the runs that it leaves in the data folder."""

    def __init__(self, page, url, runs):
        self.page, self.url, self.runs = page, url, runs
        self._earlier = set(runs.folder.glob("*/run.json"))

    def goto(self, path):
        """Load any address of the server, and wait for its page."""
        self.page.goto(self.url + path)
        self.page.wait_for_selector("#page > *")

    def close(self):
        """Leave before the server does."""
        assert self.page.locator("#app-error").all_inner_texts() == []
        self.page.close()

    def solve(self):
        """Press Solve for another run than the one on screen, and return it."""
        before = self.page.url
        self.page.click("#solve")
        self.page.wait_for_url(lambda url: url != before and "run=" in url)
        return self.runs.open(self.page.url.partition("run=")[2])

    def check_accessible(self):
        _check_accessible(self.page)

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

    def click_chart(self, mark, picker, value):
        """Click a chart's mark until the picker takes the value.

        Plotly ignores a click while it redraws, and nothing on the page says when that is over.
        """
        for attempts_left in range(9, -1, -1):
            mark.click(force=True, delay=100)
            try:
                expect(self.page.locator(picker)).to_have_value(value, timeout=3000)
                return
            except AssertionError:
                if not attempts_left:
                    raise

    def expect_verdict(self, text):
        expect(self.page.locator("#verdict")).to_contain_text(text)

    def settle(self):
        """Wait until the run has ended and everything is drawn."""
        expect(self.page.locator(".live")).to_have_count(0)
        expect(self.page.locator("#stop")).to_be_disabled()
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
        yield chromium.new_context(viewport=VIEWPORT)


@contextmanager
def _serving(data):
    command = ["-m", "inertia_desk", "serve", "--port", "0", "--data-dir", data, "--no-browser"]
    with subprocess.Popen([sys.executable, *command], cwd=ROOT, stdout=subprocess.PIPE) as process:
        try:
            url = re.search(rb"http://\S+", process.stdout.readline())
            assert url, "the server did not start"
            yield url[0].decode(), RunStore(data / "runs")
        finally:
            process.terminate()


@contextmanager
def _visiting(context, server, path):
    url, runs = server
    page = context.new_page()
    page.set_default_timeout(PATIENCE_MS)
    errors, requests = [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    desk = Desk(page, url, runs)
    desk.goto(path)
    yield desk
    if not page.is_closed():
        errors += page.locator("#app-error").all_inner_texts()
        page.close()
    for run in desk.new_runs():
        runs.stop_if_active(run.id)
    assert errors == []
    assert [asked for asked in requests if not asked.startswith((url, "data:", "blob:"))] == []


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """Its address and its runs. The tests share it, so one may get another's stored run."""
    with _serving(tmp_path_factory.mktemp("data")) as served:
        yield served


@pytest.fixture
def serving():
    """`with serving(data_dir) as server`: a server of the test's own."""
    return _serving


@pytest.fixture
def visit(browser, server):
    """`visit(path)` opens a tab as a Desk; with `stranger=True`, in a browser that shares nothing.

    Fails any test in which a page logs an error or asks another server for anything.
    """
    with ExitStack() as tabs:

        def open_tab(path="/", *, stranger=False, at=server):
            context = browser
            if stranger:
                context = tabs.enter_context(browser.browser.new_context(viewport=VIEWPORT))
            return tabs.enter_context(_visiting(context, at, path))

        yield open_tab


@pytest.fixture
def desk(visit):
    """The day-ahead page, as it first opens."""
    desk = visit()
    desk.page.wait_for_selector("#solve")
    return desk


@pytest.fixture
def check_accessible():
    """`check_accessible(page)`: axe finds nothing serious, and Tab reaches every control."""
    return _check_accessible

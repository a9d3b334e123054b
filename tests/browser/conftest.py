"""One real server and one browser for all the tests, and a freshly loaded page for each."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from benchmarks.chromium import chromium
from dashboard.components.settings_form import USUAL_OPTIONS
from engine.runs import RunStore
from engine.runs.worker import work

ROOT = Path(__file__).parents[2]
PATIENCE_MS = int(os.environ.get("BROWSER_PATIENCE_MS", "90000"))
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
# Pages that live for seconds do not repay an optimising compiler, or a GPU made of software.
THRIFTY = ["--disable-gpu", "--js-flags=--no-turbofan --min-semi-space-size=64"]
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


GRAVE_VIOLATIONS = """async () => {
  const { violations } = await axe.run({ resultTypes: ["violations"] });
  const grave = violations.filter(({ impact }) => impact == "serious" || impact == "critical");
  const shown = (nodes) => nodes.slice(0, 5).map((node) => node.html.slice(0, 200));
  return grave.map(({ id, nodes }) => [id, shown(nodes)]);
}"""


class Desk:
    """The page as a person uses it, and the runs that it leaves in the data folder."""

    def __init__(self, page, url, runs):
        self.page, self.url, self.runs = page, url, runs
        self.gone = False
        self._earlier = set(runs.folder.glob("*/run.json"))

    def goto(self, path):
        """Load any address of the server, and wait for its page."""
        self.page.goto(self.url + path)
        self.page.wait_for_selector("#page > *")

    def leave(self):
        """Leave for a page that asks for nothing more, as one must before the server goes."""
        if not self.gone:
            self.gone, told = True, self.page.locator("#app-error").all_inner_texts()
            self.page.goto(self.url + "/health")
            self.page.evaluate("sessionStorage.clear()")
            assert told == []

    def solve(self):
        """Press Solve for another run than the one on screen, and return it."""
        before = self.page.url.partition("run=")[2]
        self.page.click("#solve")
        self.page.wait_for_url(lambda url: url.partition("run=")[2] != before)
        return self.runs.open(self.page.url.partition("run=")[2])

    def violations(self):
        """What axe finds that is serious."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Axe().axe_script)
        return self.page.evaluate(GRAVE_VIOLATIONS)

    def check_accessible(self):
        """Axe finds nothing serious, and Tab reaches every control."""
        page = self.page
        assert self.violations() == []
        for _ in range(3 * page.evaluate(MARK_CONTROLS) + 30):
            if not page.evaluate("unreached.size"):
                break
            page.keyboard.press("Tab")
        assert page.evaluate("[...unreached].map(c => (c.outerHTML || c).slice(0, 200))") == []

    def new_runs(self):
        folders = (f.parent for f in set(self.runs.folder.glob("*/run.json")) - self._earlier)
        return sorted((self.runs.open(f.name) for f in folders), key=lambda run: run.created)

    def upload(self, files):
        self.page.set_input_files("#case-files-upload input", files)

    def choose(self, case, sizes):
        self.page.select_option("#case", case)
        expect(self.page.locator("#case-sizes")).to_contain_text(re.compile(rf"\b{sizes}"))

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
def browser(tmp_path_factory):
    """One profile on disk, without which Chromium keeps no compiled scripts."""
    with sync_playwright() as playwright:
        if not (path := chromium(playwright)):
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
        expect.set_options(timeout=PATIENCE_MS)
        profile = tmp_path_factory.mktemp("profile")
        with playwright.chromium.launch_persistent_context(
            profile, executable_path=path, args=QUIET + THRIFTY, viewport=VIEWPORT
        ) as context:
            yield context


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
def _visiting(page, server, path):
    url, runs = server
    page.set_default_timeout(PATIENCE_MS)
    page.set_viewport_size(VIEWPORT)
    errors, requests = [], []
    listeners = {
        "console": lambda message: message.type == "error" and errors.append(message.text),
        "pageerror": lambda error: errors.append(str(error)),
        "request": lambda request: requests.append(request.url),
    }
    desk = Desk(page, url, runs)
    with ExitStack() as ending:
        for event, listener in listeners.items():
            page.on(event, listener)
            ending.callback(page.remove_listener, event, listener)
        ending.callback(lambda: [runs.stop_if_active(run.id) for run in desk.new_runs()])
        ending.callback(desk.leave)
        desk.goto(path)
        yield desk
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


@pytest.fixture(scope="session")
def store_run(server, tmp_path_factory):
    """`store_run(case)` gives the server a finished run, solved in this process."""
    aside, runs = RunStore(tmp_path_factory.mktemp("aside")), server[1]

    def store(case, case_id=None, options=USUAL_OPTIONS):
        work(run := aside.create(case, options, case_id=case_id), 1)
        runs.folder.mkdir(exist_ok=True)
        run.folder.rename(runs.folder / run.id)
        return runs.open(run.id)

    return store


@pytest.fixture
def visit(browser, server):
    """`visit(path)` loads a page as a Desk; with `stranger=True`, in a browser that shares nothing.

    All tests use one tab, since a page costs four times as much in a new one.
    Fails any test in which a page logs an error or asks another server for anything.
    """
    with ExitStack() as visits:

        def load(path="/", *, stranger=False, at=server):
            page = browser.pages[0]
            if stranger:
                page = visits.enter_context(browser.browser.new_context()).new_page()
            return visits.enter_context(_visiting(page, at, path))

        yield load


@pytest.fixture
def desk(visit):
    """The day-ahead page, as it first opens."""
    desk = visit()
    desk.page.wait_for_selector("#solve")
    return desk

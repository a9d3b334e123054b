"""How soon the page answers, in Chromium, on a stored run of 100 scenarios."""

from __future__ import annotations

import shutil
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.server import serving
from benchmarks.table import print_table
from engine import read_case
from engine.options import Options
from engine.runs import RunStore

_CASE = "large_grid"
_VERDICT = "document.querySelector('#verdict')?.textContent.includes('Expected cost')"

# The page's clock, in milliseconds, at the frame after the verdict, and each chart, was drawn.
_WATCH = """
window.drawn = { charts: 0, inView: 0, verdict: 0 };
const afterPaint = (key) => requestAnimationFrame(() => setTimeout(() => {
  window.drawn[key] = performance.now();
}));
new MutationObserver((changes) => {
  const charts = new Set(changes.map((change) => change.target.closest?.(".js-plotly-plot")));
  const filled = [...charts].filter((chart) => chart?.data?.length);
  if (filled.length) afterPaint("charts");
  if (filled.some((chart) => chart.getBoundingClientRect().top < innerHeight)) afterPaint("inView");
  if (!window.drawn.verdict && VERDICT) afterPaint("verdict");
}).observe(document, { childList: true, subtree: true, attributes: true });
""".replace("VERDICT", _VERDICT)
_AT_REST = """start => drawn.charts > start && performance.now() - drawn.charts > 1500
  && !document.querySelector('[data-dash-is-loading]')"""


def page(quick: bool, scratch: Path) -> None:
    """Open a stored run, and change its hour."""
    runs = RunStore(scratch / "page" / "runs")
    run = runs.submit(read_case(_CASE), Options(), case_id=_CASE)
    while run.state().active:
        time.sleep(0.2)
    with serving(runs.folder.parent) as (url, _), _tab() as tab:
        rows = _rows(tab, url, run.id, repeats=2 if quick else 5)
        title = f"The page: {_CASE}, 100 scenarios, 1366×768 (medians)"
        print_table(title, ("action", "verdict, s", "charts in view, s", "all drawn, s"), rows)


def _rows(tab: Page, url: str, run_id: str, repeats: int) -> Iterator[list[str]]:
    def load() -> list[float]:
        tab.goto(f"{url}/?run={run_id}")
        return _wait(tab, 0)

    def from_history() -> list[float]:
        tab.click("nav a[href^='/history']")
        link = tab.wait_for_selector(f"#history a[href$='{run_id}']")
        tab.wait_for_timeout(500)
        assert link
        start = link.evaluate("a => (drawn.verdict = 0, a.click(), performance.now())")
        return _wait(tab, start)

    def change_hour(hour: int) -> float:
        tab.evaluate("addEventListener('input', () => window.start = performance.now(), true)")
        tab.select_option("#hour", str(hour))
        return _wait(tab, tab.evaluate("start"))[-1]

    yield ["first visit: new server, empty browser cache", *_medians([load()])]
    yield ["open the run's link", *_medians([load() for _ in range(repeats)])]
    yield ["open it from the history", *_medians([from_history() for _ in range(repeats)])]
    hours = [change_hour(hour) for hour in range(2, 2 + 2 * repeats)]
    yield ["change the hour", "–", "–", f"{statistics.median(hours):.2f}"]


def _wait(tab: Page, start_ms: float) -> list[float]:
    tab.wait_for_function(_AT_REST, arg=start_ms, polling=250)
    drawn = tab.evaluate("drawn")
    return [(drawn[key] - start_ms) / 1000 for key in ("verdict", "inView", "charts")]


def _medians(trials: list[list[float]]) -> list[str]:
    return [f"{statistics.median(column):.2f}" for column in zip(*trials, strict=True)]


@contextmanager
def _tab() -> Iterator[Page]:
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        tab = browser.new_page(viewport={"width": 1366, "height": 768})
        tab.add_init_script(_WATCH)
        yield tab

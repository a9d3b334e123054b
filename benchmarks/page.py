"""How soon the page answers, in Chromium, on a stored run of 100 scenarios and on a what-if."""

from __future__ import annotations

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.cases import paper_scale
from benchmarks.chromium import chromium
from benchmarks.server import serving
from benchmarks.table import print_table
from engine import Case, read_case
from engine.case import samples
from engine.options import Options
from engine.runs import CaseLibrary, RunStore

_CASE = "large_grid"
_WHAT_IFS: list[tuple[str, Callable[[Case], float]]] = [
    ("confidence", lambda case: case.settings.confidence - 0.05),
    ("wind_inertia_s", lambda case: (case.settings.wind_inertia_s or 4) + 1),
    ("disturbance_fraction", lambda case: 1.1 * case.settings.disturbance_fraction),
]
_VERDICT = """/solved in|proved in/.test(text = document.querySelector('#verdict')?.textContent)
  && text !== window.stale"""

# The page's clock, in milliseconds, at the frame after the verdict, and each chart, was drawn.
_WATCH = """
window.drawn = { charts: 0, inView: 0, verdict: 0 };
const afterPaint = (key) => requestAnimationFrame(() => setTimeout(() => {
  window.drawn[key] = performance.now();
}));
new MutationObserver((changes) => {
  const charts = new Set(changes.map((change) => change.target.closest?.(".js-plotly-plot")));
  let text;
  const filled = [...charts].filter((chart) => chart?.data?.length);
  if (filled.length) afterPaint("charts");
  if (filled.some((chart) => chart.getBoundingClientRect().top < innerHeight)) afterPaint("inView");
  if (!window.drawn.verdict && VERDICT) afterPaint("verdict");
}).observe(document, { childList: true, subtree: true, attributes: true });
""".replace("VERDICT", _VERDICT)
_PRESS_SOLVE = """() => {
  window.stale = document.querySelector('#verdict').textContent;
  drawn.verdict = 0;
  const start = performance.now();
  document.querySelector('#solve').click();
  return start;
}"""
_AT_REST = """start => drawn.charts > Math.max(start, drawn.verdict)
  && performance.now() - drawn.charts > 1500
  && !document.querySelector('[data-dash-is-loading]')"""


def page(quick: bool, scratch: Path) -> None:
    """Open a stored run, and change its hour. Then ask what-ifs."""
    runs = RunStore(scratch / "page" / "runs")
    run = runs.submit(read_case(_CASE), Options(), case_id=_CASE)
    while run.state().active:
        time.sleep(0.2)
    with serving(runs.folder.parent) as (url, _), _tab() as tab:
        rows = _rows(tab, url, run.id, repeats=2 if quick else 5)
        title = f"The page: {_CASE}, 100 scenarios, 1366×768 (medians)"
        print_table(title, ("action", "verdict, s", "charts in view, s", "all drawn, s"), rows)
        columns = ("case", "what if", "verdict, s", "of which solving, s", "charts in view, s")
        rows = (
            row
            for source in (samples()[0].name, paper_scale())
            for row in _what_ifs(tab, url, runs, source, _WHAT_IFS[: 1 if quick else None])
        )
        title = "A what-if, from Solve, beside the same solve as a cold command"
        print_table(title, (*columns, "command, s", "times faster"), rows)


def _rows(tab: Page, url: str, run_id: str, repeats: int) -> Iterator[list[str]]:
    def load() -> list[float]:
        tab.goto(f"{url}/?run={run_id}")
        return _wait(tab, 0)

    def from_history() -> list[float]:
        tab.click("nav a[href^='/history']")
        link = tab.wait_for_selector(f"#history [row-id] a[href$='{run_id}']")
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


def _what_ifs(
    tab: Page,
    url: str,
    runs: RunStore,
    source: str,
    changes: list[tuple[str, Callable[[Case], float]]],
) -> Iterator[list[str]]:
    """Each starts from the run before, on a server that has nothing else to do."""

    def solve() -> list[float]:
        start = tab.evaluate(_PRESS_SOLVE)
        tab.wait_for_function("drawn.verdict", polling=250, timeout=0)
        seconds = _wait(tab, start)
        while runs.queue.active():
            time.sleep(0.2)
        return seconds

    case, flags = read_case(source), []
    tab.goto(f"{url}/?case={CaseLibrary(runs.folder.with_name('cases')).add(case)}")
    tab.wait_for_selector("#solve")
    solve()
    for name, changed in changes:
        tab.fill(f"#setting-{name}", value := f"{changed(case):.3g}")
        tab.wait_for_selector("#out-of-date > *")
        tab.wait_for_timeout(500)
        verdict_s, charts_s, _ = solve()
        flags += ["--set", f"{name}={value}"]
        began = time.perf_counter()
        command = [sys.executable, "-m", "inertia_desk", "solve", source, *flags]
        subprocess.run(command, capture_output=True, check=False)
        command_s = time.perf_counter() - began
        seconds = (verdict_s, runs.list()[0].summary().seconds, charts_s, command_s)
        figures = [*(f"{each:.2f}" for each in seconds), f"{command_s / verdict_s:.1f}"]
        yield [Path(source).name, flags[-1], *figures]


def _wait(tab: Page, start_ms: float) -> list[float]:
    tab.wait_for_function(_AT_REST, arg=start_ms, polling=250)
    drawn = tab.evaluate("drawn")
    return [(drawn[key] - start_ms) / 1000 for key in ("verdict", "inView", "charts")]


def _medians(trials: list[list[float]]) -> list[str]:
    return [f"{statistics.median(column):.2f}" for column in zip(*trials, strict=True)]


@contextmanager
def _tab() -> Iterator[Page]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(playwright))
        tab = browser.new_page(viewport={"width": 1366, "height": 768})
        tab.add_init_script(_WATCH)
        yield tab

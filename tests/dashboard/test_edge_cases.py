"""The page's figures, the summary and the files survive the edges of the model."""

import json
import math
import re

import pytest
from plotly.io.json import to_json_plotly

from dashboard.components.review_table import TABLES, review_table
from dashboard.components.tiles import tiles
from dashboard.exports import EXPORTS
from dashboard.figures import overlays
from dashboard.figures.changed_commitments import changed_commitments
from dashboard.figures.closing_bounds import closing_bounds
from dashboard.figures.commitment import commitment_heatmap
from dashboard.figures.dispatch import dispatch_stack
from dashboard.figures.fan import load_and_wind
from dashboard.figures.flows import tie_flows
from dashboard.figures.inertia import inertia_stack
from dashboard.figures.network import network_diagram
from dashboard.figures.response import binding_events, response_held
from dashboard.figures.stores import store_levels
from dashboard.figures.strip import margin_strip
from dashboard.figures.trajectories import frequency_trajectories
from engine import solve
from engine.review.findings import findings
from engine.review.flows import flow_intervals
from engine.review.review import Review
from engine.review.verdict import verdict
from engine.studies.compare.digest import digest
from engine.studies.replay import replay, replay_verdict
from engine.system import System
from tests.support.edge_cases import EDGES

NOT_A_NUMBER = re.compile(r"\b(nan|inf)\b", re.IGNORECASE)
ALWAYS = {
    "15-minute steps",
    "one bus and no lines",
    "no load on a network",
    "an hour with no load",
    "no wind all day",
    "one unit and one hour",
    "zero inertia and no loss",
    "zero inertia and a loss that is not secured",
    "zero costs",
    "a store burns a surplus",
    "an import and no network",
    "an outage that overloads",
    "a condenser",
}
NAMES = [
    pytest.param(name, marks=() if name in ALWAYS else pytest.mark.exhaustive)
    for name, (_, cost) in EDGES.items()
    if math.isfinite(cost)
]


def figures(review, hour):
    system, schedule = review.system, review.schedule
    series = [overlays.Series("run", place, digest(system, review.result)) for place in (0, 1)]
    yield margin_strip(review, hour)
    yield commitment_heatmap(system, schedule, hour)
    yield inertia_stack(system, schedule, hour)
    yield frequency_trajectories(system, schedule, hour)
    yield tie_flows(system, flow_intervals(review.case, system, schedule), hour)
    yield closing_bounds({"fast": review.result.history})
    yield changed_commitments(series[0], series[1:], hour)
    for overlay in (overlays.inertia_overlay, overlays.units_overlay, overlays.trajectory_overlay):
        yield overlay(series, hour)
    yield binding_events(review, hour)
    for event in review.events.possible[:3]:
        yield frequency_trajectories(system, schedule, hour, event)
    for scenario in (None, 0):
        yield response_held(review, hour, scenario)
        if system.stores:
            yield store_levels(review, hour, scenario)
        yield load_and_wind(system, hour, scenario)
        yield dispatch_stack(review, hour, scenario)
        yield network_diagram(review, hour, scenario)


def words(review):
    system, result, schedule = review.system, review.result, review.schedule
    yield verdict(system, result).text
    yield from (finding.text for finding in findings(system, result))
    yield replay_verdict(replay(system, schedule, loss_mw=10)).text
    yield to_json_plotly(tiles(system, schedule))
    for kind in TABLES:
        grid, note = review_table("grid", review, kind, system.hours, None)
        yield note + json.dumps(getattr(grid, "rowData", ""), allow_nan=False)
    report = EXPORTS["report"].content(review).decode()
    yield report.partition("<main>")[2].partition("</main>")[0]
    yield EXPORTS["csv"].content(review).decode()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", NAMES)
def test_everything_shown_is_a_number_or_a_word(name):
    case = EDGES[name][0]()
    review = Review(case, System(case), solve(case, threads=1))
    drawn = (figure for hour in {1, review.system.hours} for figure in figures(review, hour))
    for text in [*(json.dumps(figure, allow_nan=False) for figure in drawn), *words(review)]:
        assert not NOT_A_NUMBER.search(text)
    assert all(EXPORTS[kind].content(review) for kind in ("xlsx", "json"))

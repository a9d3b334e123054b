"""No page shows a figure that pools synchronous areas, and each says what to do instead."""

import json
import re

import pytest
from plotly.io.json import to_json_plotly

from dashboard.components.areas import area_banner
from dashboard.components.charts import event_choices
from dashboard.components.notices import finding_list, notice
from dashboard.components.review_table import TABLES, review_table
from dashboard.components.tiles import tiles
from dashboard.exports import EXPORTS
from dashboard.figures.dispatch import dispatch_stack
from dashboard.figures.inertia import inertia_stack
from dashboard.figures.network import network_diagram
from dashboard.figures.overlays import Series, inertia_overlay, trajectory_overlay
from dashboard.figures.response import response_held
from dashboard.figures.strip import margin_strip
from dashboard.figures.sweep_curve import sweep_curve
from dashboard.pages.compare import entries, parts, tables
from dashboard.pages.sweep.table import points_table
from dashboard.services import Services
from engine import solve
from engine.case import CaseError, read_files
from engine.importers.one_area import keep_area
from engine.review.findings import findings
from engine.review.review import Review
from engine.studies.sweep.points import SweepPoint
from engine.system import System
from tests.support.forecasts import TWO_AREAS
from tests.support.jobs import solved_run
from tests.support.two_areas import solved

POOLED = re.compile(r"Hz|GW·s|RoCoF|Nadir|[Tt]ightest|Binding|Within limits|Loss|Largest loss")


def text(content):
    return json.dumps(json.loads(to_json_plotly(content)), ensure_ascii=False)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The whole case as A, and its mainland alone as B."""
    services = Services(tmp_path_factory.mktemp("data"))
    main, _ = keep_area(solved().case, "Main")
    stored = [
        solved_run(services.runs, solved().case, solved().result),
        solved_run(services.runs, main, solve(main, threads=1)),
    ]
    read = entries.read_entries(services, [[run.id, "optimal"] for run in stored])
    return dict(zip("AB", read, strict=True))


def test_the_day_ahead_has_no_pooled_figure():
    review = solved()
    shown = [draw(review, 1) for draw in (margin_strip, dispatch_stack, response_held)]
    shown += [review_table("grid", review, kind, 1, None) for kind in TABLES]
    assert not POOLED.findall(text([*shown, tiles(review.system, review.schedule)]))
    assert len(event_choices(review.system, review.schedule)) == 1
    assert "2 synchronous areas" in review_table("grid", review, "events", 1, None)[1]


def test_the_areas_are_offered_in_the_place_of_the_frequency_tiles():
    offer, cost = tiles(solved().system, solved().schedule)
    assert [each["value"] for each in offer["area-to-keep"].options] == [
        *solved().system.grid.areas
    ]
    assert cost.id == "tile-cost"


def test_the_inertia_chart_has_each_area_and_no_requirement():
    traces = inertia_stack(solved().system, solved().schedule, 1)["data"]
    assert [(each["name"], each["y"][0]) for each in traces] == [
        ("Main", 2.8),
        ("Isle &lt;b&gt;", 0.37),
    ]


def test_the_network_shows_the_link_that_joins_the_areas():
    (link,) = (t for t in network_diagram(solved(), 1)["data"] if t["name"] == "DC link")
    assert link["x"][:2] == pytest.approx(solved().positions[1:, 0], abs=1e-4)


def test_areas_without_lines_are_not_called_a_single_node():
    case = read_files({name: content.encode() for name, content in TWO_AREAS.items()})
    review = Review(case, System(case), solve(case, threads=1))
    assert "DC link" in text(network_diagram(review, 1))
    assert review_table("grid", review, "lines", 1, None) == (None, "This case has no lines.")
    assert margin_strip(review, 1)["data"] == []
    assert b"Margins" not in EXPORTS["report"].content(review).partition(b"</main>")[0]


def test_the_report_says_why_it_has_none():
    report = EXPORTS["report"].content(solved()).decode()
    body = report.partition("<main>")[2].partition("<h2>Settings")[0]
    assert "(Main, Isle &lt;b&gt;), which share no inertia or response, so no frequency" in body
    assert not POOLED.findall(body)
    assert "Inertia of each synchronous area" in body


def test_compare_has_the_figures_of_only_the_run_with_one_frequency(runs):
    whole, main = runs.values()
    assert not POOLED.findall(text(tables.side_by_side({"A": whole, "B": whole})))
    rows = tables.side_by_side(runs).children[1].children.children[-1].children
    (rocof,) = (row for row in rows if "RoCoF" in text(row.children))
    assert [cell.children == parts.NOTHING for cell in rocof.children[1:]] == [True, False]
    assert "A has several synchronous areas" in next(tables.remarks(runs)).text
    series = [Series(letter, 0, entry.outcome) for letter, entry in runs.items()]
    for overlay in (inertia_overlay, trajectory_overlay):
        assert {trace["name"] for trace in overlay(series, 1)["data"]} == {"B"}
        assert overlay(series[:1], 1)["data"] == []
    assert parts.charts_class([whole.outcome]) == "several-areas"
    assert parts.charts_class([whole.outcome, main.outcome]) == ""


def test_an_area_is_not_like_for_like_with_the_whole(runs):
    assert "not like for like" in text(tables.answer(runs))


def test_a_note_that_runs_share_is_given_once(runs):
    said = [each.text for each in tables.remarks({"A": runs["A"], "B": runs["A"]})]
    assert [note[:6] for note in said if "balance on its own" in note] == ["A, B: "]


def test_a_sweep_has_only_the_cost(runs):
    whole = runs["A"]
    point = SweepPoint("confidence", whole.case.settings, "optimal", whole.outcome)
    (row,) = points_table([(point, whole)]).children[1].children.children[1].children
    assert [cell.children for cell in row.children[3:7]] == [parts.NOTHING] * 4
    assert "Limits hold" not in text(sweep_curve([point]))


def test_the_page_gives_the_way_on_and_no_flag():
    review = solved()
    with pytest.raises(CaseError) as refusal:
        review.case.with_settings(frequency_security=True)
    for said in (
        finding_list(findings(review.system, review.result)),
        notice("alarm", "No.", refusal.value.faults),
    ):
        assert "import the case again and keep that area" in text(said)
        assert "--area" not in text(said)
    assert "“Secure one area”" in text(area_banner("No.", review.system, "id"))

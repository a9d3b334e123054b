"""The lesson's numbers are the page's, and the page's figures mark what they say."""

import json
import re
from pathlib import Path

import pytest
from plotly.graph_objects import Figure

from dashboard.figures.closing_bounds import closing_bounds
from dashboard.figures.event import event_curve, secure_region
from dashboard.pages.learn.lesson import EXPERIMENTS, STEPS
from engine.results.progress import Progress
from engine.review.single_loss import SingleLoss
from engine.review.wording import measured

LESSON = (Path(__file__).parents[2] / "docs" / "guides" / "lesson.md").read_text(encoding="utf-8")
START = {
    "inertia": 8,
    "reserve": 95,
    "loss": 100,
    "damping": 20,
    "delivery": 5,
    "fast": 0,
    "own": 0,
}


def event(**moved):
    inertia_gws, *others = (START | moved).values()
    return SingleLoss(1000 * inertia_gws, *others)


def test_the_lessons_table_is_true():
    rows = [line.split(" | ") for line in LESSON.splitlines() if line.count(" | ") == 5][2:]
    assert len(rows) == 8
    for _, moves, *figures, _ in rows:
        moved = {name: float(value) for name, value in re.findall(r"(\w+) (\d+)", moves)}
        assert [measured(m.worst, "").strip() for m in event(**moved).margins()] == figures


def test_the_page_and_the_guide_teach_the_same_lesson():
    prose = " ".join(re.sub(r"\]\(.*?\)|[\[*]", "", LESSON).split())
    assert re.findall(r"## \d\. (.*) \(", LESSON) == list(STEPS)
    assert [text for text in STEPS.values() if text not in prose] == []
    rows = [line[2:-2].split(" | ") for line in LESSON.splitlines() if line.count(" | ") == 5][2:]
    assert [(row[0], row[1], row[-1]) for row in rows] == [
        (each.ask, ", ".join(f"{name} {to}" for name, to in each.moved.items()), each.point)
        for each in EXPERIMENTS
    ]


def test_the_nadir_is_marked_at_the_lowest_point_of_the_curve():
    curve, _, nadir, *_ = event_curve(event())["data"]
    assert nadir["y"][0] == pytest.approx(min(curve["y"]), abs=1e-3)
    assert nadir["name"] == "Nadir drop 0.689 Hz after 4.6 s"


@pytest.mark.parametrize("moved", [{"damping": 0, "reserve": 0}, {"loss": 10, "damping": 80}])
def test_the_sliders_ends_can_be_drawn(moved):
    for figure in (event_curve(event(**moved)), secure_region(event(**moved), 20_000, 300)):
        assert Figure(json.loads(json.dumps(figure, allow_nan=False))).data


def test_bounds_are_drawn_before_every_method_has_any():
    figure = closing_bounds({"fast": [Progress(1, 0.5, "", 90.0, 100.0)], "benders": []})
    assert [trace.y for trace in Figure(figure).data] == [(100,), (90,), (None,), (None,)]

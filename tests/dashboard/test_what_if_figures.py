from dataclasses import replace
from pathlib import Path

import plotly.graph_objects as go
import pytest

from dashboard.figures.changed_commitments import changed_commitments
from dashboard.figures.overlays import Series, inertia_overlay, trajectory_overlay, units_overlay
from dashboard.figures.sweep_curve import sweep_curve
from engine import read_case, solve
from engine.studies.compare.digest import digest
from engine.studies.sweep.points import SweepPoint
from engine.system import System


@pytest.fixture(scope="module")
def base():
    case = read_case(Path(__file__).parents[1] / "cases" / "small_c").with_settings(scenarios=2)
    return Series("A", 0, digest(System(case), solve(case, threads=1)))


def test_only_rows_that_change_are_drawn(base):
    flipped = base.outcome.status.copy()
    flipped.iloc[2, 3] = 1 - flipped.iloc[2, 3]
    other = Series("B", 1, replace(base.outcome, status=flipped))
    figure = go.Figure(changed_commitments(base, [other, replace(base, name="C")], 1))
    changed, same = (trace for trace in figure.data if trace.type == "heatmap")
    assert changed.y == same.y == (flipped.index[2][1],)
    assert list(changed.text[0]) == ["", "", "", "+" if flipped.iloc[2, 3] else "−", "", ""]
    assert not any(same.text[0])
    assert changed_commitments(base, [base], 1)["data"] == []


def test_overlays_show_each_schedules_own_series(base):
    found = base.outcome
    assert list(go.Figure(units_overlay([base], 1)).data[0].y) == found.units_running
    total, virtual = go.Figure(inertia_overlay([base], 1)).data
    assert total.y == pytest.approx(found.security.inertia_mws / 1000)
    assert virtual.y == pytest.approx(found.security.virtual_mws / 1000)
    (curve,) = go.Figure(trajectory_overlay([base], 3)).data
    assert 50 - min(curve.y) == pytest.approx(found.security.margins[1].by_hour[2], abs=2e-3)


def test_the_curve_breaks_at_an_infeasible_point_and_marks_it(base):
    found, settings = base.outcome, base.outcome.settings
    points = [
        SweepPoint("disturbance_mw", replace(settings, disturbance_mw=900), "infeasible", None),
        SweepPoint("disturbance_mw", replace(settings, disturbance_mw=10), "optimal", found),
        SweepPoint("disturbance_mw", replace(settings, frequency_security=False), "optimal", found),
    ]
    traces = {trace.name: trace for trace in go.Figure(sweep_curve(points)).data}
    assert traces["Cost of the schedule"].y == (found.cost.total, None)
    assert traces["Lower bound"].y == (found.lower_bound, None)
    assert traces["No schedule exists"].x == (900,)
    assert set(traces["No limits"].y) == {found.cost.total}

import json
from pathlib import Path

import plotly.graph_objects as go
import pytest

from dashboard.components.charts import AUTOMATIC, chosen_flows, flow_choices
from dashboard.components.tiles import tiles
from dashboard.figures.commitment import commitment_heatmap
from dashboard.figures.flows import tie_flows
from dashboard.figures.inertia import inertia_stack
from dashboard.figures.trajectories import frequency_trajectories
from engine import read_case, solve
from engine.case import read_files
from engine.review.flows import flow_intervals
from engine.system import System

CASES = Path(__file__).parents[1] / "cases"

MARKED_UP = {
    "units": "unit,bus,p_max_mw,inertia_s,energy_cost,reserve_max_mw\n<i>G,a,900,9,10,400",
    "wind_farms": "farm,bus,capacity_mw\n<i>W,a,100",
    "buses": "bus,area,load_mw\na,<i>N,0\nb,<i>S,1",
    "lines": "line,from_bus,to_bus,reactance_pu,limit_mw\n<i>L,a,b,0.1,250",
    "load": "hour,total\n1,300",
    "wind": "scenario,hour,total\n<i>s,1,80",
}
BARE = {
    "units": "unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nG,100,0,10,0",
    "load": "hour,total\n1,50\n2,0",
    "settings": "setting,value\nfrequency_security,false\ndisturbance_mw,10\ndamping_per_hz,0",
}


def from_text(tables):
    return read_files({f"{name}.csv": text.encode() for name, text in tables.items()})


def draw(case, hour=1):
    system, schedule = System(case), solve(case, threads=1).schedule
    flows = chosen_flows(flow_intervals(case, system, schedule), AUTOMATIC)
    return schedule, {
        "commitment": commitment_heatmap(system, schedule, hour),
        "inertia": inertia_stack(system, schedule, hour),
        "frequency": frequency_trajectories(system, schedule, hour),
        "flows": tie_flows(system, flows, hour),
    }


@pytest.mark.parametrize(
    "case",
    [
        read_case(CASES / "small_a"),
        read_case(CASES / "small_c"),
        *map(from_text, (MARKED_UP, BARE)),
    ],
    ids=["network", "one node", "one hour", "no farms, inertia or damping"],
)
def test_figures_are_valid_plotly_and_strict_json(case):
    for figure in draw(case)[1].values():
        checked = go.Figure(json.loads(json.dumps(figure, allow_nan=False)))
        assert checked.data or checked.layout.annotations


def test_names_stay_text():
    figures = draw(from_text(MARKED_UP))[1]
    written = json.dumps(figures)
    assert "<i>" not in written
    for name in ("G", "W", "N", "S", "s"):
        assert f"&lt;i&gt;{name}" in written


def test_an_overload_is_marked_on_the_chart_and_in_the_picker():
    case = from_text(MARKED_UP)
    schedule, figures = draw(case)
    (marks,) = (trace for trace in figures["flows"]["data"] if trace["name"] == "Overload")
    assert marks["y"] == [300]
    choices = flow_choices(flow_intervals(case, System(case), schedule))
    assert choices[-1]["label"].endswith("overloaded")


def test_a_drop_without_bound_is_shown_as_such():
    case = from_text(BARE)
    schedule, figures = draw(case)
    assert "Nadir past load shedding" in [trace["name"] for trace in figures["frequency"]["data"]]
    assert all("No bound" in str(tile) for tile in tiles(System(case), schedule)[:3])


def test_hover_gives_the_output_of_the_unit_in_that_row():
    case = read_case(CASES / "small_b")
    schedule, figures = draw(case)
    heatmap, system = figures["commitment"]["data"][0], System(case)
    for name, cells in zip(heatmap["y"], heatmap["customdata"], strict=True):
        output = schedule.dispatch.output_mw[..., system.units.names.index(name)]
        assert [cell[0] for cell in cells] == pytest.approx(system.probability @ output, abs=0.051)

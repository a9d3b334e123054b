import json
from pathlib import Path

import plotly.graph_objects as go
import pytest

from dashboard.components.charts import AUTOMATIC, chosen_flows, flow_choices
from dashboard.components.tiles import tiles
from dashboard.figures.commitment import commitment_heatmap, idle_text
from dashboard.figures.flows import tie_flows
from dashboard.figures.inertia import inertia_stack
from dashboard.figures.replay import margin_by_hour
from dashboard.figures.theme import hour_axis
from dashboard.figures.trajectories import frequency_trajectories
from engine import read_case, solve
from engine.case import Settings, read_files
from engine.review.flows import flow_intervals
from engine.review.margins import margins
from engine.studies.replay import replay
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
    rocof, *drops = map(str, tiles(System(case), schedule)[:3])
    assert "No bound" in rocof
    assert all("Past load shedding" in tile for tile in drops)


def test_hover_gives_the_output_of_the_unit_in_that_row():
    case = read_case(CASES / "small_b")
    schedule, figures = draw(case)
    heatmap, system = figures["commitment"]["data"][0], System(case)
    for name, cells in zip(heatmap["y"], heatmap["customdata"], strict=True):
        output = schedule.dispatch.output_mw[..., system.units.names.index(name)]
        assert [cell[0] for cell in cells] == pytest.approx(system.probability @ output, abs=0.051)


@pytest.mark.parametrize(
    ("clock", "hours", "step", "label", "marked"),
    [
        ({"start": "2026-03-29 00:00", "clock_changes": "3:+60"}, 23, 3, "03:00", 3),
        ({"start": "2026-10-25 00:00", "clock_changes": "4:-60"}, 25, 4, "02:00 (2nd)", 5),
    ],
)
def test_the_axis_reads_as_the_clock_does_when_it_changes(clock, hours, step, label, marked):
    axis = hour_axis(hours, Settings(**clock))
    assert axis["labelalias"][str(step)] == label
    assert axis["tickvals"][1] == marked
    ticks = [axis["labelalias"][str(tick)] for tick in axis["tickvals"]]
    assert ticks == [f"{hour:02}:00" for hour in range(0, 24, 3)]
    assert axis["title"]["text"].endswith("2026")


def test_a_fall_past_load_shedding_is_cut_off_marked_and_given_no_figure():
    case = read_case(CASES / "small_c")
    system, schedule = System(case), solve(case, threads=1).schedule
    after, settings = replay(system, schedule, loss_mw=2000), case.settings
    curves = frequency_trajectories(after.system, after.schedule, 1)
    floor_hz = settings.nominal_hz - settings.shedding_drop_hz
    (mark,) = (each for each in curves["data"] if each["name"] == "Nadir past load shedding")
    assert mark["y"] == [floor_hz]
    assert floor_hz - 0.5 < curves["layout"]["yaxis"]["range"][0] < floor_hz
    nadirs = margins(system, schedule)[1], margins(after.system, after.schedule)[1]
    bars, _, arrows = margin_by_hour(*nadirs, 1, settings)["data"]
    assert set(bars["customdata"]) == {"past load shedding"}
    assert arrows["x"] == bars["x"]


def test_a_long_schedule_folds_those_that_run_all_day_into_one_row():
    units = "unit,p_max_mw,inertia_s,energy_cost,no_load_cost,reserve_max_mw,must_run"
    units += "".join(f"\nG{n},10,5,1,{n + 1},0,{int(n < 32)}" for n in range(35))
    case = from_text(BARE | {"units": units, "load": "hour,total\n1,325\n2,100"})
    system, schedule = System(case), solve(case, threads=1, gap=0).schedule
    heatmap = commitment_heatmap(system, schedule, 1, fold=True)["data"][0]
    assert (heatmap["y"], heatmap["z"]) == (["<b>32 units, all day</b>", "G32"], [[1, 1], [1, 0]])
    assert heatmap["customdata"][0][1][0] == 100
    assert idle_text(system, schedule) == "2 units"

import json
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest

from dashboard.components.review_table import TABLES, review_table
from dashboard.exports import EXPORTS
from dashboard.figures.dispatch import dispatch_stack
from dashboard.figures.fan import load_and_wind
from dashboard.figures.network import network_diagram
from dashboard.figures.strip import margin_strip
from engine import read_case, solve
from engine.case import read_files
from engine.review.review import Review
from engine.system import System

OVERLOADED = {
    "units": "unit,bus,p_max_mw,inertia_s,energy_cost,reserve_max_mw\n<i>G,<i>a,900,9,10,400",
    "wind_farms": "farm,bus,capacity_mw\n<i>W,<i>a,100",
    "buses": "bus,area,load_mw\n<i>a,<i>N,0\nb,<i>S,1",
    "lines": "line,from_bus,to_bus,reactance_pu,limit_mw\n<i>L,<i>a,b,0.1,250",
    "load": "hour,total\n1,300",
    "wind": "scenario,hour,total\n<i>s,1,80\nt,1,40",
}
BARE = {
    "units": "unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nG,100,0,10,0",
    "load": "hour,total\n1,50\n2,0",
    "settings": "setting,value\nfrequency_security,false\ndisturbance_mw,10\ndamping_per_hz,0",
}


def reviewed(source):
    if isinstance(source, dict):
        case = read_files({f"{name}.csv": text.encode() for name, text in source.items()})
    else:
        case = read_case(source)
    return Review(case, System(case), solve(case, threads=1))


@pytest.mark.parametrize("tables", [OVERLOADED, BARE], ids=["marked up", "bare"])
def test_everything_is_valid_strict_json_with_names_as_text(tables):
    review = reviewed(tables)
    for scenario in (None, 0):
        for figure in (
            margin_strip(review, 1),
            load_and_wind(review.system, 1, scenario),
            dispatch_stack(review, 1, scenario),
            network_diagram(review, 1, scenario),
        ):
            go.Figure(figure)
            assert "<i>" not in json.dumps(figure, allow_nan=False)
        for kind in TABLES:
            grid, note = review_table("grid", review, kind, 1, scenario)
            assert "no lines" in note or json.dumps(grid.rowData, allow_nan=False) != "[]"
    assert all(export.content(review) for export in EXPORTS.values())


def test_an_overload_shows_in_the_strip_and_the_network():
    review = reviewed(OVERLOADED)
    (strip,) = margin_strip(review, 1)["data"]
    assert (strip["y"][-1], strip["text"][-1], strip["z"][-1]) == ("Line limits", ["−20"], [3])
    assert network_diagram(review, 1)["data"][0]["name"] == "Overloaded"


def test_the_stack_meets_the_load_and_the_network_shows_the_farms_that_give_inertia():
    review = reviewed(Path(__file__).parents[1] / "cases" / "small_b")
    for scenario in (None, 3):
        y = {t["name"]: np.array(t["y"]) for t in dispatch_stack(review, 1, scenario)["data"]}
        served = sum(y.get(name, 0) for name in ("Thermal", "Wind", "Shed", "Surplus"))
        assert served == pytest.approx(y["Load"], abs=0.02)
    providing = review.schedule.virtual_inertia
    hour = providing.sum().idxmax()
    *_, virtual, _ = network_diagram(review, hour)["data"]
    named = [farm for farm in providing.index if farm in " ".join(virtual["hovertext"])]
    assert (virtual["name"], named) == (
        "Virtual inertia",
        list(providing.index[providing[hour] > 0]),
    )

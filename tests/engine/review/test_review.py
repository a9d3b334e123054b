import numpy as np
import pytest

from engine import read_case
from engine.case import read_files
from engine.review import tables
from engine.review.bus_positions import bus_positions
from engine.review.findings import findings
from engine.review.review import Review
from engine.system import System


@pytest.fixture(scope="module")
def strained(solved):
    """700 MW splits evenly over the two ties, so B is 50 MW over its limit in hour 2."""
    return Review(*solved({"load": "hour,total\n1,400\n2,700"}))


def test_attention_names_the_line_the_excess_and_the_tight_hours(strained):
    said = [item.text for item in findings(strained.system, strained.result)]
    assert "Overloaded at worst: B (50 MW over 300)." in said
    assert any("the loss there gives RoCoF 0.750 Hz/s" in text for text in said)
    assert "Tight, with under 2% spare: QSS drop all day." in said


def test_curtailment_is_told_as_a_share_of_the_wind(solved):
    _, system, result = solved()  # the gale brings 600 MW for a load of 500
    assert findings(system, result)[-1].text == (
        "Wind is curtailed in 1 of 2 scenarios, in hour 2: up to 100 MW, and 10 MWh expected "
        "(2.9% of the wind)."
    )


def test_hours_show_the_mean_or_one_scenario(strained):
    mean, gale = tables.hours_table(strained), tables.hours_table(strained, 1)
    assert list(mean["Wind used (MW)"]) == pytest.approx([100, 240])
    assert list(mean["RoCoF (Hz/s)"]) == pytest.approx([0.125, 0.25])
    assert list(gale["Wind used (MW)"]) == pytest.approx([100, 600])
    assert list(gale["RoCoF (Hz/s)"]) == pytest.approx([0.125, 0.75])


def test_lines_come_fullest_first_and_keep_their_direction(strained):
    day, early = tables.lines_table(strained, None), tables.lines_table(strained, 1)
    assert day[["Line", "Hour", "State"]].to_numpy().tolist() == [
        ["B", 2, "Overloaded"],
        ["A", 2, ""],
    ]
    assert list(day["Flow (MW)"]) == pytest.approx([-350, 350])
    assert list(early["Peak loading (%)"]) == pytest.approx([200 / 3, 50])


def test_units_and_scenarios_follow_the_hour(strained):
    assert list(tables.units_table(strained, 2, 0)["Output (MW)"]) == pytest.approx([500, 200])
    early, late = (tables.scenarios_table(strained, hour) for hour in (1, 2))
    assert (list(early["Loss (MW)"]), list(late["Loss (MW)"])) == ([50, 50], [100, 300])
    assert list(late["State"]) == ["Within limits", "Waived, over a limit"]


def test_a_dropped_scenario_is_left_out_of_the_mean(solved):
    review = Review(*solved(waiver="scenario"))
    assert list(tables.hours_table(review)["Wind used (MW)"]) == pytest.approx([100, 200])
    assert np.isnan(tables.scenarios_table(review, None)["Shed (MW)"][1])


def test_given_coordinates_are_kept():
    case = read_case("teaching")
    assert (bus_positions(case, System(case).grid) == case.buses[["x", "y"]].to_numpy()).all()


@pytest.mark.parametrize("far_end", [lambda n: n - 1, lambda n: (n - 1) // 2], ids=["row", "tree"])
def test_a_layout_parts_the_buses_and_keeps_lines_short(far_end):
    texts = {
        "units": "unit,bus,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nG,0,100,5,10,10",
        "load": "hour,total\n1,50",
        "buses": "bus,load_mw\n" + "\n".join(f"{n},1" for n in range(15)),
        "lines": "line,from_bus,to_bus,reactance_pu\n"
        + "\n".join(f"L{n},{n},{far_end(n)},0.1" for n in range(1, 15)),
    }
    case = read_files({f"{name}.csv": text.encode() for name, text in texts.items()})
    grid = System(case).grid
    points = bus_positions(case, grid)
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    assert apart[~np.eye(15, dtype=bool)].min() > 0.5
    assert apart[grid.from_bus, grid.to_bus].max() < 1.6

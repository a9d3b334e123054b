import pytest

from engine.review.flows import flow_intervals


def test_a_corridor_sums_its_lines_in_one_direction(solved):
    case, system, result = solved()
    corridor, a, b = flow_intervals(case, system, result.schedule)

    assert (corridor.kind, corridor.source, corridor.sink) == ("corridor", "North", "South")
    assert (corridor.lines, corridor.limits_mw[1].tolist()) == (["A", "B"], [700, 700])
    assert corridor.flow_mw.median == pytest.approx([400, 500])
    assert a.flow_mw.median == pytest.approx([200, 250])
    assert b.flow_mw.median == pytest.approx([200, 250])


def test_a_corridor_within_its_total_still_shows_an_overloaded_line(solved):
    case, system, result = solved({"load": "hour,total\n1,400\n2,660"})
    corridor, a, _ = flow_intervals(case, system, result.schedule)

    assert corridor.flow_mw.most.max() < corridor.limits_mw[1].min()
    assert corridor.overload_mw == pytest.approx([0, 30])
    assert corridor.loading[1] == pytest.approx(1.1)
    assert not a.overload_mw.any()


def test_percentiles_weigh_scenarios_by_probability(solved):
    tables = {
        "load": "scenario,hour,total\ncalm,1,400\ncalm,2,400\ngale,1,300\ngale,2,300",
        "scenarios": "scenario,probability\ncalm,0.95\ngale,0.05",
    }
    case, system, result = solved(tables)
    flow = flow_intervals(case, system, result.schedule)[0].flow_mw
    assert [flow.least[0], flow.low[0], flow.mean[0], flow.most[0]] == pytest.approx(
        [300, 400, 395, 400]
    )


def test_with_no_areas_the_most_loaded_lines_come_first(solved):
    case, system, result = solved({"buses": "bus,load_mw\nn,0\ns,1"})
    b, a = flow_intervals(case, system, result.schedule)

    assert (b.kind, b.lines, b.source, b.sink) == ("line", ["B"], "s", "n")
    assert b.flow_mw.median == pytest.approx([-200, -250])
    assert a.lines == ["A"]

"""All that a MATPOWER file holds reaches the case, or a note."""

import math

import numpy as np
import pytest

from engine import solve
from engine.case import CaseError
from engine.importers import import_files
from engine.system import System
from tests.support.effort import some
from tests.support.sources import grid

LINE = (1, 2, 0.2, 0, 0, 0)
CHEAP, DEAR = "2 0 0 2 12 0", "2 0 0 2 40 0"
PAIR = grid([0, 80], [(1, 0, 300), (2, 0, 300)], [LINE], [CHEAP, DEAR])
ONE_HOUR = "hour,total\n1,80\n"


def imported(text, **tables):
    files = {"grid.m": text} | {f"{name}.csv": table for name, table in tables.items()}
    return import_files({name: data.encode() for name, data in files.items()})


def cost(text, **tables):
    return solve(imported(text, **tables).case, gap=0).cost.total


def said(text, **tables):
    return "\n".join(imported(text, **tables).notes)


def test_a_dc_line_joins_an_island_and_has_its_price():
    link = "mpc.dcline = [1 3 1 0 0 0 0 1 1 0 50 0 0 0 0 1 0];\nmpc.dclinecost = [2 0 0 2 3 0];"
    text = grid([0, 20, 60], [(1, 0, 300), (3, 0, 300)], [LINE], [CHEAP, DEAR], link)
    assert cost(text, load=ONE_HOUR) == pytest.approx(70 * 12 + 50 * 3 + 10 * 40)
    assert "losses of DC lines (LOSS0)" in said(text)


def test_a_dispatchable_load_is_load():
    text = grid([0, 0], [(1, 0, 300), (2, -130, 0)], [LINE], [CHEAP, "2 0 0 2 900 0"])
    assert cost(text) == pytest.approx(24 * 130 * 12)
    assert "G2 (130 MW at bus 2)" in said(text)


def test_a_curve_that_is_not_convex_is_charged_as_it_is():
    bent = "1 0 0 3 40 1600 80 3400 120 4000"  # its hull is 2,800 at 80 MW
    assert cost(
        grid([0, 80], [(1, 40, 120), (2, 0, 300)], [LINE], [bent, DEAR]), load=ONE_HOUR
    ) == (pytest.approx(80 * 40))


def test_a_phase_shift_moves_the_flow():
    branches = [(1, 2, 0.2, 20, 0, 0), (1, 2, 0.2, 60, 0, -math.degrees(0.08))]
    text = grid([0, 80], [(1, 0, 300), (2, 0, 300)], branches, [CHEAP, DEAR])
    assert cost(text, load=ONE_HOUR) == pytest.approx(80 * 12)


def test_no_ramp_is_no_limit_at_any_step():
    assert cost(PAIR, load="time,total\n00:00,20\n00:15,280\n") == pytest.approx(300 / 4 * 12)


def test_a_quadratic_cost_is_close_although_pmax_is_huge_and_that_pmax_gives_no_inertia():
    text = grid([0, 80], [(1, 0, 9999), (2, 0, 300)], [LINE], ["2 0 0 3 0.05 8 0", DEAR])
    assert cost(text, load=ONE_HOUR) == pytest.approx(0.05 * 80**2 + 8 * 80, rel=5e-4)
    assert list(imported(text).case.units.inertia_s) == [0, 4]


def test_a_zero_reactance_becomes_a_small_one():
    text = PAIR.replace("0 0.2 0", "0 0 0")
    assert cost(text, load=ONE_HOUR) == pytest.approx(80 * 12)
    assert "A zero reactance is taken as 1e-05 p.u.: 1-2" in said(text)


def test_ratings_and_angle_limits():
    line = imported(PAIR.replace("0.2 0 0 0 0", "0.2 0 70 80 90")).case.lines.loc["1-2"]
    assert (line.limit_mw, line.emergency_mw) == (70, 90)
    assert "mpc.branch (RATE_B)" in said(PAIR.replace("0.2 0 0 0 0", "0.2 0 70 80 90"))
    angled = PAIR.replace("0 0 0 1\n];\nmpc.gencost", "0 0 0 1 {} 6\n];\nmpc.gencost")
    assert imported(angled.format(-6)).case.lines.limit_mw["1-2"] == pytest.approx(52.36, abs=0.01)
    assert "differ by direction are left out: 1-2" in said(angled.format(-9))


def test_fields_and_columns_that_are_not_read_are_named():
    assert "Left out" not in said(PAIR)
    more = (
        "mpc.if.lims = [1 -5 5]; mpc.reserves.req = {[40]; [4 5]};\nmpc.genfuel = {'a'; 'b'; 'c'};"
    )
    notes = said(PAIR.replace("80 0 0 0 1", "80 7 0 0 1 1" + " 0 0 1" + " 0" * 6 + " 5") + more)
    assert "result: fields (mpc.if, mpc.reserves, mpc.genfuel); mpc.bus (column 18)." in notes
    assert "no use for them: voltages and reactive power (QD)." in notes


def test_only_synchronous_machines_are_given_inertia():
    gens = [(1, 0, 100), (1, 0, 90), (2, 0, 50), (2, 0, 40), (2, 0, 5000), (2, 0, 0)]
    fuels = "mpc.genfuel = {'coal', 'solar', 'ess', 'shed', 'other', 'other'}';"
    text = grid([0, 80], gens, [LINE], [CHEAP] * 4 + ["2 0 0 2 3000 0", "2 0 0 2 0 0"], fuels)
    case = imported(
        text.replace("100 1 100 0", "125 1 100 0").replace("100 1 0 0", "60 1 0 0")
    ).case
    assert case.units.inertia_s.to_dict() == {"G1": 4, "G3": 0, "G4": 0, "G5": 0, "G6": 0}
    assert case.units.rating_mva.dropna().to_dict() == {"G1": 125, "G6": 60}
    assert list(case.renewables.index) == ["G2"]


def test_a_costs_table_stands_in_for_gencost_or_changes_it():
    bare = grid([0, 80], [(1, 0, 300), (2, 0, 300)], [LINE], [])
    table = "Bus Number;Name;Price (€/MWh);Inertia (s);Pmax (GW)\n1;Mill;7,5;6;0,05\n2;;30;;\n"
    case = imported(bare, costs=table).case
    assert case.units.inertia_assumed.to_dict() == {"Mill": False, "G2": True}
    assert (case.settings.currency, case.units.inertia_s["Mill"]) == ("€", 6)
    assert cost(bare, costs=table, load=ONE_HOUR) == pytest.approx(50 * 7.5 + 30 * 30)
    extra = "unit,no_load_cost,must_run\ng2,55,yes\n"
    assert cost(PAIR, costs=extra, load=ONE_HOUR) == pytest.approx(80 * 12 + 55)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("unit,energy_cost\nG11,5", "row 2: 'G11' is not among the generators; did you mean"),
        ("unit,energy_cost\nG1,5\nG1,6", "row 3: G1 is also in row 2"),
        ("unit,bus,energy_cost\nG1,2,5", "row 2: G1 is at bus 1"),
        ("bus,id,energy_cost\n1,7,5", "row 2: needs the id of a generator at bus 1: 1"),
        ("bus,energy_cost\n3,5", "row 2: bus 3 has no generator"),
        ("unit,energy_cost\nG1,dear", "row 2, column energy_cost"),
        ("unit,colour\nG1,red", "column colour: is not a column"),
        ("energy_cost,p_max_mw\n5,5", "needs a column unit, or the columns bus and id"),
    ],
)
def test_a_fault_in_the_costs_table_names_its_place(table, cause):
    with pytest.raises(CaseError, match=f"costs.csv.*{cause}"):
        imported(PAIR, costs=table)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("seed", some(range(40), 2))
def test_flows_of_a_random_network_match_pypower(seed):
    pypower = pytest.importorskip("pypower.api")
    rng, count = np.random.default_rng(seed), 8
    loads, base_mva = rng.uniform(-10, 60, count).round(2), rng.choice([50, 100, 1000])
    ends = [(rng.integers(1, n), n) for n in range(2, count + 1)]
    ends += [rng.choice(count, 2, replace=False) + 1 for _ in range(5)]
    branches = [
        (*pair, rng.uniform(0.02, 0.3), 0, rng.choice([0, 0.93, 1.06]), rng.choice([0, 0, -4, 7]))
        for pair in ends
    ]
    start, end = rng.choice(count, 2, replace=False) + 1
    link = f"mpc.dcline = [{start} {end} 1 0 0 0 0 1 1 15 40];"
    gens = [(1, 0, 600), (rng.integers(2, count + 1), 0, 30)]
    text = grid(loads, gens, branches, [DEAR, CHEAP], link).replace("= 100;", f"= {base_mva};")
    case = imported(text, load=f"hour,total\n1,{loads.clip(0).sum()}\n").case
    dispatch = solve(case, frequency_security=False).schedule.dispatch

    bus, gen, branch = np.zeros((count, 13)), np.zeros((2, 21)), np.zeros((len(ends), 13))
    bus[:, 0], bus[:, 1], bus[:, 2], bus[:, 7] = range(1, count + 1), 1, loads, 1
    bus[0, 1] = 3
    bus[[start - 1, end - 1], 2] += dispatch.link_mw[0, 0, 0] * np.array([1, -1])
    gen[:, 0], gen[:, 1], gen[:, 7] = [at for at, *_ in gens], dispatch.output_mw[0, 0], 1
    branch[:, [0, 1, 3, 5, 8, 9]], branch[:, 10] = branches, 1
    theirs = {"version": "2", "baseMVA": base_mva, "bus": bus, "gen": gen, "branch": branch}
    solved, _ = pypower.rundcpf(theirs, pypower.ppoption(VERBOSE=0, OUT_ALL=0))
    assert 15 - 1e-6 <= dispatch.link_mw[0, 0, 0] <= 40 + 1e-6
    assert System(case).flows_mw(dispatch)[0, 0] == pytest.approx(solved["branch"][:, 13], abs=1e-5)


def test_a_note_quotes_the_heading_of_the_costs_table_as_it_is_written():
    notes = said(PAIR, costs="Bus No,Cost\n1,5\n")
    assert "'Bus No' as bus, 'Cost' as energy_cost" in notes


def windy(wind_cost):
    gens, fuels = [(1, 0, 300), (2, 0, 50)], "mpc.genfuel = {'coal'; 'wind'};"
    return grid([0, 80], gens, [LINE], [CHEAP, wind_cost], fuels).replace(
        "\n2 0 0 0 0", "\n2 30 0 0 0"
    )


GUST = {"wind": "hour,total\n1,30\n"}
FARM = "farm,bus,capacity_mw,energy_cost\nG2,2,50,"


@pytest.mark.parametrize(
    ("wind_cost", "tables", "price", "whole"),
    [
        ("2 0 0 2 4 0", GUST, 4, True),
        ("2 0 0 2 -9 0", {}, -9, True),
        ("1 0 0 2 10 30 20 60", GUST, 3, True),
        ("2 0 0 3 0.1 2 7", GUST, 7, False),
        ("2 0 0 2 4 0", GUST | {"costs": "unit,cost\nG2,6"}, 6, True),
        ("2 0 0 2 4 0", GUST | {"farms": FARM}, 4, True),
        ("2 0 0 2 4 0", GUST | {"farms": FARM + "0"}, 0, True),
    ],
)
def test_wind_keeps_its_price(wind_cost, tables, price, whole):
    text = windy(wind_cost)
    assert cost(text, load=ONE_HOUR, **tables) == pytest.approx(50 * 12 + 30 * price)
    assert ("left out" not in said(text, load=ONE_HOUR, **tables)) == whole


def test_what_the_costs_table_cannot_give_a_farm_is_named():
    notes = said(windy(CHEAP), costs="unit,min_up_h\nG2,6", **GUST)
    assert "Left out of the costs table for wind and solar (min_up_h): G2" in notes


def test_dummies_of_one_price_do_not_hide_each_other():
    gens, shed = [(1, 0, 300), (1, 0, 5000), (2, 0, 5000)], "2 0 0 2 3000 0"
    case = imported(grid([0, 80], gens, [LINE], [CHEAP, shed, shed])).case
    assert list(case.units.inertia_s) == [4, 0, 0]


@pytest.mark.parametrize("fuel", ["Photovoltaik", "rooftopsolar", "Éolien", "windpower", "wave"])
def test_other_words_for_wind_and_solar_give_no_inertia(fuel):
    case = imported(f"{PAIR}mpc.genfuel = {{'coal'; '{fuel}'}};").case
    assert case.units.inertia_s.sum() == 4


def test_an_infinite_limit_is_none():
    gens, link = [(1, 0, "Inf"), (2, "-Inf", 0)], "mpc.dcline = [1 2 1 0 0 0 0 1 1 -Inf Inf];"
    text = grid([0, 80], gens, [(1, 2, 0.2, 5, 0, 0)], [CHEAP, DEAR], link)
    assert cost(text, load=ONE_HOUR) == pytest.approx(80 * 12)
    assert "sinks that draw without limit: G2" in said(text)


def test_a_dc_line_s_straight_points_are_its_price_and_a_loop_is_left_out():
    link = "mpc.dcline = [1 2 1 0 0 0 0 1 1 0 9];mpc.dclinecost = [1 0 0 2 0 0 10 50];"
    found = imported(grid([0, 80], [(1, 0, 300)], [LINE, (2, 2, 0.1, 0, 0, 0)], [CHEAP], link))
    assert found.case.table("links").energy_cost.item() == 5
    assert "Left out, as branches from a bus to itself: 2-2." in found.notes


def test_a_load_table_s_own_negative_load_is_not_fed_in_twice():
    text = grid([-30, 80], [(1, 0, 300)], [LINE], [CHEAP])
    assert cost(text, load="hour,1,2\n1,-20,80\n") == pytest.approx(60 * 12)


def test_a_costs_table_may_write_a_bus_as_a_float():
    assert imported(PAIR, costs="bus,id,cost\n2.0,1.0,7").case.units.energy_cost["G2"] == 7


@pytest.mark.parametrize(
    ("text", "tables", "cause"),
    [
        (PAIR, {"costs": "unit,cost\nMill,5\nForge,6\nKiln,7"}, "Nor do its other 2 rows fit"),
        (
            PAIR.replace("1 300 0;", "0 300 0;").replace("1 300 0", "1 300 310"),
            {},
            "minimum of 310",
        ),
    ],
)
def test_one_cause_gives_one_fault(text, tables, cause):
    with pytest.raises(CaseError, match=cause) as refused:
        imported(text, **tables)
    assert len(refused.value.faults) == 1

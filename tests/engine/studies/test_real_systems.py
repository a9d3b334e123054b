"""The review, the studies and the exports know trips, products, stores and links."""

import csv
import io
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from engine import solve
from engine.case import replace_tables
from engine.export.schedule_csv import schedule_csv
from engine.export.workbook import schedule_workbook
from engine.options import Options
from engine.review.findings import findings
from engine.review.flows import flow_intervals
from engine.review.inertia import inertia_balance
from engine.review.matching import review_of
from engine.review.tables import events_table, lines_table, security_cost
from engine.review.verdict import verdict
from engine.solvers.subproblems.fixed_schedule import redispatch
from engine.studies.compare.digest import digest
from engine.studies.marginal_values import MarginalValues, marginal_values_of
from engine.studies.next_day import hand_over
from engine.studies.replay import replay, replay_verdict
from engine.studies.stress.scenario_sets import ScenarioSource
from engine.studies.stress.tester import StressTester
from engine.system import System
from tests.support.edge_cases import EDGES, STORE, day
from tests.support.island import island, reviewed


@pytest.fixture(scope="module")
def review():
    return island()


def said(review):
    return "\n".join(finding.text for finding in findings(review.system, review.result))


def test_each_hour_names_the_event_that_binds_and_what_is_paid(review):
    table, cost = events_table(review), review.schedule.cost
    assert any(name.endswith("trips") for name in table["Binding event"])
    assert table["Against"].str.endswith("limit").all()
    assert security_cost(review).sum() == pytest.approx(cost.reserve + cost.virtual_inertia)
    held_mw = table.filter(like="Held").sum(axis=1).to_numpy()
    assert held_mw == pytest.approx(review.mean(review.schedule.frequency.reserve_mw))


def test_the_inertia_that_a_trip_needs_includes_its_own():
    cheap = {"p_min_mw": 20, "must_run": True}
    case = day([20], cheap, {"inertia_s": 10}, {"secure_trips": True, "delivery_s": 1})
    tripping = reviewed(case)
    assert inertia_balance(tripping.system, tripping.schedule).required_mws == pytest.approx([1500])
    assert (tripping.events.binding[0].name, tripping.events.binding[0].loss_mw) == (
        "Cheap trips",
        20,
    )


def test_links_are_among_the_flows_with_their_hourly_limits(review):
    flows = flow_intervals(review.case, review.system, review.schedule)
    link = next(flow for flow in flows if flow.lines == ["Import"])
    assert (link.kind, link.source, link.sink) == ("link", "neighbour", "B6")
    assert link.limits_mw[1].tolist() == review.system.links.most_mw[:, 0].tolist()
    assert np.ptp(link.limits_mw[1]) > 0


def test_an_outage_that_overloads_is_an_alarm_that_names_both_lines():
    overloading = reviewed(EDGES["an outage that overloads"][0]())
    assert "with overload after an outage" in verdict(overloading.system, overloading.result).text
    assert "one without two (10 MW over 40)" in said(overloading)
    row = lines_table(overloading, 1).iloc[0]
    assert [*row[["Line", "Worst outage", "State"]]] == ["one", "two", "Overloaded"]


def test_what_cannot_take_effect_or_could_not_be_done_is_said():
    assert "S, by up to" in said(reviewed(EDGES["a store burns a surplus"][0]()))
    assert "S gives no inertia" in said(
        reviewed(day([50], storage=[STORE | {"inertia_mws": 9000}]))
    )


def test_a_replay_takes_any_trip_and_a_product_that_fails(review):
    system, schedule, names = review.system, review.schedule, review.events.names
    worst = [
        replay(system, schedule, trip=n).schedule.frequency.nadir_hz for n in range(1, len(names))
    ]
    assert np.max(worst, axis=0) == pytest.approx(schedule.trips.nadir_hz)
    failed = replay(system, schedule, failed="Fast")
    assert (failed.schedule.trips.nadir_hz > schedule.trips.nadir_hz).all()
    assert replay_verdict(failed).level == "alarm"
    plain = island(secure_trips=False)
    largest = replay(plain.system, plain.schedule, trip=plain.events.possible[1])
    assert replay_verdict(largest).text.startswith("Not secure")


def test_a_comparison_draws_the_worst_of_all_events(review):
    found = digest(review.system, review.result)
    secure = found.security
    assert secure.worst_response.nadir_hz() == pytest.approx(secure.margins[1].by_hour)
    assert list(found.holding_mw) == ["primary", "Fast", "Demand"]


def test_prices_match_finite_differences():
    review, step = island(confidence=1), 0.1
    case, schedule = review.case, review.schedule
    worth = MarginalValues.from_dict(marginal_values_of(review).to_dict())

    def cost(**tables):
        system = System(replace_tables(case, **tables))
        return system.probability @ redispatch(system, schedule, Options(threads=1)).cost

    products, base = case.table("products"), cost()
    products.loc["Fast", ["market_mw", "market_cost"]] = step, 0
    saved = (base - cost(products=products)) / step
    assert saved == pytest.approx(worth.products["Fast"].expected.sum(), rel=0.03)
    plant = {"plant": ["Flywheel"], "bus": "B1", "inertia_mws": 10}
    output = {"hour": range(1, 6), "Flywheel": 1e-6}
    saved = base - cost(renewables=pd.DataFrame(plant), renewable_output=pd.DataFrame(output))
    assert saved * 100 == pytest.approx(worth.inertia.expected.sum(), rel=0.03)


@pytest.mark.parametrize("products", [[], [{"product": "Quick", "delivery_s": 1}]])
def test_the_value_of_a_smaller_loss_matches_finite_differences(products):
    def solved(loss_mw):
        offer = {"reserve_cost": 3, "inertia_s": 20, "must_run": True}
        tables = {"products": products} if products else {}
        return reviewed(day([50], offer, offer, {"disturbance_mw": loss_mw}, **tables), gap=1e-7)

    slope = (solved(30.1).schedule.cost.total - solved(29.9).schedule.cost.total) / 0.2
    assert marginal_values_of(solved(30)).loss.expected == pytest.approx([slope], rel=0.01)


def test_a_stress_test_dispatches_the_stores_and_secures_the_trips(review):
    tested = StressTester(ScenarioSource(40, 1), Options(threads=1)).test(
        review.case, review.result
    )
    assert 0.5 < tested.assessment.secure.value <= 1
    assert tested.assessment.undispatched == 0
    again = redispatch(review.system, review.schedule, Options(threads=1))
    _, trips = review.system.frequency(
        review.system.decisions(review.schedule.status), again.dispatch
    )
    assert trips.nadir_hz.max() <= 1


def test_the_next_day_starts_from_the_stores_levels():
    first = reviewed(day([150, 50], storage=[STORE | {"energy_cost": 1}]))
    level_mwh = first.schedule.dispatch.level_mwh
    fuller = replace(
        first.schedule.dispatch,
        series=dict(first.schedule.dispatch.series, level_mwh=level_mwh + 7),
    )
    result = replace(first.result, schedule=replace(first.schedule, dispatch=fuller))
    version = hand_over(replace(first, result=result))
    assert [*version.case.table("storage").loc["S", ["initial_mwh", "final_mwh"]]] == [57, 50]
    assert "The stores start where they ended: S at 57 MWh." in version.consequences


def test_the_exports_list_stores_links_and_products(review):
    assert review_of(review.case, review.result)
    rows = list(csv.DictReader(io.StringIO(schedule_csv(review).decode("utf-8-sig"))))
    assert {row["kind"] for row in rows} == {"unit", "farm", "store", "link"}
    fast_mw = sum(float(row["mean_Fast_mw"]) for row in rows)
    assert fast_mw == pytest.approx(
        review.mean(review.schedule.dispatch.holding_mw["Fast"]).sum(), abs=0.05
    )
    book = openpyxl.load_workbook(io.BytesIO(schedule_workbook(review)))
    sheets = {
        "Storage inertia",
        "Mean store levels (MWh)",
        "Mean response held (MW)",
        "Binding events",
    }
    assert sheets <= set(book.sheetnames)
    assert "Worst outage" in [cell.value for cell in book["Lines (at their fullest)"][1]]


MUST = {"p_min_mw": 60, "must_run": True}
TRIPS = {"secure_trips": True, "delivery_s": 1}


@pytest.mark.parametrize(
    ("case", "cause", "remedy"),
    [
        (
            lambda: day([60], MUST, settings=TRIPS),
            "if Cheap trips, it loses 60 MW or more; with all else that can run and respond",
            "Stop securing the trips",
        ),
        (
            lambda: day([50], settings={"inertia_floor_mws": 1200}),
            "the inertia floor is 1.2 GW·s; 1 GW·s can run",
            "Lower the inertia floor to 1000 MW·s",
        ),
        (
            lambda: day(
                [50],
                {"group": "All"},
                {"group": "All"},
                groups=[{"group": "All", "min_running": 2}],
                unit_status=[{"unit": "Dear", "hour": 1, "on": 0}],
            ),
            "group All must run 2 of its units; 1 of its units can run",
            None,
        ),
        (
            lambda: day([50], storage=[STORE | {"final_mwh": 95}]),
            "S must end at 95 MWh; charging all day, it reaches 90 MWh",
            None,
        ),
        (
            lambda: day(
                [50],
                settings={"snsp_limit": 0.5},
                links=[{"link": "L", "max_mw": 40, "min_mw": 30}],
            ),
            "No schedule keeps the non-synchronous limit of 50%. Without that, one exists.",
            "Raise the non-synchronous limit to 60%",
        ),
        (
            # Only Dear can give the floor's last 500 MW·s, and then its own trip is too large.
            lambda: day([60], dear={"p_min_mw": 60}, settings=TRIPS | {"inertia_floor_mws": 1000}),
            "No schedule secures the trip of Dear.",
            "Stop securing the trips",
        ),
        (
            lambda: EDGES["an outage that overloads"][0]().with_settings(
                overload_cost="forbidden", shed_cost="forbidden"
            ),
            "sheds 10 MW|one without two",
            "Stop securing line outages",
        ),
    ],
)
def test_the_diagnosis_names_the_trip_or_the_rule(case, cause, remedy):
    diagnosis = solve(case(), threads=1, remedies=bool(remedy)).diagnosis
    assert any(part in each.text for each in diagnosis.causes for part in cause.split("|"))
    assert not remedy or remedy in [each.text for each in diagnosis.remedies]

"""A run of several synchronous areas has no figure that pools them."""

import csv
import io
import json

import pytest
from openpyxl import load_workbook

from engine import solve
from engine.case import CaseError, replace_tables
from engine.export.workbook import schedule_workbook
from engine.review.areas import SeveralAreasError, withheld
from engine.review.events import event_figures
from engine.review.findings import findings
from engine.review.fresh_share import fresh_share
from engine.review.inertia import inertia_balance, inertia_by_area
from engine.review.margins import margins, opening_hour, secure_probability, tightest_hour
from engine.review.trip_cover import trip_cover
from engine.review.verdict import verdict
from engine.studies.compare.digest import digest
from engine.studies.replay import replay
from engine.studies.sweep.plans import Plan
from engine.studies.sweep.points import SweepPoint, to_csv, to_json
from engine.system import System
from tests.support.cases import small
from tests.support.two_areas import ISLE, solved, two_areas

POOLED = (
    margins,
    tightest_hour,
    secure_probability,
    event_figures,
    inertia_balance,
    trip_cover,
    fresh_share,
    replay,
)


@pytest.mark.parametrize("figure", POOLED)
def test_a_pooled_figure_cannot_be_had(figure):
    with pytest.raises(SeveralAreasError, match=r"2 synchronous areas \(Main, Isle"):
        figure(solved().system, solved().schedule)


def test_areas_that_lines_join_have_one_frequency():
    assert withheld(System(small())) is None


def test_each_area_has_its_own_inertia():
    found = inertia_by_area(solved().system, solved().schedule)
    assert {name: mws.tolist() for name, mws in found.items()} == {
        "Main": [300 * 6 + 200 * 5] * 3,
        ISLE: [100 * 3 + 70] * 3,
    }


def test_the_hour_of_peak_load_is_shown_first():
    assert opening_hour(solved().system, solved().schedule) == 2


@pytest.mark.parametrize(
    ("settings", "rules"),
    [
        ({}, []),
        ({"inertia_floor_mws": 1000}, ["The inertia floor"]),
        ({"snsp_limit": 0.9}, ["The non-synchronous limit"]),
        ({"base_reserve_fraction": 0.05}, ["The base reserve"]),
    ],
)
def test_a_rule_that_pools_the_areas_is_named(settings, rules):
    review = solved(**settings)
    parts = (each.text.partition(" is kept by") for each in findings(review.system, review.result))
    assert [rule for rule, kept, _ in parts if kept] == rules


def short_of_power(loads, **settings):
    """The verdict and the findings, with these loads in hour 2."""
    case = two_areas(**settings)
    load = case.table("load").copy()
    load.loc[2, [*loads]] = [*loads.values()]
    case = replace_tables(case, load=load)
    system, result = System(case), solve(case, threads=1)
    return verdict(system, result), " ".join(each.text for each in findings(system, result))


@pytest.mark.parametrize(
    ("loads", "area", "short_mw"),
    [
        ({ISLE: 200}, ISLE, 200 - (100 + 10 + 10 + 30)),  # diesel, hydro, the least wind, the cable
        ({"Main": 550, ISLE: 50}, "Main", 550 - (300 + 200 + 30)),
    ],
)
def test_an_area_that_is_short_is_named_and_not_told_as_a_line_overload(loads, area, short_mw):
    answer, said = short_of_power(loads)
    assert answer.level == "alarm"
    assert answer.claim.startswith("Not secured")
    assert answer.claim.endswith("and with an area out of balance")
    assert f"Power is lacking in {area}," in answer.text
    assert f"in hour 2: up to {short_mw} MW" in answer.text
    assert "counts it as an overload" in answer.text
    assert "No load is shed" not in answer.text
    assert "verloaded" not in said


def test_shedding_does_not_hide_an_area_that_is_still_short():
    answer, _ = short_of_power({"Main": 490, ISLE: 200})
    assert "65 MWh of load shedding is expected, spread over all the areas" in answer.text
    assert f"Power is lacking in {ISLE}," in answer.text


def test_the_workbook_leaves_them_out_and_says_why():
    book = load_workbook(io.BytesIO(schedule_workbook(solved())))
    assert dict(book["Summary"].values)["Left out"] == withheld(solved().system)
    assert [row[0] for row in book["Lines (at their fullest)"].values] == ["Line", "L"]
    assert "Binding events" not in book.sheetnames
    for sheet in ("Hours", "Scenarios (day's largest)"):
        headings = next(book[sheet].values)
        assert "Shed (MW)" in headings
        assert not [h for h in headings if "Hz" in h or "GW·s" in h or h in {"State", "Loss (MW)"}]


def test_a_sweep_is_refused_once():
    with pytest.raises(CaseError, match="2 synchronous areas") as refusal:
        Plan("confidence", "off, 0.9, 0.95, 1").cases(two_areas())
    assert len(refusal.value.faults) == 1


def test_a_point_without_the_limits_has_only_its_cost():
    system, result = solved().system, solved().result
    points = [SweepPoint("confidence", system.settings, result.status, digest(system, result))]
    (row,), (entry,) = (
        csv.DictReader(io.StringIO(to_csv(points))),
        json.loads(to_json(points))["points"],
    )
    assert float(row["cost"]) == result.cost.total
    assert {row[key] for key in ("secure_probability", "rocof_hz_s", "nadir_hz", "qss_hz")} == {""}
    assert entry["inertia_mws"] == entry["virtual_inertia_mws"] == entry["binding_event"] == []

import numpy as np
import pytest

from engine.case import Settings
from engine.review.findings import findings
from engine.review.inertia import inertia_balance
from engine.review.margins import margins, secure_probability, tightest_hour
from engine.review.verdict import verdict
from engine.review.wording import hour_spans

NO_TRIP = {
    "units": "unit,bus,p_max_mw,inertia_s,energy_cost,reserve_max_mw,reserve_cost,must_run,can_trip"
    "\nG,n,1000,10,10,500,1,1,false"
}


def texts(system, result, level):
    return [finding.text for finding in findings(system, result) if finding.level == level]


def test_margins_set_the_waived_scenario_apart(solved):
    _, system, result = solved()
    rocof, _, qss = margins(system, result.schedule)

    assert rocof.by_hour == pytest.approx([0.125, 0.25])
    assert (rocof.hour, rocof.holds, rocof.binds) == (2, True, False)
    assert rocof.worst_waived == pytest.approx(0.75)
    assert qss.binds
    assert secure_probability(system, result.schedule) == pytest.approx(0.9)


def test_of_two_hours_on_a_limit_the_tightest_is_nearer_the_next_one(solved):
    _, system, result = solved()
    assert margins(system, result.schedule)[2].by_hour == pytest.approx([0.5, 0.5])
    assert tightest_hour(system, result.schedule) == 2


def test_a_day_names_its_cost_and_what_was_waived(solved):
    _, system, result = solved(NO_TRIP)
    answer = verdict(system, result)

    assert answer.headline == (
        f"Secure in its own scenarios. Expected cost {result.cost.total:,.0f}. "
        "Hour 2 is the tightest."
    )
    assert [fact.text for fact in answer.facts] == [
        "The limits hold in 1 of 2 scenarios (90% probability).",
        "The scenarios are too few to test it on fresh wind.",
        "No load is shed.",
    ]
    (waived,) = texts(system, result, "caution")
    assert "1 of 2 scenarios waived (gale)" in waived
    assert "a drop past load shedding" in waived
    assert waived.endswith("could deliver would leave RoCoF 0.750 Hz/s.")


def test_the_trip_of_the_only_unit_is_named_though_trips_are_not_secured(solved):
    _, system, result = solved()
    answer = verdict(system, result)
    assert (answer.level, answer.claim) == ("alarm", "Not secure against a trip")
    assert "The largest trip, G at 300 MW, is not covered: it reaches load shedding." in answer.text


def test_only_a_day_with_every_fact_in_order_is_secure(solved):
    _, system, result = solved(NO_TRIP, disturbance_fraction=0, disturbance_mw=100, confidence=1)
    answer = verdict(system, result)
    assert (answer.level, answer.claim) == ("normal", "Secure")
    assert answer.facts[0].text == "The limits hold in 2 of 2 scenarios."


@pytest.mark.parametrize(
    ("settings", "claim"),
    [
        ({"disturbance_fraction": 0}, "Not secured: the loss is 0 MW"),
        (
            {"disturbance_fraction": 0.001, "frequency_security": False},
            "Not secured: the frequency limits are off",
        ),
    ],
)
def test_with_no_loss_or_no_limits_nothing_is_called_secure(solved, settings, claim):
    answer = verdict(*solved(NO_TRIP, **settings)[1:])
    assert (answer.level, answer.claim) == ("caution", claim)


def test_limits_that_were_not_enforced_are_still_judged(solved):
    _, system, result = solved(NO_TRIP, frequency_security=False, damping_per_hz=0)
    answer = verdict(system, result)
    assert (answer.level, answer.facts[0].level) == ("alarm", "alarm")
    assert answer.facts[0].text.startswith("The limits hold in 0 of 2 scenarios")
    nadir, _ = texts(system, result, "alarm")
    assert nadir.endswith("in hours 1–2; at worst it is past load shedding.")
    assert texts(system, result, "caution") == [
        "RoCoF exceeds its limit of 0.5 Hz/s in hour 2; at worst it is 0.750 Hz/s."
    ]


def test_likely_shedding_is_an_alarm(solved):
    tables = NO_TRIP | {"load": "hour,total\n1,400\n2,700"}
    _, system, result = solved(tables, overload_cost="forbidden")
    answer = verdict(system, result)
    assert answer.level == "alarm"
    assert answer.claim.endswith("with load shedding")
    assert answer.facts[-1].text == "100 MWh of load shedding is expected."
    assert texts(system, result, "alarm") == [
        "Load is shed in 2 of 2 scenarios, in hour 2: up to 100 MW, and 100 MWh expected."
    ]


def test_a_little_unlikely_shedding_is_a_caution_and_a_full_line_a_finding(solved):
    load = "scenario,hour,total\ncalm,1,400\ncalm,2,500\ngale,1,601\ngale,2,500"
    _, system, result = solved(NO_TRIP | {"load": load}, overload_cost="forbidden")
    answer = verdict(system, result)
    assert (answer.level, answer.facts[-1].level) == ("caution", "caution")
    assert "At its limit in some scenario: B (1 hour)." in texts(system, result, "normal")


def test_overload_reaches_the_verdict(solved):
    _, system, result = solved({"load": "hour,total\n1,400\n2,700"})
    assert "with line overload" in verdict(system, result).text
    assert "up to 50 MW" in texts(system, result, "alarm")[0]


def test_no_schedule_is_an_alarm(solved):
    _, system, result = solved(confidence=1)
    answer = verdict(system, result)
    assert (answer.level, answer.text) == ("alarm", "No schedule exists for these settings.")


def test_the_inertia_required_leaves_out_the_waived_scenario(solved):
    _, system, result = solved()
    balance = inertia_balance(system, result.schedule)
    assert balance.by_source["Thermal"] == pytest.approx([10_000, 10_000])
    assert balance.required_mws == pytest.approx([2_500, 5_000])
    assert balance.required_by_all_mws == pytest.approx([2_500, 15_000])


def test_hours_read_as_spans():
    marked = np.array([1, 1, 1, 0, 1, 0], dtype=bool)
    assert hour_spans(marked, Settings()) == "hours 1–3, 5"
    assert hour_spans(marked[3:], Settings(step_minutes=15)) == "step 2"

import numpy as np
import pytest

from engine.case import Settings
from engine.review.findings import findings
from engine.review.inertia import inertia_balance
from engine.review.margins import margins, secure_probability, tightest_hour
from engine.review.verdict import verdict
from engine.review.wording import hour_spans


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


def test_a_secure_day_names_its_cost_and_what_was_waived(solved):
    _, system, result = solved()
    answer = verdict(system, result)

    assert answer.level == "normal"
    assert answer.text == (
        f"Secure with 90% probability. Expected cost {result.cost.total:,.0f}. "
        "Hour 2 is the tightest."
    )
    (waived,) = texts(system, result, "caution")
    assert "1 of 2 scenarios waived (gale)" in waived
    assert "RoCoF 0.750 Hz/s" in waived


def test_limits_that_were_not_enforced_are_still_judged(solved):
    _, system, result = solved(frequency_security=False, damping_per_hz=0)
    assert verdict(system, result).text.startswith("Not secure: the limits hold with 0%")
    rocof, nadir, _ = texts(system, result, "alarm")
    assert rocof == "RoCoF exceeds its limit of 0.5 Hz/s in hour 2; at worst it is 0.750 Hz/s."
    assert nadir.endswith("in hours 1–2; at worst it is without bound.")


def test_shedding_reaches_the_verdict(solved):
    _, system, result = solved({"load": "hour,total\n1,400\n2,700"}, overload_cost="forbidden")
    answer = verdict(system, result)
    assert answer.level == "alarm"
    assert "but with load shedding" in answer.text
    assert texts(system, result, "alarm") == [
        "Load is shed in 2 of 2 scenarios, in hour 2: up to 100 MW, and 100 MWh expected."
    ]


def test_overload_reaches_the_verdict(solved):
    _, system, result = solved({"load": "hour,total\n1,400\n2,700"})
    assert "but with line overload" in verdict(system, result).text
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

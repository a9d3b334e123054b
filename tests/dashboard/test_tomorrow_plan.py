"""What the Tomorrow page makes of its form, without a browser."""

import base64

import pytest

from dashboard.pages.tomorrow.plan import NUMBERS, Form
from dashboard.services import Services
from engine.case import CaseError
from engine.case.assumptions import assumptions_of
from engine.importers.user_files.kinds import KINDS
from engine.options import Options
from engine.runs import days
from engine.runs.worker import work
from tests.support.forecasts import UNIT_LIST, history_file, load_file, wind_file


def form(services, origin=None, files=None, **values):
    def url(text):
        return "data:text/csv;base64," + base64.b64encode(text.encode()).decode()

    texts = {
        "load": load_file("2026-03-03", 4),
        "wind": wind_file("2026-03-04", 2),
        **(files or {}),
    }
    usual = {
        "origin": {"run_id": None, "case_id": None, **(origin or {})},
        "task": "day",
        "preset": "same",
        "after": "approved",
        "date": "2026-03-05",
        "typed": {name: field.default for name, field in NUMBERS.items()} | {"count": "2"},
        "files": dict.fromkeys(KINDS)
        | {kind: {"name": f"{kind}.csv", "content": url(text)} for kind, text in texts.items()},
        "sheets": dict.fromkeys(KINDS),
        "picks": [],
        "pickers": [],
    }
    return Form(services, usual | values)


@pytest.fixture(scope="module")
def yesterday(tmp_path_factory):
    """A new system's first day, solved with another loss than its own, and approved."""
    services = Services(tmp_path_factory.mktemp("data"))
    first = form(services, files={"units": UNIT_LIST}, system="new", date="2026-03-04").plan()
    system_id = days.add_day(services.cases, first.version.case, None)
    case = first.version.case.with_settings(disturbance_fraction=0.1, guarantee=False)
    work(run := services.runs.create(case, Options(gap=0.05), case_id=system_id), 1)
    run.approve("Ada")
    return services, system_id, run


def test_the_date_is_the_one_after_the_approved_run_unless_another_was_typed(yesterday):
    services, system_id, _ = yesterday
    likely = {
        typed: str(form(services, system=system_id, date=typed).likely_date())
        for typed in (None, "2026-03-03", "2026-03-04")
    }
    assert likely == {None: "2026-03-05", "2026-03-03": "2026-03-05", "2026-03-04": "2026-03-04"}


def test_the_settings_follow_the_approved_run_or_what_is_in_hand(yesterday):
    services, system_id, run = yesterday
    plan = form(services, system=system_id).plan()
    settings = plan.version.case.settings
    assert (settings.disturbance_fraction, settings.guarantee, plan.options.gap) == (
        0.1,
        True,
        0.05,
    )
    in_hand = {"run_id": run.id, "typed": '{"confidence": "0.8"}'}
    for task in ("day", "again"):
        case = (
            form(services, in_hand, system=system_id, task=task, **{"from": "9"})
            .plan()
            .version.case
        )
        assert (case.settings.disturbance_fraction, case.settings.confidence) == (0.1, 0.8)
    day_id = days.add_day(services.cases, plan.version.case, system_id)
    edited_rest = services.cases.add(case.with_settings(name=f"{case.name}; x"), parent_id=day_id)
    assert {days.system_of(services.cases, each) for each in (day_id, edited_rest)} == {system_id}
    assert days.systems(services.cases).keys() & {day_id, system_id} == {system_id}


def test_another_system_takes_neither_the_state_nor_the_settings(yesterday):
    services, _, run = yesterday
    case = form(services, {"run_id": run.id}, system="teaching").plan().version.case
    assert case.settings.disturbance_fraction != 0.1
    assert assumptions_of(case)["initial state"].startswith("No approved run")
    with pytest.raises(CaseError, match="has none of the run's units"):
        form(services, system="teaching", after=run.id).plan()


def test_past_wind_makes_a_new_version_of_the_system_and_a_preset_applies(yesterday):
    services, system_id, _ = yesterday
    files = {"history": history_file("2026-02-01", 3, 5)}
    plan = form(services, files=files, system=system_id, preset="ercot").plan()
    assert len(plan.system.table("wind_history")) == 72
    assert plan.version.case.settings.nominal_hz == 60
    assert "forecast errors" not in assumptions_of(plan.version.case)

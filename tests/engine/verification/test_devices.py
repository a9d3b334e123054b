"""Each kind of device brings its own check, and none can slip past without one."""

import json
from pathlib import Path

import pytest

from engine import solve
from engine.case import DEVICE_TABLES, read_case
from engine.result_file import to_json
from engine.verification import checks, verify
from engine.verification.devices import device_checks
from engine.verification.devices.renewables import PlantCheck
from engine.verification.topics import Topic
from tests.support.edge_cases import day

V1 = Path(__file__).parents[2] / "fixtures" / "v1"
CASE = read_case(V1 / "case")


@pytest.fixture
def content():
    return json.loads((V1 / "result.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def units_alone():
    """A case with no other device, and a result that has no entry for any."""
    case = day([50], {})
    content = json.loads(to_json(solve(case, threads=1)))
    del content["virtual_inertia"]
    kept = ("output_mw", "reserve_mw", "shed_mw", "surplus_mw", "overload_mw")
    content["dispatch"] = {s: {key: d[key] for key in kept} for s, d in content["dispatch"].items()}
    return case, content


@pytest.fixture
def check_plants_with(monkeypatch):
    def use(**kind):
        kinds = {table: kind for table, kind in device_checks().items() if table != "renewables"}
        monkeypatch.setattr(checks, "device_checks", lambda: kinds | kind)

    return use


def test_every_device_table_has_its_check():
    assert list(device_checks()) == list(DEVICE_TABLES)


def test_a_result_needs_no_entries_for_devices_that_the_case_has_none_of(units_alone):
    assert verify(*units_alone).passed


def test_devices_with_no_check_fail_the_result(check_plants_with, content, units_alone):
    check_plants_with()
    outcome = verify(CASE, content)
    assert outcome.headline.startswith("Do not use this schedule")
    assert [*outcome.violations()] == [
        "Devices: this release has no check for the renewables table"
    ]
    assert verify(*units_alone).passed


@pytest.mark.parametrize("part", ["dispatch", "frequency"])
def test_a_series_that_nothing_claims_is_not_checked(content, part):
    content[part]["gale"] |= {"pumped_mw": {"Lake": [1, 1, 1, 1]}, "of_no_member_mw": {}}
    last = verify(CASE, content).checks[-1]
    assert last.state == "Not checked"
    assert last.details == [f"This release has no check for {part}.pumped_mw."]


def test_a_device_may_draw_power_and_have_a_topic_of_its_own(
    check_plants_with, content, units_alone
):
    class Pumping(PlantCheck):
        series = ("renewable_mw", "pumped_mw")

        def rules(self):
            yield Topic("Pumps", "None runs."), self.hold({"pumps {}": self.dispatch["pumped_mw"]})

        def injections(self):
            yield from super().injections()
            yield "bus", -self.dispatch["pumped_mw"]

    check_plants_with(renewables=Pumping)
    for dispatch in content["dispatch"].values():
        dispatch["pumped_mw"] = {"Weir": [500, 0, 0, 0]}
        dispatch["renewable_mw"]["Weir"][0] += 500
    assert [check.name for check in verify(CASE, content).failed] == ["Pumps"]
    assert "Pumps" not in [check.name for check in verify(*units_alone).checks]

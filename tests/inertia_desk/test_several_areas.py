"""The commands print no figure that pools synchronous areas, and say why."""

import json
import re

import pytest

from inertia_desk import read_case, to_json, write_case
from tests.support.two_areas import solved


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_case(solved().case, tmp_path / "two")
    (tmp_path / "result.json").write_text(to_json(solved().result))


@pytest.mark.parametrize(
    "command", ["solve two", "worth two result.json", "sweep two --vary confidence=off"]
)
def test_a_summary_has_no_frequency_or_inertia(run, command):
    status, said, _ = run(*command.split())
    assert status == 0
    assert "synchronous areas" in said
    assert re.search("[Kk]eep (one|that area)", said)
    assert not [word for word in ("Hz", "W·s", "kWh", "Limits hold", "tightest") if word in said]


def test_no_farm_has_a_draw_on_its_storage(run):
    assert json.loads(run("worth", "two", "result.json", "--json", "-")[1])["storage"] == []


def test_an_area_is_kept_with_its_limits_on_whatever_had_them_off(run):
    assert not read_case("two").settings.frequency_security
    status, said, _ = run("import", "two", "--area", "Main", "--out", "one")
    assert (status, read_case("one").settings.frequency_security) == (0, True)
    assert "The frequency limits are now on." in said

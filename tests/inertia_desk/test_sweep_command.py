import csv
import json
from itertools import pairwise

import pytest

from engine import api
from engine.studies.sweep.plans import PRESETS
from inertia_desk.commands import sweep


@pytest.fixture
def run(run, tiny):
    return lambda *words: run("sweep", tiny, "--threads", 1, *words)


def test_the_command_offers_every_preset():
    assert tuple(PRESETS) == sweep.PRESETS


def test_table_two_shows_security_bought_at_a_rising_cost(run, tmp_path, monkeypatch):
    parents, results, solve = [], [], api.solve

    def watched(case, **options):
        parents.append(options["parent"])
        results.append(solve(case, **options))
        return results[-1]

    monkeypatch.setattr(api, "solve", watched)
    file = tmp_path / "points.csv"
    status, out, _ = run("--preset", "table2", "--gap", 1e-4, "--csv", file)
    rows = list(csv.DictReader(file.read_text().splitlines()))
    assert status == 0
    assert parents == [None, *results[:-1]]
    assert [row["confidence"] for row in rows] == ["", "0.8", "0.9", "1.0"]
    assert [float(row["cost"]) for row in rows] == [result.cost.total for result in results]
    assert all(float(a["lower_bound"]) <= float(b["cost"]) for a, b in pairwise(rows))
    assert float(rows[0]["secure_probability"]) < float(rows[-1]["secure_probability"])
    assert f"{results[-1].cost.total:,.0f}" in out
    assert " over" in out


def test_an_infeasible_point_is_shown_beside_the_others(run):
    status, out, _ = run("--vary", "disturbance_mw=0,1e6", "--json", "-")
    possible, impossible = json.loads(out)["points"]
    assert status == 0
    assert (possible["status"], len(possible["units_running"])) == ("optimal", 2)
    assert (impossible["status"], impossible["cost"]) == ("infeasible", None)
    status, out, _ = run("--vary", "disturbance_mw=1e6")
    assert status == 3
    assert "no schedule exists" in out


@pytest.mark.parametrize(
    ("preset", "heading", "rows"),
    [("fig5", "Units running", 2), ("fig6", "Virtual inertia (", 2), ("fig8", "Frequency (", 21)],
)
def test_a_figure_is_printed_as_a_table(run, preset, heading, rows):
    status, out, _ = run("--preset", preset, "--set", "scenarios=2")
    block = out.rstrip().split("\n\n")[-1].splitlines()
    assert status == 0
    assert block[0].startswith(heading)
    assert len(block) == 2 + rows


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--vary", "confidence=0.9,2"], "Confidence (λ)"),
        (["--vary", "name=a"], "cannot be swept"),
        (["--preset", "fig5", "--gap", "2"], "gap is 2"),
        (["--preset", "fig5", "--csv", "no/such/folder.csv"], "cannot write"),
        (["--preset", "fig5", "--csv", "-", "--json", "-"], "already uses -"),
    ],
)
def test_bad_input_is_refused_before_any_solve(run, words, cause):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert err.startswith("error: ")
    assert cause in err

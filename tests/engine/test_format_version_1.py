"""What format version 1 stored opens in every release. Never regenerate these fixtures."""

import json
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from engine import CaseError, read_case, solve
from engine.result_file import from_json, to_json
from engine.runs import CaseLibrary, RunError, RunStore
from engine.runs.prices import ask_for_prices
from engine.runs.stress import StressTest
from engine.runs.verification import store_verification
from engine.verification import ResultError, verify

V1 = Path(__file__).parents[1] / "fixtures" / "v1"
TABLES = sorted(path.stem for path in (V1 / "case").glob("*.csv") if path.stem != "settings")
COST = pytest.approx(30805.42, abs=0.01)
UPGRADE = "upgrade Inertia Desk"


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(V1, tmp_path / "v1")


def runs(copy):
    _tuned, interrupted, finished = RunStore(copy / "data" / "runs").list()
    return finished, interrupted


def rewrite(file, change):
    content = json.loads(file.read_text(encoding="utf-8"))
    change(content)
    file.write_text(json.dumps(content), encoding="utf-8")


def newer(content):
    content["format_version"] = 99


def assert_whole(case, confidence=0.85):
    """Every cell of the CSV files is in the case."""
    for name in TABLES:
        written = pd.read_csv(V1 / "case" / f"{name}.csv")
        read = getattr(case, name).reset_index()
        if name == "hours":
            read = read[read["hour"].isin(written["hour"])].reset_index()
        read = read[written.columns].iloc[: len(written)].where(written.notna())
        pd.testing.assert_frame_equal(read, written, check_dtype=False, check_names=False)
    settings = case.settings
    assert (settings.name, settings.confidence, settings.delivery_s) == ("Harbour", confidence, 4)


@pytest.mark.parametrize("name", ["case", "case.zip", "case.xlsx"])
def test_a_case_opens_whole(name):
    assert_whole(read_case(V1 / name))


def test_a_case_still_means_the_same():
    assert solve(read_case(V1 / "case"), gap=0, threads=1).cost.total == COST


@pytest.mark.parametrize("name", ["result.json", "infeasible.json"])
def test_a_result_opens_whole(name):
    text = (V1 / name).read_text(encoding="utf-8")
    stored, again = json.loads(text), json.loads(to_json(from_json(text)))
    assert stored.pop("settings").items() <= again["settings"].items()
    del stored["format_version"], stored["warm_start"]
    assert {key: again[key] for key in stored} == stored


def test_a_library_case_opens_whole():
    library = CaseLibrary(V1 / "data" / "cases")
    (stored,) = library.list()
    assert stored.name == "Harbour"
    assert_whole(library.open(stored.id))


def test_runs_open_whole(copy):
    finished, interrupted = runs(copy)
    assert (finished.name, finished.note) == ("Monday", "Handed over at six.")
    for run, phase, confidence in ((finished, "finished", 0.85), (interrupted, "interrupted", 0.8)):
        assert run.state().phase == phase
        assert_whole(run.case(), confidence)
        assert run.result().cost.total == run.summary().cost == COST
        assert run.progress()
        assert store_verification(run).passed
        assert (run.folder / "verification.json").exists()


def test_prices_open_whole(copy):
    run, _ = runs(copy)
    prices = ask_for_prices(RunStore(run.folder.parent).queue, run)
    assert prices.to_dict() == json.loads((run.folder / "worth.json").read_bytes())


def test_stress_tests_open_whole(copy):
    store, (run, _) = RunStore(copy / "data" / "runs"), runs(copy)
    stopped, tuning, test = StressTest.of_run(store.folder, run.id)
    assert [(t.count, t.seed, t.tune) for t in (test, tuning)] == [(40, 3, False), (40, 3, True)]
    assert test.source().upload == ("last_year.csv", (test.folder / "wind").read_bytes())
    for each in (test, tuning):
        stored = json.loads((each.folder / "end.json").read_bytes())["outcome"]
        assert (each.state().phase, each.status().outcome.to_dict()) == ("finished", stored)
    assert test.status().outcome.assessment.secure.value == 25 / 40
    assert [step.confidence for step in tuning.status().steps] == [0.85, 1]
    tuned = store.open(tuning.status().tuned_run_id)
    assert (tuned.parent_id, tuned.summary().status) == (run.id, "optimal")
    assert_whole(tuned.case(), confidence=1)
    assert store_verification(tuned).passed
    assert (stopped.state().phase, stopped.state().error) == ("stopped", "it was stopped")

    (stopped.folder / "end.json").unlink()  # as when its process was killed
    assert stopped.state().phase == "interrupted"
    assert store.queue.active() == []


def test_a_newer_stress_test_is_refused(copy):
    folder = copy / "data" / "runs"
    stopped, tuning, test = StressTest.stored(folder)
    rewrite(test.folder / "request.json", newer)
    with pytest.raises(RunError, match=UPGRADE):
        StressTest.open(test.folder)
    assert StressTest.stored(folder) == [stopped, tuning]
    rewrite(tuning.folder / "end.json", lambda content: newer(content["outcome"]))
    assert UPGRADE in tuning.status().state.error


def test_a_stored_check_does_not_outlive_its_result(copy):
    run, _ = runs(copy)
    rewrite(run.folder / "result.json", lambda content: content["cost"].update(total=1))
    assert "Cost" in [check.name for check in store_verification(run).failed]
    rewrite(run.folder / "result.json", lambda content: content.pop("dispatch"))
    outcome = store_verification(run)
    assert (outcome.passed, outcome.error) == (False, "the result has no entry 'dispatch'")


def test_a_newer_case_is_refused_in_each_form(copy):
    settings = copy / "case" / "settings.csv"
    settings.write_text(settings.read_text().replace("format_version,1", "format_version,99"))
    (stored,) = (copy / "data" / "cases").glob("*.zip")
    with zipfile.ZipFile(stored, "w") as archive:
        for file in (copy / "case").iterdir():
            archive.write(file, file.name)
    book = openpyxl.load_workbook(copy / "case.xlsx")
    next(row for row in book["settings"] if row[0].value == "format_version")[1].value = 99
    book.save(copy / "case.xlsx")
    for source in (copy / "case", stored, copy / "case.xlsx"):
        with pytest.raises(CaseError, match=UPGRADE):
            read_case(source)
    with pytest.raises(CaseError, match=UPGRADE):
        CaseLibrary(stored.parent).open(stored.stem)


def test_a_newer_result_is_refused(copy):
    run, _ = runs(copy)
    rewrite(file := run.folder / "result.json", newer)
    with pytest.raises(ValueError, match=UPGRADE):
        from_json(file.read_bytes())
    with pytest.raises(ResultError, match=UPGRADE):
        verify(run.case(), json.loads(file.read_bytes()))
    with pytest.raises(RunError, match=UPGRADE):
        run.result()


def test_a_newer_run_is_refused(copy):
    run, _ = runs(copy)
    rewrite(run.folder / "run.json", newer)
    with pytest.raises(RunError, match=UPGRADE):
        RunStore(run.folder.parent).open(run.id)

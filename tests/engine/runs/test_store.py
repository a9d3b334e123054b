import json
import os
from dataclasses import replace

import pytest

from engine.case import CaseError, case_bytes, read_case
from engine.options import Options
from engine.results.progress import Progress
from engine.runs import CaseLibrary, JobState, RunError, files
from engine.runs.process import ProcessId
from tests.support.jobs import harbour


@pytest.fixture
def case():
    return harbour()


@pytest.fixture
def run(store, case):
    return store.create(case, Options())


def test_a_run_keeps_its_case_settings_and_options(store, case):
    asked = case.with_settings(confidence=0.8, shed_cost="forbidden")
    created = store.create(asked, Options(gap=0.02, time_limit=5), case_id="teaching")

    run = store.open(created.id)

    assert run == created
    assert case_bytes(run.case(), "zip") == case_bytes(asked, "zip")
    assert run.state() == JobState("queued")
    assert (run.result(), run.result_revision(), run.progress()) == (None, None, [])
    assert {path.name for path in run.folder.iterdir()} == {"run.json", "case.zip", "state.json"}


@pytest.mark.parametrize("pattern", ["", "..", "../runs/{}", "{}/", "{}\n"])
def test_a_run_id_is_never_a_path(store, run, pattern):
    with pytest.raises(RunError, match="is not a run id"):
        store.open(pattern.format(run.id))


def test_a_missing_run_is_named(store):
    with pytest.raises(RunError, match="there is no run 20200101-000000-00000000"):
        store.open("20200101-000000-00000000")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(json.dumps({"format_version": 2}), "upgrade"), ("{", "run.json cannot be read")],
)
def test_a_run_that_cannot_be_read_says_why(store, run, content, cause):
    (run.folder / "run.json").write_text(content)
    with pytest.raises(RunError, match=cause):
        store.open(run.id)


def test_a_half_written_line_of_progress_is_passed_over(run):
    step = Progress(1, 0.5, "pricing", 10.0, None)
    run.save_progress(step)
    with (run.folder / "progress.jsonl").open("a") as log:
        log.write('{"round": 2, "sec')
    assert run.progress() == [step]


def test_another_process_with_the_workers_id_is_not_the_worker(run):
    this = ProcessId.of(os.getpid())
    run.save_worker(this)
    assert run.state().active
    run.save_worker(replace(this, started=this.started - 100))
    assert run.state().phase == "interrupted"


def test_a_start_that_never_led_to_a_worker_is_noticed(run):
    (run.folder / "started").touch()
    assert run.state().active
    os.utime(run.folder / "started", (0, 0))
    assert run.state().phase == "interrupted"


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def disk_full(_descriptor):
        raise OSError("no space left")

    path = tmp_path / "state.json"
    files.write_json(path, {"phase": "running"})
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="no space"):
        files.write_json(path, {"phase": "finished"})
    assert files.read_json(path) == {"phase": "running"}
    assert list(tmp_path.iterdir()) == [path]


def test_the_library_names_a_case_by_its_content(tmp_path, case):
    library = CaseLibrary(tmp_path)
    case_id = library.add(case)
    assert library.add(library.open(case_id)) == case_id
    assert library.add(case.with_settings(confidence=0.5)) != case_id
    assert library.open("teaching").name == read_case("teaching").name


def test_a_case_id_is_never_a_path(tmp_path, case):
    case_id = CaseLibrary(tmp_path).add(case)
    (tmp_path / "inner").mkdir()
    with pytest.raises(CaseError, match="neither a sample nor a stored case"):
        CaseLibrary(tmp_path / "inner").open(f"../{case_id}")


def test_the_library_lists_uploads_and_versions(tmp_path, case):
    library = CaseLibrary(tmp_path)
    upload = library.add(case.with_settings(name="Mine"))
    edited = case.with_settings(name="Mine", confidence=0.5)
    version = library.add(edited, parent_id=upload, note="bolder")
    library.add(edited, note="the same again")
    (tmp_path / f"{'0' * 32}.zip").write_text("damaged")

    assert [(c.id, c.parent_id) for c in library.list()] == [(upload, None), (version, upload)]
    assert list(library.labels().values())[-2:] == ["Upload 1: Mine", "Version 2: Mine (bolder)"]

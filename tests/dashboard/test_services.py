import json
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from plotly.io.json import to_json_plotly

from dashboard.pages import desk
from dashboard.pages.desk.opening import opening
from dashboard.services import Services
from engine import read_case
from engine.case import case_bytes, replace_tables
from engine.options import Options
from engine.runs import Run
from engine.runs.worker import work
from tests.support.cases import small


def test_a_slow_reading_is_shared_and_holds_up_no_other(tmp_path, monkeypatch):
    services = Services(tmp_path)
    slow, quick = (services.runs.create(read_case("teaching"), Options()) for _ in range(2))
    begun, release, read = threading.Event(), threading.Event(), Run.case

    def case(run):
        if run == slow:
            begun.set()
            assert release.wait(60), "the quick reading waited for the slow one"
        return read(run)

    monkeypatch.setattr(Run, "case", case)
    with ThreadPoolExecutor() as pool:
        first, second = (pool.submit(services.view, slow.id, None) for _ in range(2))
        begun.wait(60)
        assert services.view(quick.id, None).run == quick
        release.set()
    assert first.result() is second.result()


def test_a_run_from_another_data_folder_brings_its_case(tmp_path):
    services, case = Services(tmp_path), read_case("teaching").with_settings(name="Theirs")
    run = services.runs.create(case, Options(gap=0.03), case_id="f" * 32)
    opened = opening(services, {"run": run.id})
    assert (opened.run, opened.options.gap) == (run, 0.03)
    assert services.cases.open(opened.case_id).name == "Theirs"


def test_an_unknown_case_falls_back_to_the_sample_and_says_so(tmp_path):
    opened = opening(Services(tmp_path), {"case": "nowhere"})
    assert opened.case_id == "island"
    assert "nowhere: is neither a sample nor a stored case" in opened.fault


def test_a_finished_run_opens_without_its_result_until_a_file_changes(tmp_path, monkeypatch):
    work(run := Services(tmp_path).runs.create(small(scenarios=2), Options(gap=0.05)), 1)

    def verdict():
        page = desk.layout(Services(tmp_path), {"run": run.id})
        return to_json_plotly([page["verdict"].children, page["commitment-heatmap"].figure])

    first = json.loads(verdict())
    with monkeypatch.context() as patch:
        patch.setattr(Run, "result", lambda _: pytest.fail("the result was read"))
        assert json.loads(verdict()) == first
    (tmp_path / "screens" / "cache.db").write_bytes(b"damaged" * 999)
    assert json.loads(verdict()) == first
    shutil.rmtree(tmp_path / "screens")
    assert "Independently checked" in verdict()
    other = replace_tables(run.case(), load=run.case().load * 1.01)
    (run.folder / "case.zip").write_bytes(case_bytes(other, "zip"))
    assert "Do not use this schedule" in verdict()

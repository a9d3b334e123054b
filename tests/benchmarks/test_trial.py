import pytest

from benchmarks.cases import with_scenarios
from benchmarks.table import ratio, run_cells
from benchmarks.trial import Trial, measure
from engine import read_case
from tests.support.cases import FOLDER


@pytest.mark.exhaustive
def test_a_trial_reports_its_run_and_a_cap_is_shown_as_one(tmp_path):
    case = with_scenarios(str(FOLDER / "small_b"), 30, tmp_path / "case")
    assert len(read_case(case).scenarios) == 30
    solved = measure(Trial(case, {"gap": 0.05}, without="bands"))
    assert (solved.status, solved.gap <= 0.05) == ("optimal", True)
    assert 0 < solved.pricing_s < solved.solve_s < solved.process_s
    cut_short = measure(Trial(case, {"time_limit": 1e-6}))
    assert run_cells(cut_short)[1].endswith("(cap)")
    assert run_cells(cut_short)[3] == "no schedule"
    assert ratio(cut_short, solved).startswith(">")

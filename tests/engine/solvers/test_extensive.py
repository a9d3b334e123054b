import shutil

import highspy
import pytest

from engine import solve, write_case
from inertia_desk.main import main
from tests.support.cases import random_case
from tests.support.plain_model import PlainModel


@pytest.fixture(scope="module")
def case():
    return random_case(2, hours=3)


@pytest.fixture(scope="module")
def optimum(case):
    return PlainModel(case).optimum()


def test_the_compact_nadir_gives_the_same_optimum(case, optimum):
    result = solve(case, method="extensive", nadir="compact", gap=1e-7)
    assert result.cost.total == pytest.approx(optimum, rel=1e-6)


def test_the_mps_file_holds_the_whole_model(case, optimum, tmp_path):
    write_case(case, tmp_path / "case")
    assert main(["solve", str(tmp_path / "case"), "--write-mps", str(tmp_path / "m.mps")]) == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "m.mps"))
    highs.setOptionValue("mip_rel_gap", 1e-8)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize(
    ("solver", "program"), [("highs", None), ("cbc", "cbc"), ("glpk", "glpsol")]
)
def test_another_pyomo_solver_gives_the_same_optimum(case, optimum, solver, program):
    if program and not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    result = solve(case, method="extensive", solver=solver, gap=1e-6)
    assert result.status == "optimal"
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert result.cost.total == pytest.approx(optimum, rel=2e-6)
    assert solve(case, method="extensive", solver=solver, disturbance_mw=1e4).status == "infeasible"


def test_a_solver_that_is_not_there_is_named(case):
    with pytest.raises(ValueError, match="'nonesuch', which Pyomo cannot find"):
        solve(case, method="extensive", solver="nonesuch")
    with pytest.raises(ValueError, match="only method extensive"):
        solve(case, solver="highs")

import shutil

import highspy
import pytest
from pyomo.environ import SolverFactory, TerminationCondition

from engine import solve, write_case
from engine.review.independent_check import checked
from engine.solvers.errors import SolverError
from engine.solvers.search import other_solver
from engine.solvers.tracker import Tracker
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
    result = solve(case, method="extensive", solver=solver, gap=1e-6, time_limit=600, threads=1)
    assert result.status == "optimal"
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert result.cost.total == pytest.approx(optimum, rel=2e-6)
    assert solve(case, method="extensive", solver=solver, disturbance_mw=1e4).status == "infeasible"


def test_a_solver_that_is_not_there_is_named(case):
    with pytest.raises(ValueError, match="'nonesuch', which Pyomo cannot find"):
        solve(case, method="extensive", solver="nonesuch")
    with pytest.raises(ValueError, match="only method extensive"):
        solve(case, solver="highs")


@pytest.fixture
def other(monkeypatch):
    """HiGHS under any name. It keeps what it was asked, and ``after`` may change its results."""

    class Other:
        asked, after = None, staticmethod(lambda _: None)

        def solve(self, model, load_solutions, **asked):
            self.asked = asked
            outcome = SolverFactory("highs").solve(model, load_solutions=load_solutions)
            self.after(outcome)
            return outcome

    solver = Other()
    monkeypatch.setattr(other_solver, "installed_solver", lambda _: solver)
    return solver


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("cbc", "sec"),
        ("glpk", "tmlim"),
        ("gurobi_direct", "TimeLimit"),
        ("cplex_direct", "timelimit"),
        ("appsi_highs", "time_limit"),
    ],
)
def test_a_solver_gets_the_limit_as_its_own_option_and_its_last_schedule_is_priced(
    case, optimum, other, monkeypatch, name, option
):
    def run_out(outcome):
        monkeypatch.setattr(Tracker, "seconds_left", 0.0)
        outcome.solver.termination_condition = TerminationCondition.maxTimeLimit
        outcome.problem.lower_bound = outcome.problem.upper_bound  # as some interfaces do

    other.after = run_out
    result = solve(case, method="extensive", solver=name, time_limit=1000)
    assert list(other.asked) == ["options"]
    assert 0 < other.asked["options"][option] <= 1000
    assert (result.status, result.lower_bound) == ("time_limit", None)
    assert result.cost.total >= optimum * (1 - 1e-9)
    assert checked(case, result).passed


def test_a_relaxation_left_at_the_limit_is_no_schedule(case, optimum, other, monkeypatch):
    def run_out(outcome):
        monkeypatch.setattr(Tracker, "seconds_left", 0.0)
        outcome.solver.termination_condition = TerminationCondition.intermediateNonInteger

    other.after = run_out
    result = solve(case, method="extensive", solver="cbc", time_limit=1000)
    assert (result.status, result.schedule) == ("time_limit", None)
    assert result.lower_bound <= optimum


def test_a_solver_that_fails_is_reported_plainly(case, other):
    def refuse(_):
        raise KeyError("licence")

    other.after = refuse
    with pytest.raises(SolverError, match="solver gurobi failed: 'licence'"):
        solve(case, method="extensive", solver="gurobi")


def test_a_solver_that_calls_a_feasible_model_infeasible_is_not_believed(case, other):
    def deny(outcome):
        outcome.solver.termination_condition = TerminationCondition.infeasible

    other.after = deny
    result = solve(case, method="extensive", solver="cbc")
    assert (result.status, result.lower_bound) == ("stopped", None)

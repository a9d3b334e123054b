"""The working master and the tree, against the whole master and the optimum."""

import math
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pytest
from pyomo.core import ConcreteModel
from scipy.optimize import LinearConstraint, milp

from engine import solve
from engine.devices.unit_plans import UnitPlans
from engine.model.algebra import BlockAlgebra, dot
from engine.solvers.backend import highs as api
from engine.solvers.backend.compiler import Compiler
from engine.solvers.search.branch_sums import BranchSums
from engine.solvers.search.merit_order import merit_order_plan
from engine.solvers.search.tree import Tree
from engine.solvers.search.tree_search import TreeSearch
from engine.solvers.working_master import WorkingMaster
from engine.system import System
from tests.support.cases import random_case
from tests.support.effort import some
from tests.support.schedules import loop_of

SEEDS = some(range(40), 2)


def lenient(seed, **more):
    """A case with schedules to choose from."""
    prices = {"shed_cost": 10_000, "overload_cost": 5000, "curtailment_cost": 0}
    return random_case(seed, hours=5, units=8, disturbance_fraction=0.1, **prices, **more)


def whole_optimum(master, sums, ranges):
    highs = master.copy()
    api.add_rows(highs, sums.matrix, *ranges)
    return highs.getObjectiveValue() * master.money if api.solve_lp(highs) else math.inf


@pytest.mark.parametrize("seed", SEEDS)
def test_a_units_cheapest_plan_is_the_optimum_of_its_own_rows(seed):
    rng = np.random.default_rng(seed)
    system = System(lenient(seed))
    units, model = system.units, ConcreteModel()
    plan = units.add_decisions(BlockAlgebra(model))
    price = {name: rng.normal(size=plan[name].shape) * 100 for name in ("on", "start", "stop")}
    price["sooner"] = -units.starting.saving
    compiler = Compiler()
    rows = compiler.compile(model, sum(dot(price[name], plan[name]) for name in price))
    limits = LinearConstraint(rows.rows.matrix, rows.rows.lower, rows.rows.upper)
    best = milp(rows.cost, constraints=limits, bounds=compiler.bounds(), integrality=1)

    paths = UnitPlans(units, units.must_be_on).cheapest(price)

    found = units.decisions(paths.on())
    assert paths.cost.sum() == pytest.approx(best.fun, rel=1e-4)
    assert paths.cost.sum() == pytest.approx(sum((price[n] * found[n]).sum() for n in price))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("tolerance", [1e-9, 0.05])
def test_a_working_master_bounds_the_whole_one_under_any_ranges(seed, tolerance):
    rng = np.random.default_rng(seed)
    with loop_of(lenient(seed)) as loop:
        master, sums = loop.master, BranchSums(loop.master, 0.01)
        working = WorkingMaster(master, master.relax().solution, tolerance, sums.matrix)
        for _ in range(8):
            ranges = np.array([sums.least, sums.most])
            for k in rng.choice(len(sums.least), 3):
                ranges[:, k] = rng.integers(sums.least[k], min(sums.most[k], 2) + 1 + sums.least[k])
            bound = working.solve(master.rows, lambda: None, ranges).bound
            relaxed = whole_optimum(master, sums, ranges)
            assert bound <= relaxed + 1e-7 * abs(relaxed)
            assert bound >= relaxed * (1 - tolerance - 1e-7) or relaxed == math.inf


@pytest.mark.parametrize("seed", SEEDS)
def test_a_narrowed_master_has_the_same_relaxation(seed):
    with loop_of(lenient(seed)) as loop:
        whole = loop.master.relax().value
        loop.master.narrow(merit_order_plan(loop.system), 1e-9)
        assert loop.master.relax().value == pytest.approx(whole, rel=1e-7)


def test_a_thread_waits_for_the_children_of_the_only_node():
    with loop_of(lenient(0)) as loop, ThreadPoolExecutor(1) as pool:
        tree = Tree(loop, loop.master.relax(), BranchSums(loop.master, 0.01))
        with tree._lowest() as root:
            branched = pool.submit(tree.branch, tree.working_master())
            assert not wait([branched], timeout=0.1).done
            tree._keep(root)
        assert branched.result()


def test_what_other_threads_proved_is_reported_as_the_tree_is_left(monkeypatch):
    monkeypatch.setattr(Tree, "spent", True)
    monkeypatch.setattr(Tree, "bound", 123.0)
    with loop_of(lenient(0)) as loop:
        *_, last = TreeSearch(loop).close_gap(threads=1)
    assert last.bound == 123.0


def test_a_tree_near_a_schedule_proves_nothing():
    with loop_of(lenient(0)) as loop:
        root = loop.master.relax()
        tree = Tree(loop, root, BranchSums(loop.master, 0.01))
        assert tree.bound == root.value
        assert {step.bound for step in tree.near(root.solution.round()).prove(3)} == {-math.inf}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree_never_passes_the_optimum(seed, monkeypatch):
    case = random_case(seed + 40, hours=4, units=5, real=seed % 4 == 3)
    exact = solve(case, method="extensive", gap=1e-6, remedies=False)
    monkeypatch.setattr("engine.solvers.search.staged.is_small", lambda _: False)
    monkeypatch.setattr("engine.solvers.search.staged._FINEST_BY_TREE", 0)
    monkeypatch.setattr("engine.solvers.search.staged._LARGE_FLEET", 3000 * (seed % 2))
    found = solve(case, gap=1e-3, threads=1 + seed % 2, remedies=False)

    assert found.status == exact.status
    if exact.cost:
        assert found.lower_bound <= exact.cost.total * (1 + 1e-9)
        assert found.cost.total == pytest.approx(exact.cost.total, rel=1e-3)

"""Leaving out the columns that a batch holds at zero changes no answer."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from engine.solvers.backend.live_lp import LiveLp
from engine.solvers.backend.parametric_lp import Job, ParametricLp
from engine.solvers.backend.reduced_lp import ReducedLp
from engine.solvers.subproblems.dispatch_lp import DispatchLp
from engine.system import System
from tests.support.cases import random_case

COST, LEAST, MOST = np.array([[10.0, 20, 45], [20, 10, 0], [80, 60, 40]])


def three_units():
    """The inputs are each unit's status, and the load. The first two share a line of 100."""
    on, made, none = np.eye(3, 7), np.eye(3, 7, 4), np.zeros(3)
    rows = [made - MOST[:, None] * on, LEAST[:, None] * on - made, made[:2].sum(axis=0)[None]]
    matrix = csr_array(np.vstack([*rows, [0, 0, 0, -1, 1, 1, 1]]))
    sides = np.append(np.full(7, -np.inf), 0), np.array([*none, *none, 100, 0])
    bounds = np.zeros(7), np.full(7, np.inf)
    cost = np.append(np.zeros(4), COST)
    return ParametricLp.build(cost, matrix, sides, bounds, inputs=4, kept_rows=np.array([7]))


def optimum(inputs):
    bounds = np.transpose([LEAST * inputs[:3], MOST * inputs[:3]])
    found = linprog(COST, [[1, 1, 0]], [100], [[1, 1, 1]], inputs[3:], bounds)
    return found.fun if found.success else np.inf


def test_values_are_exact_and_tangents_hold_for_the_units_left_out():
    lp, live = three_units(), LiveLp()
    batches = [np.array([[*on, mw] for mw in (35.0, 90, 130)]) for on in np.ndindex(2, 2, 2)]
    everywhere = {tuple(inputs): optimum(inputs) for inputs in np.vstack(batches)}
    for batch in batches:
        jobs = [Job(key, inputs) for key, inputs in zip((None, "a", "b"), batch, strict=True)]
        assert ReducedLp(lp, jobs).columns.sum() == (batch[0, :3].sum() or 3)
        for inputs, answer in zip(batch, live.solve(lp, jobs), strict=True):
            cost = everywhere[tuple(inputs)]
            assert answer.feasible == np.isfinite(cost)
            if answer.feasible:
                assert answer.value == pytest.approx(cost) == COST @ answer.solution
            else:
                assert answer.value > 0
            for other, true in everywhere.items():
                tangent = answer.value + answer.gradient @ (other - inputs)
                assert tangent <= (true if answer.feasible or np.isinf(true) else 0) + 1e-7


def test_a_solve_writes_nothing_to_the_programme_that_threads_share():
    sub = DispatchLp(System(random_case(1, real=True)))
    lp = sub.lp
    before = [
        each.copy() for matrix in (lp.matrix, lp.slope) for each in (matrix.indices, matrix.data)
    ]
    LiveLp().solve(lp, [Job(None, np.ones(sub.inputs))])
    after = [each for matrix in (lp.matrix, lp.slope) for each in (matrix.indices, matrix.data)]
    assert all(map(np.array_equal, before, after))

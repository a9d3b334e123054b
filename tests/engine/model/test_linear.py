"""Arrays of linear expressions act as NumPy's arrays of their values do."""

import numpy as np
import pytest
from pyomo.core import ConcreteModel, Constraint, value

from engine.arrays import earlier, within_last
from engine.model.algebra import dot, new_block, pyomo_model, require, variables
from engine.solvers.backend.compiler import Compiler
from engine.solvers.errors import HaltError

A = np.random.default_rng(0).integers(-2, 3, (4, 3)).astype(float)


@pytest.mark.parametrize(
    "work",
    [
        lambda x, y: A * x - y / 4 + 1,
        lambda x, y: 2 - (x + A).sum(axis=0) * A[0] + y,
        lambda x, y: (x[:, None] * A + y).sum(axis=-2).T,
        lambda x, y: (x - y) @ A.T + x @ A[1],
        lambda x, y: x[:, :0] @ A[:0] + y,
        lambda x, y: np.hstack([x, A, y[None][[0, 0, 0, 0]]])[::-1, [0, 4, 8, 8]],
        lambda x, y: np.vstack([y, 3 * x[:-1]])[A > 0],
        lambda x, y: np.where(A > 0, x, 1 - y),
        lambda x, y: earlier(x, 1) + earlier(x + y, -2) + earlier(x, 9),
        lambda x, y: within_last(x, np.array([1, 3, 9]), np.array([0, 1, 2])) + y,
        lambda x, y: x[1, 2] * 3 + x.sum() - y[0] + A * (y[1] - 2 * x[0, 0]),
        lambda x, y: np.roll(x, 1) + y,
    ],
)
def test_an_expression_has_the_value_of_the_same_work_on_numbers(work):
    model, rng = ConcreteModel(), np.random.default_rng(1)
    terms = variables(model, "x", (4, 3)), variables(model, "y", (3,))
    numbers = [rng.normal(size=each.shape) for each in terms]
    for own, values in zip(terms, numbers, strict=True):
        for variable, number in zip(own.flat, values.flat, strict=True):
            variable.set_value(number, skip_validation=True)
    found, expected = work(*terms), work(*numbers)
    assert found.shape == expected.shape
    assert [value(term) for term in found.flat] == pytest.approx(expected.ravel())


def test_single_rows_and_arrays_of_them_compile_alike_and_reach_pyomo():
    model, compiler = ConcreteModel(), Compiler()
    x = variables(model, "x", (3,), lower=[0, 1, -np.inf], upper=5)
    compiler.columns(x)
    first = require(new_block(model, "inner"), "some", (2 * x >= [1, 2, 3]).where([1, 0, 1]))
    second = require(model, "mixed", [x[0] + 1 == x[1], x[2] <= dot([1, 2, 0], x), x[1] <= 4])
    compiled = compiler.compile(model, dot([1, 0, 3], x) + 7)
    rows, at = compiled.rows, compiled.positions([*first, *second])
    assert rows.matrix.toarray()[at].tolist() == [
        [2, 0, 0],
        [0, 0, 2],
        [1, -1, 0],
        [1, 2, -1],
        [0, 1, 0],
    ]
    assert rows.lower[at].tolist() == [1, 3, -1, 0, -np.inf]
    assert rows.upper[at].tolist() == [np.inf, np.inf, -1, np.inf, 4]
    assert (compiled.cost.tolist(), compiled.offset) == ([1, 0, 3], 7)
    assert compiler.bounds()[0].tolist() == [0, 1, -np.inf]
    for _ in range(2):
        assert len(list(pyomo_model(model, x.sum()).component_data_objects(Constraint))) == 5


def test_a_row_with_no_variable_is_dropped_or_makes_the_model_infeasible():
    model = ConcreteModel()
    x = variables(model, "x", (2,))
    require(model, "true", 0 * x <= 1)
    assert not len(Compiler().compile(model).rows)
    require(model, "false", x - x >= 1)
    with pytest.raises(HaltError):
        Compiler().compile(model)


def test_a_product_of_variables_is_refused():
    x = variables(ConcreteModel(), "x", (2,))
    with pytest.raises(TypeError, match="linear"):
        x * x

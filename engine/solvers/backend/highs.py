"""A thin layer over highspy, in arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import highspy
import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints
from engine.solvers.errors import RefusedError, SolverError

Highs: TypeAlias = Any
"""highspy's own type hints leave out methods that we need."""
_STATUS = highspy.HighsModelStatus
_INFEASIBLE = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)
LOWER, BASIC, UPPER = range(3)
_PLACES = np.array([highspy.HighsBasisStatus(at) for at in (LOWER, BASIC, UPPER)], dtype=object)
_SLICE_S = 1.0


def new_highs(**options: Any) -> Highs:
    """A silent solver that works on the calling thread alone."""
    highs = highspy.Highs()
    set_options(highs, output_flag=False, parallel="off", **options)
    return highs


def run(highs: Highs) -> None:
    """Solve without starting a pool of threads.

    HiGHS keeps a pool for each thread that calls it, and refuses a run that asks for another size.
    So one that the program already has here is used as it is, and ours is not left behind.
    """
    theirs = highs.getThreadSchedulerNumThreads()
    set_options(highs, threads=theirs or 1)
    try:
        highs.run()
    finally:
        if not theirs:
            highs.resetThreadScheduler(True)


def set_options(highs: Highs, **options: Any) -> None:
    """Set options, and refuse to go on if HiGHS does not know one."""
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"HiGHS refused the option {name} = {value!r}")


def add_columns(
    highs: Highs, cost: Floats, lower: Floats, upper: Floats, entries: csr_array | None = None
) -> None:
    """Add columns, which stand in the existing rows only if `entries` says so."""
    matrix = (csr_array((0, len(cost))) if entries is None else entries).tocsc()
    starts, index = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    _check(highs.addCols(len(cost), cost, lower, upper, matrix.nnz, starts, index, matrix.data))


def add_rows(highs: Highs, matrix: csr_array, lower: Floats, upper: Floats) -> None:
    """Add rows over the existing columns."""
    starts, index = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    _check(highs.addRows(len(lower), lower, upper, matrix.nnz, starts, index, matrix.data))


def set_row_bounds(highs: Highs, rows: Ints, lower: Floats, upper: Floats) -> None:
    """Change the bounds of some rows."""
    _check(highs.changeRowsBounds(len(rows), rows.astype(np.int32), lower, upper))


def delete_rows(highs: Highs, rows: Ints) -> None:
    """Delete rows, given in rising order."""
    _check(highs.deleteRows(len(rows), rows.astype(np.int32)))


def delete_columns(highs: Highs, columns: Ints) -> None:
    """The same for columns."""
    _check(highs.deleteCols(len(columns), columns.astype(np.int32)))


def basic_variables(highs: Highs) -> Ints:
    """The columns in the basis, and its rows counted down from -1."""
    return np.array(highs.getBasicVariables()[1], dtype=np.intp)


def set_basis(highs: Highs, columns: Ints, rows: Ints) -> None:
    """Start from these places. HiGHS mends a basis that is too large, too small or singular."""
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status = _PLACES[columns].tolist(), _PLACES[rows].tolist()
    basis.alien = True
    highs.setBasis(basis)


def solve_lp(highs: Highs, check: Callable[[], None] | None = None) -> bool:
    """True at an optimum, and False if infeasible. Our LPs are never unbounded.

    ``check`` is called before, and every second or so of a long solve. It may raise.
    """
    for _ in ("warm", "cold"):
        status = _STATUS.kTimeLimit
        while status == _STATUS.kTimeLimit:
            if check:
                check()
                set_options(highs, time_limit=highs.getRunTime() + _SLICE_S)
            run(highs)
            status = highs.getModelStatus()
        if status in (_STATUS.kOptimal, _STATUS.kInterrupt, *_INFEASIBLE):
            return bool(status == _STATUS.kOptimal)
        highs.clearSolver()
    ending = highs.modelStatusToString(status)
    raise SolverError(
        f"HiGHS could not solve an LP ({ending}): look for extreme values in the case"
    )


@contextmanager
def interruptible(polled: Any, poll: Callable[[], None]) -> Iterator[None]:
    """Call ``poll`` at each of a run's ``polled`` events, and end the run if it raises.

    An exception must not unwind through HiGHS, so it is held until the run is over.
    """
    raised: list[BaseException] = []

    def guarded(event: Any) -> None:
        try:
            if not raised:
                poll()
        except BaseException as error:  # noqa: BLE001
            raised.append(error)
        event.data_in.user_interrupt = bool(raised)

    polled.subscribe(guarded)
    try:
        yield
    finally:
        polled.clear()
    if raised:
        raise raised[0]


def is_infeasible(highs: Highs) -> bool:
    """Whether the last run proved that there is no solution."""
    return highs.getModelStatus() in _INFEASIBLE


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise RefusedError("HiGHS refused the model: look for extreme values in the case")

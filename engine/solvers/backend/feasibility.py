"""What is left of a model when only the existence of a solution is in question."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csc_array

from engine.solvers.backend import highs as api


def strip_prices(highs: api.Highs) -> None:
    """Take away the objective, and each row that some column can always meet by rising.

    Those are the optimality cuts, and so every row that has a price in it.
    """
    width = highs.getNumCol()
    highs.changeColsCost(width, np.arange(width, dtype=np.int32), np.zeros(width))
    highs.ensureColwise()
    lp = highs.getLp()
    stored, shape = lp.a_matrix_, (lp.num_row_, width)
    entries = csc_array((stored.value_, stored.index_, stored.start_), shape=shape).tocoo()
    row, column = entries.coords
    facing = np.where(entries.data > 0, np.array(lp.row_upper_)[row], np.array(lp.row_lower_)[row])
    gone = np.zeros(lp.num_row_, dtype=bool)
    while True:
        free = np.isinf(lp.col_upper_)
        free[column[np.isfinite(facing) & ~gone[row]]] = False
        if gone[met := row[free[column]]].all():
            break
        gone[met] = True
    api.delete_rows(highs, np.flatnonzero(gone))

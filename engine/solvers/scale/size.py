"""The sizes of system that can be solved. Tolerances on power are absolute, near a watt."""

from __future__ import annotations

import numpy as np

from engine.case import Case
from engine.case.faults import file_error
from engine.case.schema import TABLES
from engine.solvers.scale.money import size_mw
from engine.system import System

_LEAST_MW, _MOST_MW = 1e-2, 1e8
_MOST_MWH = 1e9


def check_size(system: System) -> None:
    """Raise CaseError for a system whose answer could not be trusted."""
    if not _LEAST_MW <= (peak_mw := size_mw(system)) <= _MOST_MW:
        raise file_error(
            "load" if system.load_mw.any() else "units",
            f"peaks at {peak_mw:g} MW, and a solve needs {_LEAST_MW:g} to {_MOST_MW:g}; "
            "check the unit, or scale every power alike",
        )
    for name, mwh in zip(system.stores.names, system.stores.initial_mwh, strict=True):
        if mwh > _MOST_MWH:
            raise file_error(
                "storage",
                f"{name} starts with {mwh:g} MWh, beside which an hour's change is lost in "
                f"rounding; give an initial_mwh of at most {_MOST_MWH:g}",
            )


def largest_number(case: Case) -> str:
    """The finite number of the greatest size in the case's tables, and its place."""
    found = (
        (abs(value), f"{value:g}, in {table}, column {column}")
        for table in TABLES.keys() - {"settings"}
        for column, values in case.table(table).select_dtypes("number").items()
        if (finite := values[np.isfinite(values)]).size
        for value in (finite.min(), finite.max())
    )
    return max(found)[1]

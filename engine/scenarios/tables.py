"""A case's scenarios as arrays of scenarios by steps by columns, and back."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.case import Case, replace_tables
from engine.case.faults import file_error
from engine.case.limits import MOST, MOST_CELLS, check_counts
from engine.case.schema import TOTAL

DECIMALS = 3
_MOST_MARGINS = 100_000
_SHARE_OF_CELLS = 0.8


def probabilities(case: Case) -> Floats:
    """Of all the case's scenarios, summing to 1."""
    weights = case.scenarios["probability"].to_numpy(dtype=float)
    return np.asarray(weights / weights.sum())


def load_varies(case: Case) -> bool:
    """Whether each scenario has its own load."""
    return "scenario" in case.load.index.names


def load_of(case: Case) -> Floats:
    """The load in every scenario, whether or not it varies."""
    load = case.load.to_numpy(dtype=float).reshape(-1, len(case.hours), case.load.shape[1])
    return np.broadcast_to(load, (len(case.scenarios), *load.shape[1:]))


def wind_of(case: Case) -> Floats:
    """The wind; it has no columns where there are no farms."""
    shape = (len(case.scenarios), len(case.hours), case.wind.shape[1])
    return case.wind.to_numpy(dtype=float).reshape(shape)


def capacity_of(case: Case, columns: Sequence[str]) -> Floats:
    """The capacity behind each column of a wind table."""
    farms = case.wind_farms["capacity_mw"]
    return np.array([farms.sum() if name == TOTAL else farms[name] for name in columns])


def check_has_farms(case: Case) -> None:
    """Refuse to draw wind for a case without any."""
    if case.wind_farms.empty:
        raise file_error("wind_farms", "the case has none, so there is no wind to draw")


def check_size(case: Case, count: int, wind_columns: int) -> None:
    """Refuse, before anything is drawn, more scenarios than a case may hold."""
    steps, columns = len(case.hours), wind_columns + load_varies(case) * case.load.shape[1]
    if steps * columns > _MOST_MARGINS:
        cause = f"each has {steps * columns:,} values, and at most {_MOST_MARGINS:,} can be drawn"
        raise file_error("scenarios", cause)
    most = min(MOST["scenarios"], int(_SHARE_OF_CELLS * MOST_CELLS) // (steps * (columns + 4)))
    if not 1 <= count <= most:
        raise file_error("scenarios", f"{count:,} are asked for; this case takes 1 to {most:,}")
    check_counts(scenarios=count, steps=steps)


def with_scenarios(
    case: Case,
    wind: Floats,
    load: Floats,
    *,
    columns: Sequence[str] | None = None,
    weights: pd.Series[float] | None = None,
) -> Case:
    """The case with other scenarios, all in use. `weights` names them; else they are s1, s2...

    `columns` heads the wind, if not as before. `load` is used only if the case's own varies.
    """
    names = [f"s{n + 1}" for n in range(len(wind))] if weights is None else list(weights.index)
    index = pd.MultiIndex.from_product([names, case.hours.index], names=["scenario", "hour"])
    tables = {"scenarios": pd.DataFrame()}
    if weights is not None:
        tables["scenarios"] = pd.DataFrame({"scenario": names, "probability": weights.to_numpy()})
    if wind.size:
        heads = list(columns or case.wind.columns)
        tables["wind"] = pd.DataFrame(wind.reshape(len(index), -1), index, heads)
    if load_varies(case):
        tables["load"] = pd.DataFrame(load.reshape(len(index), -1), index, case.load.columns)
    return replace_tables(case.with_settings(scenarios=None), **tables)

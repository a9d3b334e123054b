"""How the wind may stray from its forecast: set by a spread, or fitted to a history."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from engine.arrays import Floats, Ints
from engine.scenarios.sampling import GRID_SHARES, sample_margin, scores_of

_MOST_LEVELS = 5
_ROWS_A_LEVEL = 150
_MOST_OF_THE_WIDEST = 0.5
"""A mean m allows a variance of m(1 - m), with all the wind at zero or at capacity."""


@dataclass(frozen=True, eq=False)
class Errors:
    """The distribution of the wind around one forecast, in shares of capacity."""

    margins: Floats
    """Steps by columns by `GRID`."""
    hour_correlation: float
    """Of scores one hour apart."""
    between: Floats
    """The correlation of the columns' scores."""


def from_spread(
    forecast: Floats, spread: float, hour_correlation: float, farm_correlation: float
) -> Errors:
    """Beta distributions with the forecast as their mean, narrowed where they near a bound."""
    room = forecast * (1 - forecast)
    variance = np.minimum(spread**2, _MOST_OF_THE_WIDEST * room)
    margins = np.repeat(forecast[..., None], len(GRID_SHARES), axis=2)
    varies = variance > 1e-12
    mean, size = forecast[varies, None], (room[varies] / variance[varies] - 1)[:, None]
    margins[varies] = betaincinv(mean * size, (1 - mean) * size, GRID_SHARES)
    between = np.full((forecast.shape[1],) * 2, farm_correlation)
    np.fill_diagonal(between, 1)
    return Errors(margins, hour_correlation, between)


def from_history(
    forecast: Floats, past: Floats, actual: Floats, follows: Ints, row_h: float
) -> Errors:
    """Each value strays as the history did when it forecast a like level.

    `past` and `actual` are rows by columns, and a lone column stands for all. `follows` lists the
    rows that come `row_h` hours after the row before.
    """
    columns = forecast.shape[1]
    source = np.arange(columns) % past.shape[1]
    margins = np.empty((*forecast.shape, len(GRID_SHARES)))
    scores = np.empty(past.shape)
    for j in range(past.shape[1]):
        error, edges = actual[:, j] - past[:, j], _level_edges(past[:, j])
        levels = np.searchsorted(edges, past[:, j])
        by_level = np.empty((len(edges) + 1, len(GRID_SHARES)))
        for level in range(len(by_level)):
            rows = levels == level
            by_level[level], scores[rows, j] = sample_margin(error[rows]), scores_of(error[rows])
        mine = forecast[:, source == j]
        margins[:, source == j] = mine[..., None] + by_level[np.searchsorted(edges, mine)]
    scores = _standard(scores)
    between = scores.T @ scores
    np.fill_diagonal(between, 1)
    now, before = (_standard(scores[rows].reshape(-1, 1)) for rows in (follows, follows - 1))
    hourly = float(np.clip((now * before).sum(), 0, 1) ** (1 / row_h))
    return Errors(margins.clip(0, 1), hourly, between[np.ix_(source, source)])


def _level_edges(past: Floats) -> Floats:
    """The forecasts that part the history into levels, each with rows enough."""
    count = min(_MOST_LEVELS, len(past) // _ROWS_A_LEVEL)
    edges: list[float] = []
    for edge in np.quantile(past, np.arange(1, count) / max(count, 1)):
        within = (past <= edge) & (past > (edges[-1] if edges else -np.inf))
        if min(within.sum(), (past > edge).sum()) >= _ROWS_A_LEVEL / 2:
            edges.append(edge)
    return np.array(edges)


def _standard(scores: Floats) -> Floats:
    """Columns of mean 0 and length 1, or all zero where nothing varies."""
    centred = scores - scores.mean(axis=0)
    length = np.linalg.norm(centred, axis=0)
    return np.asarray(centred / np.where(length > 1e-9, length, np.inf))

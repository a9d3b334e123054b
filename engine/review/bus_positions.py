"""Where to draw the buses of a network."""

from __future__ import annotations

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from engine.arrays import Floats
from engine.case import Case
from engine.system import Grid

_MOST_ROUNDS = 150
_MOST_WORK = 3e7
"""Rounds times pairs of buses, so that a very large network is still drawn at once."""


def bus_positions(case: Case, grid: Grid) -> Floats:
    """Buses by (x, y): the case's own if every bus has them, and otherwise laid out."""
    given = case.buses[["x", "y"]].to_numpy(dtype=float)
    if len(given) and np.isfinite(given).all() and np.ptp(given, axis=0).any():
        return given
    if grid.buses < 3:
        return np.column_stack([np.arange(grid.buses), np.zeros(grid.buses)])
    return _laid_out(grid)


def _laid_out(grid: Grid) -> Floats:
    """Set buses as far apart as the lines between them are many: scaling, then stress descent."""
    count = grid.buses
    links = coo_array((np.ones(len(grid.from_bus)), (grid.from_bus, grid.to_bus)), (count, count))
    hops = shortest_path(links.tocsr(), directed=False, unweighted=True)
    squares = hops**2
    centred = squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares - squares.mean()
    values, vectors = eigh(centred / 2, subset_by_index=(count - 2, count - 1))
    points = (vectors * np.sqrt(np.maximum(values, 0)))[:, ::-1]
    points = points + np.random.default_rng(0).normal(0, 0.05, points.shape)  # parts twin buses
    weight = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    total = weight.sum(axis=1, keepdims=True)
    for _ in range(min(_MOST_ROUNDS, int(_MOST_WORK / count**2) + 1)):
        push = weight * hops / np.maximum(cdist(points, points), 1e-9)
        np.fill_diagonal(push, 0)
        target = ((weight - push) @ points + push.sum(axis=1, keepdims=True) * points) / total
        points = 0.2 * points + 0.8 * target
    return np.asarray(points)

"""Where to draw the buses of a network."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from engine.arrays import Floats
from engine.case import Case
from engine.system import Grid

_ROUNDS = 150
_MOST_PAIRS = 250_000
"""Of a bus and a landmark, so that a very large network is still drawn at once."""


def bus_positions(case: Case, grid: Grid) -> Floats:
    """Buses by (x, y): the case's own if every bus has them, and otherwise laid out."""
    given = case.buses[["x", "y"]].to_numpy(dtype=float)
    if len(given) and np.isfinite(given).all() and np.ptp(given, axis=0).any():
        return given
    if grid.buses < 3:
        return np.column_stack([np.arange(grid.buses), np.zeros(grid.buses)])
    return _laid_out(grid)


def _laid_out(grid: Grid) -> Floats:
    """Set buses as far apart as the lines between them are many: scaling, then stress descent.

    Each bus is placed by its neighbours and by some landmarks: in a small network, by every bus.
    """
    count, rng = grid.buses, np.random.default_rng(0)
    marks = np.sort(rng.permutation(count)[: _MOST_PAIRS // count])
    links = coo_array((np.ones(len(grid.from_bus)), (grid.from_bus, grid.to_bus)), (count, count))
    hops = shortest_path(links.tocsr(), directed=False, unweighted=True, indices=marks).T
    squares = hops**2
    centred = squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares - squares.mean()
    vectors, values, _ = np.linalg.svd(centred / 2, full_matrices=False)
    points = vectors[:, :2] * np.sqrt(values[:2] * np.sqrt(count / len(marks)))
    points = points + rng.normal(0, 0.05, points.shape)  # parts twin buses
    weight = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    bus, beside = (links + links.T).nonzero()
    bus, beside = (each[~np.isin(beside, marks)] for each in (bus, beside))
    total = (weight.sum(axis=1) + np.bincount(bus, minlength=count))[:, None]
    for _ in range(_ROUNDS):
        push = weight * hops / np.maximum(cdist(points, points[marks]), 1e-9)
        target = (weight - push) @ points[marks] + push.sum(axis=1, keepdims=True) * points
        apart = points[bus] - points[beside]
        away = apart / np.maximum(np.hypot(*apart.T), 1e-9)[:, None]
        np.add.at(target, bus, points[beside] + away)
        points = 0.2 * points + 0.8 * target / total
    return np.asarray(points)

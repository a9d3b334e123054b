"""Correlated draws, as scores: each value's place on the standard normal scale."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr, ndtri

from engine.arrays import Floats


def correlated_scores(
    rng: np.random.Generator, count: int, steps: int, persistence: float, between: Floats
) -> Floats:
    """Scenarios by steps by columns.

    Steps k apart correlate by `persistence` to the power k, and columns by the matrix `between`.
    """
    values, vectors = np.linalg.eigh(between)
    # The symmetric root is unique, so a seed gives the same draws whichever LAPACK is installed.
    root = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    scores = rng.standard_normal((count, steps, len(between))) @ root
    fresh = np.sqrt(1 - persistence**2)
    for step in range(1, steps):
        scores[:, step] = persistence * scores[:, step - 1] + fresh * scores[:, step]
    return scores


def stratified(rng: np.random.Generator, scores: Floats) -> Floats:
    """A Latin hypercube with the ranks, and so the correlations, of the scores.

    Along the first axis, one value falls in each of as many equally likely slices.
    """
    ranks = scores.argsort(axis=0).argsort(axis=0)
    return np.asarray(ndtri((ranks + rng.random(scores.shape)) / len(scores)))


def scores_of(values: Floats, weights: Floats | None = None) -> Floats:
    """The score of each value of a sample. Equal values share one."""
    _, which = np.unique(values, return_inverse=True)
    mass = np.bincount(which, weights)
    share = (mass.cumsum() - mass / 2) / mass.sum()
    return np.asarray(ndtri(share.clip(1e-12, 1 - 1e-12)))[which]


GRID = np.linspace(-5, 5, 201)
"""The scores at which a margin, the distribution of one value, is tabulated."""
GRID_SHARES = ndtr(GRID)


def at_scores(margins: Floats, scores: Floats) -> Floats:
    """Look scores (scenarios by steps by columns) up in margins (steps by columns by `GRID`)."""
    place = np.interp(scores, GRID, np.arange(len(GRID)))
    below = np.minimum(place.astype(np.intp), len(GRID) - 2)
    step, column = np.indices(margins.shape[:2])
    low, high = margins[step, column, below], margins[step, column, below + 1]
    return np.asarray(low + (place - below) * (high - low))


def sample_margin(values: Floats, weights: Floats | None = None) -> Floats:
    """The margin that runs through a sample, and on past its ends as its outer parts slope."""
    order = values.argsort()
    mass = np.ones(len(values)) if weights is None else weights[order]
    share = (mass.cumsum() - mass / 2) / mass.sum()
    scores, rising = ndtri(share.clip(1e-12, 1 - 1e-12)), values[order]
    margin = np.interp(GRID, scores, rising)
    for end, beyond in ((scores[0], scores[0] > GRID), (scores[-1], scores[-1] < GRID)):
        inner, outer = np.interp([end / 3, end], scores, rising)
        margin[beyond] += (GRID[beyond] - end) * (outer - inner) / (end - end / 3)
    return margin

"""Subproblem tangents as affine functions of the master's columns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints
from engine.solvers.backend.compiler import Rows
from engine.solvers.candidate import Candidate
from engine.solvers.cuts.hourly_bound import HourlyBound
from engine.solvers.master import Master
from engine.solvers.subproblems.pricing import Pricing, Tangents

_NEGLIGIBLE = 1e-8


@dataclass
class Forms:
    """Rows of ``level + slopes @ columns``."""

    level: Floats
    slopes: Floats

    @staticmethod
    def zeros(master: Master, count: int) -> Forms:
        """Forms that are all zero."""
        return Forms(np.zeros(count), np.zeros((count, master.width)))

    def total(self, solution: Floats) -> float:
        """The sum of the forms' values at a solution."""
        return float((self.level + self.slopes @ solution).sum())

    def __add__(self, other: Forms) -> Forms:
        """The sum, over as many columns as the wider has."""
        narrow, wide = sorted((self.slopes, other.slopes), key=lambda slopes: slopes.shape[1])
        slopes = wide.copy()
        slopes[:, : narrow.shape[1]] += narrow
        return Forms(self.level + other.level, slopes)

    def __getitem__(self, which: Ints) -> Forms:
        return Forms(self.level[which], self.slopes[which])


def commitment_forms(master: Master, tangents: Tangents, weights: Floats) -> Forms:
    """Weighted sums (forms by groups) of the tangents, without their reserve terms."""
    forms, at = Forms.zeros(master, len(weights)), master.at
    forms.level += weights @ tangents.level
    for decision, slopes in tangents.slopes.items():
        forms.slopes[:, at.decisions[decision]] = np.tensordot(weights, slopes, 1)
    return forms


def add_reserve_terms(
    master: Master, forms: Forms, row: Ints, price: Floats, at: Candidate
) -> None:
    """Add ``price`` times each scenario and hour's reserve need to the form that ``row`` names.

    The need is the plane that sets it at the candidate: exact there, and lower elsewhere.
    """
    level, by_lightness, by_waiver = master.first.limits.need.active_plane(at.lightness, at.waived)
    row = np.broadcast_to(row, price.shape)
    lightness = np.broadcast_to(master.at.lightness, price.shape)
    np.add.at(forms.level, row, price * level)
    np.add.at(forms.slopes, (row, lightness), price * by_lightness)
    np.add.at(forms.slopes, (row, master.at.waived), price * by_waiver)


def add_loss_terms(master: Master, forms: Forms, row: Ints, price: Floats) -> None:
    """Add ``price`` times each scenario and hour's stated loss, which a waiver takes away."""
    cost, row = price * master.first.system.events.stated_mw, np.broadcast_to(row, price.shape)
    np.add.at(forms.level, row, cost)
    np.add.at(forms.slopes, (row, master.at.waived), -cost)


def day_forms(master: Master, pricing: Pricing, weights: Floats) -> Forms:
    """Weighted sums (forms by scenarios) of the scenarios' whole-day tangents."""
    forms = commitment_forms(master, pricing.tangents, weights)
    for row, weight in enumerate(weights):
        price = weight[:, None] * pricing.tangents.reserve_need
        add_reserve_terms(master, forms, np.array(row), price, pricing.candidate)
        add_loss_terms(master, forms, np.array(row), weight[:, None] * pricing.tangents.loss)
    return forms


def hourly_forms(master: Master, bound: HourlyBound, candidate: Candidate) -> Forms:
    """A form for each share and hour of the bound, with the reserve need taken at the candidate."""
    at, (shares, hours) = master.at, bound.level.shape
    form = np.arange(shares * hours).reshape(shares, hours)
    row = form[..., None]
    forms = Forms.zeros(master, form.size)
    forms.level += bound.level.ravel()
    for piece in bound.slopes:
        now, then = piece.aligned(hours)
        forms.slopes[row[:, now], at.decisions[str(piece.decision)][then]] += piece.values[:, now]
    add_reserve_terms(master, forms, form, bound.reserve_need, candidate)
    add_loss_terms(master, forms, form, bound.loss)
    return forms


def require_nonpositive(master: Master, forms: Forms, scale: float, *, lasting: bool) -> None:
    """Add ``forms <= 0`` to the master, divided by ``scale``."""
    rows = nonpositive(master, forms, scale)
    master.add_cuts(rows.matrix, rows.lower, lasting=lasting)


def nonpositive(master: Master, forms: Forms, scale: float) -> Rows:
    """The rows ``forms <= 0``, divided by ``scale``."""
    row, column = np.nonzero(forms.slopes != 0)
    slopes, level = forms.slopes[row, column] / scale, forms.level / scale
    # HiGHS would drop these silently. Taking each at its least value keeps the cut valid.
    tiny = np.abs(slopes) < _NEGLIGIBLE
    ends = slopes[tiny] * [master.lower[column[tiny]], master.upper[column[tiny]]]
    np.add.at(level, row[tiny], ends.min(axis=0))
    matrix = csr_array((-slopes[~tiny], (row[~tiny], column[~tiny])), forms.slopes.shape)
    return Rows(matrix, level, np.full(len(level), np.inf))

"""Two ways to make (1 - waiver) × an affine form linear."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from engine.arrays import Ints
from engine.model.algebra import new_block, products
from engine.solvers.cuts.forms import Forms
from engine.solvers.master import Master


class WaiverProduct(Protocol):
    """Switches a form off where a scenario is waived."""

    def unless(self, waiver: int, form: Forms) -> Forms:
        """A form that equals this one where the ``waiver`` column is 0, and is at most 0 at 1."""


class BigM:
    """Takes off the most that the form can be. It adds nothing to the master, and is weak."""

    def __init__(self, master: Master) -> None:
        self._master = master

    def unless(self, waiver: int, form: Forms) -> Forms:
        """The form, less a big M times the waiver."""
        used = np.flatnonzero(form.slopes[0])
        slope, master = form.slopes[0, used], self._master
        most = np.maximum(slope * master.lower[used], slope * master.upper[used]).sum()
        relief = Forms.zeros(master, 1)
        relief.slopes[0, waiver] = -(form.level[0] + most)
        return form + relief


class McCormick:
    """Gives each waiver × decision its own column, shared by all cuts (equation 27). Exact."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._products: dict[tuple[int, int], int] = {}

    def unless(self, waiver: int, form: Forms) -> Forms:
        """The form, less the waiver times the form."""
        master = self._master
        if master.upper[waiver] == 0:
            return form
        used = np.flatnonzero(form.slopes[0])
        free = used[master.upper[used] > master.lower[used]]
        columns = self._columns(waiver, free)
        relief = Forms.zeros(master, 1)
        relief.slopes[0, waiver] = -(form.level[0] + form.slopes[0, used] @ master.lower[used])
        relief.slopes[0, columns] = -form.slopes[0, free] * (master.upper - master.lower)[free]
        return form + relief

    def _columns(self, waiver: int, decisions: Ints) -> list[int]:
        """The columns of the waiver times each decision, scaled to lie between 0 and 1."""
        master, variable = self._master, self._master.compiler.variables
        if new := [j for j in decisions.tolist() if (waiver, j) not in self._products]:
            shares = np.empty(len(new), dtype=object)
            for at, j in enumerate(new):
                low, high = float(master.lower[j]), float(master.upper[j])
                shares[at] = (variable[j] - low) * (1 / (high - low))
            block = new_block(master.first.model, "products")
            made = master.compiler.columns(products(block, "both", variable[waiver], 0.0, shares))
            master.add_block(block)
            self._products.update(zip(((waiver, j) for j in new), made.tolist(), strict=True))
        return [self._products[waiver, j] for j in decisions.tolist()]

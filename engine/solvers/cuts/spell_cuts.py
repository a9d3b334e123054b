"""Cuts on the expected shortfall where a lean spell of some scenario would empty the stores.

An hour on its own credits a store with its full power, and which spells outlast the stores depends
on the commitment. So they are looked for at each candidate, which takes no LP.
"""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats, over_spells
from engine.model.tightening.shortfall import Shortfall
from engine.solvers.candidate import Candidate
from engine.solvers.cuts.forms import Forms, add_reserve_terms, require_nonpositive
from engine.solvers.master import Master

_MOST_SCENARIOS = 12
_NEGLIGIBLE_MW = 1e-3


class SpellCuts:
    """Over a spell, a scenario sheds at least what the rest lack, less all that stores can give."""

    def __init__(self, master: Master, shortfall: Shortfall) -> None:
        self._master, system = master, master.first.system
        self._shortfall, self._capacity = map(master.compiler.columns, shortfall)
        pieces = [piece for device in system.carriers for piece in device.reach()]
        self._power_mw = sum(each.values.sum(axis=-1) for each in pieces if not each.decision)
        self._decided = [each for each in pieces if each.decision]
        self._most_mw = np.sum([device.most_over_spells_mw() for device in system.carriers], axis=0)

    def add(self, candidate: Candidate) -> None:
        """One cut for each scenario's worst spell, and one for them all."""
        master, system = self._master, self._master.first.system
        others = (each for each in system.devices if each not in system.carriers)
        capacity_mw = sum(
            (piece.values * piece.factor(candidate.decisions)).sum(axis=-1)
            for device in others
            for piece in device.reach()
            if piece.decision
        )
        net_mw = system.net_load_mw + self._power_mw
        need_mw = master.first.limits.need.need_mw(candidate.lightness, candidate.waived)
        lack_mw = net_mw + need_mw - capacity_mw
        exposure = lack_mw.clip(0).sum(axis=1) * system.probability * ~system.risk.droppable
        cuts = []
        for s in np.argsort(-exposure, kind="stable")[:_MOST_SCENARIOS].tolist():
            if exposure[s] and (spell := self._worst_spell(lack_mw[s])):
                weight = np.zeros(lack_mw.shape)
                weight[s, spell] = system.probability[s]
                given_mw = system.probability[s] * self._most_mw[spell.start, spell.stop - 1]
                cuts.append((weight, given_mw))
        if len(cuts) > 1:
            cuts.append((np.sum([weight for weight, _ in cuts], 0), sum(mw for _, mw in cuts)))
        forms = Forms.zeros(master, len(cuts))
        for row, (weight, given_mw) in enumerate(cuts):
            by_hour = weight.sum(axis=0)
            forms.level[row] = (weight * net_mw).sum() - given_mw
            add_reserve_terms(master, forms, np.array(row), weight, candidate)
            forms.slopes[row, self._capacity] = -by_hour
            forms.slopes[row, self._shortfall] = -1.0 * (by_hour > 0)
            for piece in self._decided:  # the capacity holds these too
                columns = master.at.decisions[str(piece.decision)]
                forms.slopes[row, columns] += by_hour[:, None] * piece.values
        if cuts:
            require_nonpositive(master, forms, float(system.probability.mean()), lasting=False)

    def _worst_spell(self, lack_mw: Floats) -> slice | None:
        """The steps that shed the most, if that is more than the stores' power alone explains."""
        shed_mw = np.triu(over_spells(lack_mw) - self._most_mw)
        first, last = np.unravel_index(shed_mw.argmax(), shed_mw.shape)
        spell = slice(int(first), int(last) + 1)
        known_mw = (lack_mw - self._power_mw)[spell].clip(0).sum()
        return spell if shed_mw[first, last] > known_mw + _NEGLIGIBLE_MW else None

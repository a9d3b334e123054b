"""The nearest settings that work. None is offered until a solve has found a schedule with it."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator
from contextlib import suppress

from engine.case import Case
from engine.results.diagnosis import Remedy
from engine.studies.diagnosis.levers import (
    SECURITY_OFF,
    Changes,
    Lever,
    in_words,
    levers,
    wider_limits,
)
from engine.studies.diagnosis.quick import ruled_out
from engine.studies.diagnosis.trials import OutOfTimeError, Trials
from engine.system import System


def remedies(case: Case, blamed: Collection[str], trials: Trials) -> tuple[Remedy, ...]:
    """Each lever that works alone; if none does, a few that work together."""
    gentle = levers(case)
    singles = [*gentle, *wider_limits(case, blamed)]
    found: dict[int, Changes] = {}
    with suppress(OutOfTimeError):
        # The levers take turns, so that time running out leaves each with its best so far.
        searches = {n: _search(case, {}, lever, trials) for n, lever in enumerate(singles)}
        while searches:
            for n, search in list(searches.items()):
                if (changes := next(search, None)) is None:
                    del searches[n]
                elif changes:
                    found[n] = changes
        if not found:
            for changes in _together(case, gentle, trials):
                found[0] = changes
    chosen = (found[n] for n in sorted(found))
    return tuple(Remedy(in_words(each) + _shedding(case, each, trials), each) for each in chosen)


def _shedding(case: Case, changes: Changes, trials: Trials) -> str:
    """Says so, if the changes give a schedule only by shedding load or spilling a surplus."""
    changed = case.with_settings(**changes)
    if math.isinf(changed.settings.shed_cost) or "shed_cost" in changes:
        return ""
    with suppress(OutOfTimeError):
        if (
            answer := trials.feasible(System(changed.with_settings(shed_cost=math.inf)))
        ) is not None:
            return "" if answer else ", and then shed load"
    return ", which may shed load"


def _search(case: Case, given: Changes, lever: Lever, trials: Trials) -> Iterator[Changes]:
    """After each solve, yield the changes if they worked, each nearer than the last, or else {}.

    The quick checks rule out the near values for nothing, and the first that they pass often works.
    """

    def system(n: int) -> System:
        trials.check()
        return System(case.with_settings(**given | lever[n]))

    last = len(lever) - 1
    if ruled_out(system(last)):
        return
    low = bisect_left(range(last), True, key=lambda n: not ruled_out(system(n)))
    n, high = low, len(lever)
    while low < high:
        if trials.feasible(system(n)):
            high = n
            yield given | lever[n]
        else:
            low = n + 1
            yield {}
        n = last if high > last else _between(low, high)


def _between(low: int, high: int) -> int:
    """Leaning to the near end, where the answer mostly lies."""
    return low + (high - low) // 3


def _together(case: Case, gentle: list[Lever], trials: Trials) -> Iterator[Changes]:
    """Ease everything, put back what is not needed, and then ease the rest as little as will do."""

    def farthest(chosen: list[Lever]) -> Changes:
        return {name: value for lever in chosen for name, value in lever[-1].items()}

    def works(chosen: list[Lever]) -> bool:
        return bool(chosen and trials.feasible(System(case.with_settings(**farthest(chosen)))))

    kept = gentle
    if not works(kept):
        kept = [*gentle, SECURITY_OFF]
        if not (case.settings.frequency_security and works(kept)):
            return
    for lever in kept[::-1]:
        if works(fewer := [other for other in kept if other is not lever]):
            kept = fewer
    best = farthest(kept)
    yield best
    for lever in reversed(kept):
        if nearer := lever[:-1]:
            for changes in filter(None, _search(case, best, nearer, trials)):
                best = changes
                yield best

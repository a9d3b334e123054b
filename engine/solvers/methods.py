"""The methods, each put together from its parts."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing

from engine.model.first_stage import FirstStage
from engine.options import Options
from engine.result import Result
from engine.solvers.extensive import EveryDispatch, ExtensiveSearch
from engine.solvers.lazy_rows import LazyRows
from engine.solvers.loop import Benders, Cuts, Search
from engine.solvers.master import Master
from engine.solvers.notes import notes_on
from engine.solvers.outcomes import HaltError
from engine.solvers.price_cuts import PriceCuts
from engine.solvers.pricing import Pricer
from engine.solvers.sample import every_scenario
from engine.solvers.staged_search import StagedSearch
from engine.solvers.tracker import Listeners, Tracker
from engine.solvers.workers import Threads
from engine.study import Study

Parts = tuple[Master, Cuts, Search]


def _fast(first: FirstStage, tracker: Tracker) -> Parts:
    first.add_compact_nadir()
    master = Master(first, tracker.check)
    cuts = PriceCuts(master)
    return master, cuts, StagedSearch(cuts)


def _extensive(first: FirstStage, tracker: Tracker) -> Parts:
    master = Master(first, tracker.check)
    return master, EveryDispatch(master, tracker.check, compact_nadir=False), ExtensiveSearch()


_METHODS: dict[str, Callable[[FirstStage, Tracker], Parts]] = {
    "fast": _fast,
    "extensive": _extensive,
}


def solve_study(study: Study, options: Options, listeners: Listeners) -> Result:
    """Run a method until the gap is closed or it is told to stop."""
    tracker = Tracker(study, options, listeners)
    tracker.notes += notes_on(study)
    if tracker.method == "fast" and study.settings.waiver == "scenario":
        tracker.method = "extensive"
        tracker.notes.append("The fast method cannot drop scenarios, so extensive was used.")
    with closing(Threads(options.workers)) as workers:
        try:
            first = FirstStage(study)
            master, cuts, search = _METHODS[tracker.method](first, tracker)
            pricer = Pricer(study, first.limits.need, workers, tracker.check)
            scenarios = every_scenario(study)
            Benders(master, LazyRows(master), pricer, scenarios, cuts, search, tracker).run()
        except HaltError as halt:
            return tracker.result(halt.status)

"""The methods, each put together from its parts."""

from __future__ import annotations

from contextlib import closing

from engine.model.first_stage import FirstStage
from engine.options import Options
from engine.result import Result
from engine.solvers.cluster import Cluster
from engine.solvers.extensive import EveryDispatch, ExtensiveSearch
from engine.solvers.full_search import FullSearch
from engine.solvers.jensen_cut import WithJensenCut
from engine.solvers.lazy_rows import LazyRows
from engine.solvers.loop import Benders, Cuts, Search
from engine.solvers.master import Master
from engine.solvers.notes import notes_on
from engine.solvers.outcomes import HaltError
from engine.solvers.price_cuts import PriceCuts
from engine.solvers.pricing import Pricer
from engine.solvers.sample import every_scenario
from engine.solvers.scenario_cuts import ScenarioCuts
from engine.solvers.staged_search import StagedSearch
from engine.solvers.switches import BigM, McCormick
from engine.solvers.tracker import Listeners, Tracker
from engine.solvers.workers import Threads, Workers
from engine.study import Study

Parts = tuple[Master, Cuts, Search]


def _compact_master(first: FirstStage, tracker: Tracker) -> Master:
    first.add_compact_nadir()
    return Master(first, tracker.check)


def _fast(first: FirstStage, tracker: Tracker, _: Options) -> Parts:
    master = _compact_master(first, tracker)
    cuts = PriceCuts(master)
    return master, cuts, StagedSearch(cuts)


def _bilinear(first: FirstStage, tracker: Tracker, _: Options) -> Parts:
    master = _compact_master(first, tracker)
    cuts = ScenarioCuts(master, McCormick(master), tracker.check)
    return master, WithJensenCut(master, cuts), FullSearch(eager=False)


def _benders(first: FirstStage, tracker: Tracker, _: Options) -> Parts:
    master = _compact_master(first, tracker)
    return master, ScenarioCuts(master, BigM(master), tracker.check), FullSearch(eager=False)


def _extensive(first: FirstStage, tracker: Tracker, options: Options) -> Parts:
    search: Search = ExtensiveSearch()
    if options.solver:
        from engine.solvers.other_solver import OtherSolverSearch  # noqa: PLC0415 - slow to import

        search = OtherSolverSearch(options.solver)
    compact = options.nadir == "compact"
    master = _compact_master(first, tracker) if compact else Master(first, tracker.check)
    return master, EveryDispatch(master, tracker.check, compact_nadir=compact), search


_METHODS = {"fast": _fast, "bilinear": _bilinear, "benders": _benders, "extensive": _extensive}


def assemble(study: Study, options: Options, tracker: Tracker, workers: Workers) -> Benders:
    """The loop, with the parts of the tracker's method."""
    first = FirstStage(study)
    master, cuts, search = _METHODS[tracker.method](first, tracker, options)
    pricer = Pricer(study, first.limits.need, workers, tracker.check)
    return Benders(master, LazyRows(master), pricer, every_scenario(study), cuts, search, tracker)


def solve_study(study: Study, options: Options, listeners: Listeners) -> Result:
    """Run a method until the gap is closed or it is told to stop."""
    tracker = Tracker(study, options, listeners)
    tracker.notes += notes_on(study)
    if tracker.method == "fast" and study.settings.waiver == "scenario":
        tracker.method = "bilinear"
        tracker.notes.append("The fast method cannot drop scenarios, so bilinear was used.")
    workers = Cluster(options.scheduler) if options.scheduler else Threads(options.workers)
    with closing(workers):
        try:
            assemble(study, options, tracker, workers).run()
        except HaltError as halt:
            return tracker.result(halt.status)

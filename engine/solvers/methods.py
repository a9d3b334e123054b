"""The methods, each put together from its parts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from pyomo.common.gc_manager import PauseGC

from engine.model.first_stage import FirstStage
from engine.options import Options
from engine.results.result import Result, Status
from engine.solvers.backend.cluster import Cluster
from engine.solvers.backend.workers import Threads, Workers
from engine.solvers.cuts.every_dispatch import EveryDispatch
from engine.solvers.cuts.jensen_cut import WithJensenCut
from engine.solvers.cuts.price_cuts import PriceCuts
from engine.solvers.cuts.scenario_cuts import ScenarioCuts
from engine.solvers.cuts.waiver_products import BigM, McCormick
from engine.solvers.enhancements import Enhancements
from engine.solvers.errors import HaltError
from engine.solvers.kept import Kept, kept_for
from engine.solvers.loop import Benders, Cuts, Search
from engine.solvers.master import Master
from engine.solvers.search.staged import StagedSearch
from engine.solvers.search.whole_master import extensive_search, textbook_search
from engine.solvers.subproblems.pricing import Pricer
from engine.solvers.tracker import Listeners, Tracker
from engine.system import System

Parts = tuple[Master, Cuts, Search]


@dataclass(frozen=True)
class Request:
    """All that a solve is given."""

    system: System
    options: Options
    listeners: Listeners = field(default_factory=Listeners)
    parent: Result | None = None
    using: Enhancements = field(default_factory=Enhancements)


def _compact_master(first: FirstStage, tracker: Tracker) -> Master:
    first.add_compact_nadir()
    return Master(first, tracker.check)


def _fast(first: FirstStage, tracker: Tracker, request: Request) -> Parts:
    master = _compact_master(first, tracker)
    kept = kept_for(request.system, request.parent) if request.parent else None
    cuts = PriceCuts(master, tracker.gap, request.using, kept.carried if kept else None)
    search = StagedSearch(cuts, request.using, request.options.workers, request.parent, kept)
    return master, cuts, search


def _bilinear(first: FirstStage, tracker: Tracker, _: Request) -> Parts:
    master = _compact_master(first, tracker)
    cuts = ScenarioCuts(master, McCormick(master), tracker.check)
    return master, WithJensenCut(master, cuts), textbook_search


def _benders(first: FirstStage, tracker: Tracker, _: Request) -> Parts:
    master = _compact_master(first, tracker)
    return master, ScenarioCuts(master, BigM(master), tracker.check), textbook_search


def _extensive(first: FirstStage, tracker: Tracker, request: Request) -> Parts:
    search: Search = extensive_search
    if request.options.solver:
        from engine.solvers.search.other_solver import OtherSolverSearch  # noqa: PLC0415 - slow to import

        search = OtherSolverSearch(request.options.solver, request.options.threads)
    compact = request.options.nadir == "compact"
    master = _compact_master(first, tracker) if compact else Master(first, tracker.check)
    return master, EveryDispatch(master, tracker.check, compact_nadir=compact), search


_METHODS = {"fast": _fast, "bilinear": _bilinear, "benders": _benders, "extensive": _extensive}


def assemble(request: Request, tracker: Tracker, workers: Workers) -> tuple[Benders, Search]:
    """The loop and the search, with the parts of the method asked for."""
    first = FirstStage(request.system)
    tracker.check()
    master, cuts, search = _METHODS[request.options.method](first, tracker, request)
    tracker.check()
    return Benders(
        master, Pricer(request.system, workers, tracker.check, tracker.gap), cuts, tracker
    ), search


def run(request: Request, workers: Workers) -> Result:
    """Run a method until the gap is closed or it is told to stop."""
    tracker = Tracker(request.system, request.options, request.listeners)
    return tracker.result(drive(request, tracker, workers))


def drive(request: Request, tracker: Tracker, workers: Workers) -> Status:
    """The same with the caller's tracker, which is left holding what was found."""
    try:
        with PauseGC():
            loop, search = assemble(request, tracker, workers)
        status = loop.run(search)
        if isinstance(loop.cuts, PriceCuts):
            tracker.kept = Kept(request.system, *loop.pricer.rows, *loop.cuts.state)
        return status
    except HaltError as halt:
        return halt.status


def open_workers(options: Options, say: Callable[[str], None] = lambda _: None) -> Workers:
    """Where the scenario LPs are to run. Close them after use. ``say`` hears of a lost cluster."""
    if options.scheduler:
        return Cluster(options.scheduler, options.workers, say)
    return Threads(options.workers)

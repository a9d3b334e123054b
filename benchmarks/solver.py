"""The solver's benchmarks. Each takes whether to be quick, and a folder for scratch files."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, replace
from pathlib import Path

from benchmarks.cases import paper_scale, reference, with_scenarios
from benchmarks.table import RUN_COLUMNS, capped, print_table, ratio, run_cells, seconds
from benchmarks.trial import Figures, Trial, measure
from engine import read_case
from engine.options import cores
from engine.solvers.enhancements import Enhancements

Rows = Iterator[list[object]]


def speed(quick: bool, scratch: Path) -> None:
    """The fast method on large and on real cases."""

    def rows() -> Rows:
        def row(label: str, case: str, gap: float, **settings: object) -> list[object]:
            ran[label] = figures = measure(Trial(case, {"gap": gap, "time_limit": 60}, settings))
            first = f"{figures.first_schedule_s:.1f}" if figures.first_schedule_s else "–"
            share = f"{figures.pricing_s / figures.process_s:.0%}"
            return [label, f"{gap:.1%}", *run_cells(figures), first, share]

        paper = paper_scale()
        yield row("paper's size, 10 scenarios", paper, 0.005, scenarios=10)
        yield row("paper's size, 100 scenarios", paper, 0.005)
        if not quick:
            yield row("the same", paper, 0.001)
            many = with_scenarios(paper, 1000, scratch / "many")
            yield row("paper's size, 1,000 scenarios", many, 0.005)
        for name in ["rts_day"] if quick else ["rts_day", "rts_secure", "rts_hard"]:
            if case := reference(name):
                yield row(label := read_case(case).name, case, 0.01)
                ran[name] = ran[label]
            else:
                yield [f"{name}: left out, as the reference cases are not at hand"]

    ran: dict[str, Figures] = {}
    columns = ("case", "gap asked", *RUN_COLUMNS, "first schedule, s", "time in scenario LPs")
    print_table("The fast method", columns, rows())
    if many := ran.get("paper's size, 1,000 scenarios"):
        hundred = ran["paper's size, 100 scenarios"]
        print(f"\n1,000 scenarios take {ratio(many, hundred)} as long as 100.")
    if {"rts_day", "rts_secure"} <= ran.keys():
        times = ratio(ran["rts_secure"], ran["rts_day"])
        print(f"\nWith trips, stores and line outages, the RTS-GMLC day takes {times} as long.")


def against_one_milp(quick: bool, _: Path) -> None:
    """The fast method against HiGHS on the compact extensive form."""
    options = {"gap": 0.005, "time_limit": 10 if quick else 240}
    fast = Trial(paper_scale(), options, {"scenarios": 10})
    milp = replace(fast, options={**options, "method": "extensive", "nadir": "compact"})
    ours, theirs = measure(fast), measure(milp)
    print_table(
        "Ten scenarios at a 0.5% gap",
        ("method", *RUN_COLUMNS, "against fast"),
        [
            ["fast", *run_cells(ours), ratio(ours, ours)],
            ["extensive, compact", *run_cells(theirs), ratio(theirs, ours)],
        ],
    )


def what_if(quick: bool, scratch: Path) -> None:
    """A changed setting, from cold and from the parent run."""

    def rows() -> Rows:
        for case, gap in _two_cases(quick):
            loaded, parent = read_case(case), str(scratch / "parent.json")
            base = Trial(case, {"gap": gap, "time_limit": 60})
            measure(replace(base, save_as=parent))
            loss = round(1.1 * loaded.settings.disturbance_fraction, 3)
            changes = {"confidence": 0.98, "wind_inertia_s": 8, "disturbance_fraction": loss}
            for name, value in changes.items():
                trial = replace(base, settings={name: value})
                cold, warm = measure(trial), measure(replace(trial, parent=parent))
                yield [
                    loaded.name,
                    f"{name} = {value}",
                    *map(seconds, (cold, warm)),
                    ratio(cold, warm),
                ]

    print_table("What-if", ("case", "change", "cold, s", "warm, s", "gain"), rows())


def enhancements(quick: bool, _: Path) -> None:
    """What each part of the fast method is worth."""
    cap = 5 if quick else 20
    cases = _two_cases(quick)
    trials = [Trial(case, {"gap": gap, "time_limit": cap}) for case, gap in cases]

    def rows() -> Rows:
        whole = [measure(trial) for trial in trials]
        yield ["nothing", *(f"{seconds(figures)} s" for figures in whole)]
        changes = {
            part.name: [replace(t, without=part.name) for t in trials]
            for part in fields(Enhancements)
        }
        changes["second_thread"] = [replace(t, options={**t.options, "threads": 1}) for t in trials]
        for name, changed in changes.items():
            cells = []
            for figures, usual in zip(map(measure, changed), whole, strict=True):
                left = "no schedule" if figures.gap is None else f"{figures.gap:.1%} gap left"
                cells.append(ratio(figures, usual) + (f", {left}" if capped(figures) else ""))
            yield [name.replace("_", " "), *cells]

    columns = [f"{read_case(case).name}, {gap:.1%}" for case, gap in cases]
    print_table(f"Time with one part off, capped at {cap} s", ("switched off", *columns), rows())


def cluster(quick: bool, scratch: Path) -> None:
    """Threads against a local Dask cluster of as many workers."""
    from distributed import LocalCluster  # noqa: PLC0415 - an optional extra

    def rows(address: str) -> Rows:
        for count in [100] if quick else [100, 1000]:
            case = with_scenarios(paper_scale(), count, scratch / f"cluster{count}")
            for where, scheduler in (("threads", None), ("cluster", address)):
                figures = measure(Trial(case, {"gap": 0.005, "scheduler": scheduler}))
                yield [count, where, *run_cells(figures), f"{figures.pricing_s:.1f}"]

    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=cores(), **local) as workers:
        columns = ("scenarios", "LPs run on", *RUN_COLUMNS, "in scenario LPs, s")
        print_table("A local cluster", columns, rows(workers.scheduler_address))


def _two_cases(quick: bool) -> list[tuple[str, float]]:
    real = None if quick else reference("rts_day")
    return [(paper_scale(), 0.005), *([(real, 0.01)] if real else [])]

"""λ on real wind: RTS-GMLC days, judged on the errors of days that the solve never saw."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cases import REFERENCE
from benchmarks.table import print_table, ratio
from benchmarks.trial import Figures, Trial, measure
from engine import Case, write_case
from engine.case import replace_tables
from engine.importers import Extras, import_source
from engine.importers.rts import files as rts_files
from engine.options import Options
from engine.result_file import from_json
from engine.scenarios import tables
from engine.studies.stress.scenario_sets import ScenarioSource
from engine.studies.stress.tester import StressTester

_SOURCE = REFERENCE / "data" / "rts-gmlc"
_DATES = [dt.date(2020, month, 10) for month in range(1, 13, 2)]
_SCENARIOS = 100


def guarantee(quick: bool, scratch: Path) -> None:
    """Even weeks give the scenarios and the history. Odd weeks judge, each day dispatched anew."""
    if not _SOURCE.is_dir():
        print(f"\nguarantee is skipped: {_SOURCE} is absent")
        return

    def rows() -> Iterator[list[object]]:
        for date in _DATES[:2] if quick else _DATES:
            case, unseen = _split(date)
            write_case(case, scratch / str(date))
            (plain, before), (sure, after) = (
                _judged(case, scratch / str(date), unseen, on) for on in (False, True)
            )
            added = f"{sure.cost / plain.cost - 1:+.1%}" if sure.cost and plain.cost else "–"
            yield [date, before, after, added, ratio(sure, plain)]

    print_table(
        f"RTS-GMLC at λ = 0.95, with {_SCENARIOS} scenarios and a 1% gap",
        ("date", "secure without", "secure with the guarantee", "added cost", "time"),
        rows(),
    )


def _split(date: dt.date) -> tuple[Case, bytes]:
    """The case that knows only the even weeks, and a table of wind from the odd ones."""
    case = import_source(_SOURCE, Extras(date)).case
    farms = case.wind_farms["capacity_mw"]
    files = rts_files.RtsFiles("", {p.name: p.read_bytes() for p in _SOURCE.rglob("*_wind.csv")})
    forecast, actual = (
        files.days(name, list(farms.index)) for name in (rts_files.FORECAST, rts_files.OUTCOME)
    )
    days = pd.DatetimeIndex(forecast.index.unique("date"))
    errors = (actual - forecast).to_numpy().reshape(len(days), rts_files.HOURS, -1)
    today = days == pd.Timestamp(date)
    wind = (forecast.to_numpy().reshape(errors.shape)[today] + errors).clip(0, farms.to_numpy())
    even = days.isocalendar().week.to_numpy() % 2 == 0
    history = case.table("wind_history")
    known = pd.to_datetime(history.index.str[:10]).isin(days[even])
    own = np.random.default_rng(0).permutation(wind[even & ~today])[:_SCENARIOS]
    load = tables.load_of(case)
    seen = tables.with_scenarios(replace_tables(case, wind_history=history[known]), own, load)
    return seen, tables.with_scenarios(case, wind[~even & ~today], load).wind.to_csv().encode()


def _judged(case: Case, folder: Path, unseen: bytes, on: bool) -> tuple[Figures, str]:
    saved = folder.with_suffix(".json")
    options = {"gap": 0.01, "time_limit": 120}
    figures = measure(Trial(str(folder), options, {"guarantee": on}, save_as=str(saved)))
    if figures.cost is None:
        return figures, figures.status
    tester = StressTester(ScenarioSource(0, 0, ("unseen.csv", unseen)), Options())
    found = tester.test(case, from_json(saved.read_bytes())).assessment
    return figures, f"{found.secure.value:.1%} of {found.count}"

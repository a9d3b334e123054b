"""From a point forecast to a new version of the case, as the command and the page both do it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.case import Case, CaseError, Fault, Setting, assumptions, replace_tables
from engine.case.edits import Version
from engine.case.limits import MOST
from engine.case.values import SHARE, Range
from engine.scenarios import forecast_errors, tables
from engine.scenarios.forecast import Forecast, own_forecast
from engine.scenarios.history import History
from engine.scenarios.reduction import FEWEST_KEPT, granularity, reduce_scenarios
from engine.scenarios.sampling import at_scores, correlated_scores, stratified

_EARLIER = re.compile(r"; [\d,]+ scenarios?(, seed \d+)?(, reduced to [\d,]+)?(?=;|$)")


@dataclass(frozen=True)
class Recipe:
    """How to draw scenarios. A history replaces the spread and both correlations."""

    count: int = 100
    seed: int = 1
    spread: float = 0.1
    hour_correlation: float = 0.8
    farm_correlation: float = 0.6
    keep: int | None = None

    @classmethod
    def parse(cls, typed: Mapping[str, object]) -> Recipe:
        """Read values or their text, by field; raise CaseError with every fault."""
        values: dict[str, Any] = {}
        faults = []
        for name, value in typed.items():
            try:
                values[name] = FIELDS[name].parse(value)
            except ValueError as error:
                faults.append(Fault(FIELDS[name].label, None, None, str(error)))
        if faults:
            raise CaseError(faults)
        return cls(**values)


def _field(name: str, label: str, description: str, **details: Any) -> tuple[str, Setting]:
    return name, Setting(name, getattr(Recipe, name), label, description, **details)


FIELDS = dict(
    [
        _field(
            "count",
            "Scenarios (N)",
            "How many to draw, all equally likely.",
            kind="integer",
            range=Range(1, MOST["scenarios"]),
        ),
        _field("seed", "Seed", "The same seed gives the same scenarios.", kind="integer"),
        _field(
            "spread",
            "Spread (σ)",
            "The error's standard deviation, as a share of capacity.",
            range=Range(0, 0.35),
        ),
        _field(
            "hour_correlation",
            "Hour correlation",
            "Of errors an hour apart, from 0 to 1.",
            range=SHARE,
        ),
        _field(
            "farm_correlation",
            "Farm correlation",
            "Of any two farms' errors, from 0 to 1.",
            range=SHARE,
        ),
        _field(
            "keep",
            "Reduce to",
            "Keep this many, weighted, with the windiest and the calmest among them.",
            kind="integer",
            range=Range(FEWEST_KEPT),
            unset="all",
        ),
    ]
)


def drawn_version(
    case: Case, recipe: Recipe, forecast: Forecast | None = None, history: History | None = None
) -> Version:
    """The case with a Latin hypercube around the forecast, or else around its own mean wind."""
    tables.check_has_farms(case)
    case = _with_origin(case, forecast)
    forecast = forecast or own_forecast(case)
    columns, load = list(forecast.mw.columns), tables.load_of(case)
    tables.check_size(case, recipe.count, len(columns))
    capacity, step_h = tables.capacity_of(case, columns), case.settings.step_minutes / 60
    shares = (forecast.mw.to_numpy(dtype=float) / capacity).clip(0, 1)
    notes: list[str] = []
    if history:
        model, notes = history.fit(case, shares, columns)
    else:
        model = forecast_errors.from_spread(
            shares, recipe.spread, recipe.hour_correlation, recipe.farm_correlation
        )
    notes += forecast.notes
    if len(columns) < len(case.wind_farms):
        notes.append("The forecast is one total, so the farms share each scenario by capacity.")

    rng = np.random.default_rng(recipe.seed)
    persistence = model.hour_correlation**step_h
    scores = correlated_scores(rng, recipe.count, len(shares), persistence, model.between)
    wind = at_scores(model.margins, stratified(rng, scores)) * capacity
    wind = wind.round(tables.DECIMALS).clip(0, capacity)
    if tables.load_varies(case):
        load = _dealt(rng, load, tables.probabilities(case), recipe.count)
        notes.append(
            "Each scenario takes one of the case's loads, by their probability and regardless of "
            "its wind."
        )
    drawn = tables.with_scenarios(case, wind, load, columns=columns)
    change = f"{recipe.count:,} scenario{'s' * (recipe.count > 1)}, seed {recipe.seed}"
    return _finished(case, drawn, recipe.keep, change, notes)


def _with_origin(case: Case, forecast: Forecast | None) -> Case:
    """The case with the new forecast on record, and without what it said of the old draw."""
    said, changed = {assumptions.ERRORS: ""}, {}
    if forecast:
        said[assumptions.WIND] = ""
        changed["hours"] = case.hours.assign(wind_forecast_mw=forecast.mw.sum(axis=1).round(3))
    if said.keys() & assumptions.assumptions_of(case).keys():
        changed["assumptions"] = assumptions.revised(case, said)
    return replace_tables(case, **changed) if changed else case


def reduced_version(case: Case, keep: int) -> Version:
    """The case with fewer of its own scenarios."""
    return _finished(case, case, keep, f"{len(case.scenarios):,} scenarios", [])


def _dealt(rng: np.random.Generator, days: Floats, weights: Floats, count: int) -> Floats:
    """`count` of the days in random order, each as often as its weight says."""
    places = (rng.permutation(count) + rng.random()) / count
    return days[np.searchsorted(weights.cumsum()[:-1], places, side="right")]


def _finished(old: Case, new: Case, keep: int | None, change: str, notes: list[str]) -> Version:
    if keep is not None:
        new, lost = reduce_scenarios(new, keep)
        change, notes = f"{change}, reduced to {keep:,}", [*notes, *lost]
    notes = [*notes, granularity(new)]
    if used := old.settings.scenarios:
        notes.append(f"The setting that used only the first {used:,} scenarios is cleared.")
    name = f"{_EARLIER.sub('', old.name)}; {change}"
    return Version(new.with_settings(name=name), [change], notes)

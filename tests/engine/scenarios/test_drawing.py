"""Scenarios from a forecast: their strata, correlations and bounds, and the fit to a history."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import betainc

from engine.case import CaseError, read_case, replace_tables
from engine.scenarios import Recipe, drawn_version, own_forecast, read_forecast, read_history
from engine.scenarios.tables import load_of, wind_of
from tests.support.cases import random_case

CASE = read_case("teaching")
FARMS, CAPACITY = list(CASE.wind_farms.index), CASE.wind_farms.capacity_mw.to_numpy()
BETWEEN = np.array([[1, 0.7, 0.2], [0.7, 1, 0.4], [0.2, 0.4, 1]])


def csv(frame):
    return frame.to_csv(index=False).encode()


def forecast_at(share, case=CASE):
    table = pd.DataFrame(np.broadcast_to(share, (3, 12)).T * CAPACITY, columns=FARMS)
    return read_forecast(case, "f.csv", csv(table.assign(hour=range(1, 13))))


def shares(recipe, share=0.5, history=None, case=CASE):
    return wind_of(drawn_version(case, recipe, forecast_at(share), history).case) / CAPACITY


def lagged(wind, lag):
    return np.corrcoef(wind[:, lag:, 0].ravel(), wind[:, :-lag, 0].ravel())[0, 1]


def history_table(rows=6000, bias=-0.02, spread=(0.04, 0.06, 0.08)):
    rng = np.random.default_rng(3)
    noise = rng.multivariate_normal(np.zeros(3), BETWEEN, rows)
    for t in range(1, rows):
        noise[t] = 0.75 * noise[t - 1] + np.sqrt(1 - 0.75**2) * noise[t]
    past = rng.uniform(0.35, 0.65, (rows, 3))
    table = {"Time": pd.date_range("2025-01-01", periods=rows, freq="h")}
    for n, farm in enumerate(FARMS):
        table[f"{farm} forecast (MW)"] = past[:, n] * CAPACITY[n]
        table[f"Actual {farm}"] = (past[:, n] + bias + spread[n] * noise[:, n]) * CAPACITY[n]
    return pd.DataFrame(table).round(dict.fromkeys(list(table)[1:], 2))


def test_every_hour_and_farm_has_one_scenario_in_each_stratum():
    size = 0.3 * 0.7 / 0.1**2 - 1
    places = 50 * betainc(0.3 * size, 0.7 * size, np.sort(shares(Recipe(50), 0.3), axis=0))
    assert np.abs(places - np.arange(50)[:, None, None] - 0.5).max() < 0.51


@pytest.mark.parametrize("minutes", [60, 30])
def test_the_spread_and_correlations_are_those_asked_for(minutes):
    recipe = Recipe(800, spread=0.08, hour_correlation=0.7, farm_correlation=0.4)
    wind = shares(recipe, case=CASE.with_settings(step_minutes=minutes))
    assert wind.mean(axis=0) == pytest.approx(0.5, abs=1e-3)
    assert wind.std(axis=0) == pytest.approx(0.08, abs=2e-3)
    hour = 60 // minutes
    assert [lagged(wind, hour), lagged(wind, 3 * hour)] == pytest.approx([0.7, 0.343], abs=0.05)
    assert np.corrcoef(wind.reshape(-1, 3).T)[0, 1:] == pytest.approx(0.4, abs=0.05)


def test_wind_stays_within_capacity_and_keeps_its_mean_near_the_bounds():
    forecast = np.linspace(0, 1, 12)
    wind = shares(Recipe(200, spread=0.35, hour_correlation=1, farm_correlation=1), forecast)
    assert (wind.min(), wind.max()) == (0, 1)
    assert wind.mean(axis=0)[:, 0] == pytest.approx(forecast, abs=0.005)


def test_a_seed_gives_its_own_scenarios_every_time():
    first, again, other = (shares(Recipe(5, seed)) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).mean() > 0.99


def test_with_no_spread_the_case_s_mean_wind_is_drawn_and_all_are_used():
    version = drawn_version(CASE.with_settings(scenarios=15), Recipe(2, spread=0))
    assert wind_of(version.case)[1] == pytest.approx(own_forecast(CASE).mw.to_numpy(), abs=1e-3)
    assert version.case.settings.scenarios is None
    assert drawn_version(version.case, Recipe(3)).case.name == f"{CASE.name}; 3 scenarios, seed 1"


def test_a_fit_recovers_known_errors_from_shuffled_rows_with_a_blank():
    table = history_table().sample(frac=1, random_state=0)
    table.iloc[7, 2] = np.nan
    wind = shares(Recipe(800), history=read_history("h.csv", csv(table)))
    assert wind.mean(axis=(0, 1)) == pytest.approx(0.48, abs=0.008)
    assert wind.std(axis=(0, 1)) == pytest.approx([0.04, 0.06, 0.08], rel=0.08)
    assert lagged(wind, 1) == pytest.approx(0.75, abs=0.04)
    assert np.corrcoef(wind.reshape(-1, 3).T) == pytest.approx(BETWEEN, abs=0.07)


def test_fitted_errors_depend_on_the_level_forecast():
    rng = np.random.default_rng(0)
    past = rng.choice([0.1, 0.6], 1000)
    table = pd.DataFrame({"forecast": past, "actual": past * rng.normal(1, 0.15, 1000)})
    history = read_history("h.csv", csv(table * CAPACITY.sum()))
    wind = shares(Recipe(100), np.repeat([0.1, 0.6], 6), history)
    assert wind.std(axis=0)[[0, -1], 0] == pytest.approx([0.015, 0.09], rel=0.15)


def test_loads_by_scenario_are_dealt_out_by_their_probability():
    case = random_case(0)
    case = replace_tables(
        case,
        load=case.load.mul(np.repeat([1, 1.01, 1.02, 1.03], 4), axis=0),
        scenarios=case.scenarios.assign(probability=[0.1, 0.2, 0.3, 0.4]),
    )
    loads = load_of(drawn_version(case, Recipe(20)).case)
    assert [(loads == own).all(axis=(1, 2)).sum() for own in load_of(case)] == [2, 4, 6, 8]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hour,total\n1,5\n2,5\n", "no row for hours 3–12"),
        ("hour,Mill Wnd,Harbour Wind\n1,5,5\n", "did you mean 'Mill Wind'"),
        ("hour,total\n" + "".join(f"{h},{h * 70}\n" for h in range(1, 13)), "above the capacity"),
        ("scenario,hour,total\na,1,5\nb,1,5\n", "holds 2 scenarios"),
    ],
)
def test_a_faulty_forecast_is_refused(text, cause):
    with pytest.raises(CaseError, match=cause):
        read_forecast(CASE, "f.csv", text.encode())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n", "needs columns 'forecast' and 'actual'"),
        ("forecast,real\n1,2\n", "no actual column for total"),
        ("forecast,actual\n1,2\n1,calm\n", "row 3, column actual: 'calm' is not a number"),
        ("forecast,actual\n1,2\n", "needs 24 complete rows"),
        ("forecast,actual\n1,9000\n", "row 2, column total actual: 9000 MW lies outside"),
        ("X forecast,X actual\n1,2\n", "'X' is not one of the case's farms"),
    ],
)
def test_a_faulty_history_is_refused(text, cause):
    with pytest.raises(CaseError, match=cause):
        drawn_version(CASE, Recipe(), history=read_history("h.csv", text.encode()))


def test_too_many_scenarios_are_refused_before_any_is_drawn():
    with pytest.raises(CaseError, match="this case takes 1 to"):
        drawn_version(CASE, Recipe(10**9))

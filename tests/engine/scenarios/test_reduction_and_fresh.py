"""Fewer scenarios for a solve, and fresh ones for a test."""

import numpy as np
import pandas as pd
import pytest

from engine.case import CaseError, read_case, replace_tables
from engine.scenarios import Recipe, drawn_version, fresh_scenarios, reduced_version
from engine.scenarios.reduction import granularity
from engine.scenarios.tables import load_of, probabilities, wind_of, with_scenarios
from tests.support.cases import small


@pytest.fixture(scope="module")
def case():
    """Unequal weights, skewed wind, and a load that falls as the wind rises."""
    drawn = drawn_version(read_case("teaching"), Recipe(150)).case
    capacity = drawn.wind_farms.capacity_mw
    wind = (drawn.wind / capacity) ** 2 * capacity
    weights = np.random.default_rng(0).uniform(1, 3, 150)
    return replace_tables(
        drawn,
        wind=wind,
        load=(1000 - 0.3 * wind.sum(axis=1)).to_frame("total"),
        scenarios=drawn.scenarios.assign(probability=weights / weights.sum()),
    )


@pytest.mark.parametrize("keep", [2, 12])
def test_reduction_keeps_both_extremes_with_their_own_loads(case, keep):
    reduced = reduced_version(case, keep).case
    assert len(reduced.scenarios) == keep
    assert reduced.scenarios.probability.sum() == pytest.approx(1)
    assert reduced.wind.equals(case.wind.loc[reduced.wind.index])
    assert reduced.load.equals(case.load.loc[reduced.wind.index])
    for stress in (lambda c: c.wind.sum(axis=1), lambda c: c.load.total - c.wind.sum(axis=1)):
        assert stress(reduced).max() == stress(case).max()


def test_reduction_finds_clusters_and_gives_each_its_probability():
    case = read_case("teaching")
    levels = np.array([0, 39, 40, 41, 40, 79, 80, 81, 120, 120.0])
    wind = np.broadcast_to(levels[:, None, None], (10, 12, 3))
    reduced = reduced_version(with_scenarios(case, wind, wind), 4).case
    assert wind_of(reduced)[:, 0, 0].tolist() == [0, 40, 80, 120]
    assert probabilities(reduced) == pytest.approx([0.1, 0.4, 0.3, 0.2])
    assert granularity(reduced).startswith("λ moves in steps of 10% to 40%: at λ = 0.9, at most 1")
    assert granularity(reduced.with_settings(confidence=0.95)).endswith("acts as λ = 1.")


def test_reduction_to_no_fewer_is_refused(case):
    with pytest.raises(CaseError, match="150 cannot be reduced to 150"):
        reduced_version(case, 150)


def described(case):
    """The mean, spread and skew of each value of two hours, and their correlations."""
    values = np.dstack([wind_of(case), load_of(case)])[:, 4:6].reshape(len(case.scenarios), -1)
    weights = probabilities(case)
    mean, covariance = weights @ values, np.cov(values.T, aweights=weights)
    spread = np.sqrt(covariance.diagonal())
    skew = weights @ ((values - mean) / spread) ** 3
    return mean, spread, skew, covariance / np.outer(spread, spread)


def test_fresh_scenarios_are_like_the_case_s_own_and_reach_past_them(case):
    fresh = fresh_scenarios(case, 2000, seed=1)
    (mean, spread, skew, together), found = described(case), described(fresh)
    assert np.abs((found[0] - mean) / spread).max() < 0.08
    assert found[1] == pytest.approx(spread, rel=0.07)
    assert found[2] == pytest.approx(skew, abs=0.3)
    assert found[3] == pytest.approx(together, abs=0.08)
    assert (fresh.wind.max() <= case.wind_farms.capacity_mw).all()
    assert (wind_of(fresh).max(axis=0) > wind_of(case).max(axis=0)).mean() > 0.9


def test_fresh_scenarios_keep_the_tail_of_the_total_wind():
    """The farms are unrelated, but for one day in ten when a storm reaches them all."""
    wind = np.random.default_rng(0).uniform(10, 70, (100, 12, 3))
    wind[:10] += 55
    case = with_scenarios(read_case("teaching"), wind, wind)
    total = wind_of(fresh_scenarios(case, 1000, seed=1)).sum(axis=2)
    assert (total > np.quantile(wind.sum(axis=2), 0.95, axis=0)).mean() > 0.04


def test_fresh_scenarios_of_load_need_no_wind(case):
    windless = replace_tables(case, wind=pd.DataFrame(), wind_farms=pd.DataFrame())
    fresh = fresh_scenarios(windless, 300, seed=1)
    assert fresh.load.total.std() == pytest.approx(case.load.total.std(), rel=0.1)
    assert reduced_version(windless, 3).case.load.total.max() == case.load.total.max()


def test_fresh_scenarios_are_seeded_and_not_stratified():
    case = small("small_b")
    wind = wind_of(fresh_scenarios(case, 1000, seed=4))
    assert (wind_of(fresh_scenarios(case, 10, seed=4)) == wind[:10]).all()
    # Independent draws put a binomial number above the median; strata would always put half.
    above = (wind > np.median(wind, axis=0)).reshape(50, 20, -1).sum(axis=1)
    assert above.var(axis=0).mean() == pytest.approx(20 / 4, rel=0.3)


def test_too_little_to_fit_is_refused(case):
    wind, load = wind_of(case), load_of(case)
    lopsided = pd.Series([0.95, *[0.01] * 5], list("abcdef"))
    poor = {
        "has only 4": with_scenarios(case, wind[:4], load[:4]),
        "count as 1.1": with_scenarios(case, wind[:6], load[:6], weights=lopsided),
        "all alike": with_scenarios(case, wind[[0] * 6], load[[0] * 6]),
    }
    for cause, source in poor.items():
        with pytest.raises(CaseError, match=cause):
            fresh_scenarios(source, 10, seed=1)

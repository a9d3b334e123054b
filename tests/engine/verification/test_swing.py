"""The integration agrees with the closed forms that the model uses."""

import numpy as np
import pytest

from engine.case import Settings
from engine.physics.products import ProductResponse, Timing
from engine.verification.swing import drops

SETTINGS = Settings()
BAND, DELIVERY = SETTINGS.deadband_hz, SETTINGS.delivery_s
ONE_RAMP = np.array([[BAND], [0], [DELIVERY]])


def test_events_of_every_size():
    rng = np.random.default_rng(0)
    loss = 10 ** rng.uniform(0, 3, 5000)
    inertia, damping, reserve = (
        loss * 10 ** rng.uniform(*span, 5000) for span in ((-5, 3), (-3, 1), (-2, 2))
    )
    deficit = loss - damping * BAND
    a = DELIVERY * damping * deficit / (2 * inertia * reserve)
    turns = 2 * inertia / damping * np.log1p(a) <= DELIVERY
    nadir = BAND + deficit / damping * (1 - np.log1p(a) / a)
    expected = np.where(turns, nadir, (loss - reserve) / damping)
    assert 0.1 < turns.mean() < 0.9
    found = drops(loss, inertia, damping, reserve[:, None], ONE_RAMP)["nadir_hz"]
    np.testing.assert_allclose(found, expected, rtol=3e-7)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("loss", "inertia", "damping", "reserve", "expected"),
    [
        (10, 50, 0, 20, (0.1, BAND + 0.25, BAND)),
        (10, 50, 0, 10, (0.1, BAND + 0.5, BAND)),
        (10, 50, 0, 9, (0.1, np.inf, np.inf)),
        (10, 50, 5, 0, (0.1, 2, 2)),
        (10, 0, 5, 20, (np.inf, 2, BAND)),
        (10, 0, 0, 20, (np.inf, np.inf, BAND)),
        (10, 50, 1000, 20, (0.1, 0.01, 0.01)),
        (0, 0, 0, 0, (0, 0, 0)),
    ],
)
def test_no_damping_no_reserve_no_inertia_and_no_loss(loss, inertia, damping, reserve, expected):
    event = (np.array([value], float) for value in (loss, inertia, damping, [reserve]))
    assert np.concatenate(list(drops(*event, ONE_RAMP).values())) == pytest.approx(expected)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(6))
def test_products_with_their_own_triggers(seed):
    rng, count = np.random.default_rng(seed), 2000
    timing = np.array(
        [[BAND, *rng.uniform(BAND, 0.5, 3)], [0, 0, *rng.uniform(0, 2, 2)], rng.uniform(0.1, 10, 4)]
    )
    loss = 10 ** rng.uniform(0, 3, count)
    inertia, damping = (
        loss * 10 ** rng.uniform(-1, 2, count),
        loss * rng.uniform(0, 1.5, count) * (seed % 2),
    )
    held = loss[:, None] * rng.uniform(0, 1, (count, 4)) * (rng.random((count, 4)) < 0.7)
    closed = ProductResponse(loss, inertia, held, damping, Timing(*timing))
    for figure, found in drops(loss, inertia, damping, held, timing).items():
        np.testing.assert_allclose(found, getattr(closed, figure)(), rtol=3e-7)


def test_with_no_inertia_and_little_damping_the_fall_still_ends():
    loss, damping, timing = (
        np.linspace(500, 1000, 20),
        np.full(20, 0.3),
        np.array([[0], [0.3], [1]]),
    )
    found = drops(loss, np.zeros(20), damping, np.full((20, 1), 50.0), timing)
    assert found["nadir_hz"] == pytest.approx(loss / damping, rel=1e-9)

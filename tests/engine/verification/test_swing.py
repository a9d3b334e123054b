"""The integration agrees with the closed forms that the model uses."""

import numpy as np
import pytest

from engine.case import Settings
from engine.verification.swing import drops

SETTINGS = Settings()
BAND, DELIVERY = SETTINGS.deadband_hz, SETTINGS.delivery_s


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
    found = drops(loss, inertia, damping, reserve, SETTINGS)["nadir_hz"]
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
    event = (np.array([value], float) for value in (loss, inertia, damping, reserve))
    assert np.concatenate(list(drops(*event, SETTINGS).values())) == pytest.approx(expected)

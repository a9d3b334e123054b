import re

import numpy as np
import pytest

from engine.importers.conversion import Conversion
from engine.importers.curves import add_curve, add_polynomial


def points(conversion):
    return [(row["output_mw"], row["cost_per_h"]) for row in conversion.rows["cost_curves"]]


@pytest.mark.parametrize(
    ("polynomial", "low", "high", "most"),
    [
        ([0.002, 18, 900], 120, 400, 5),
        ([0.03, 12, 0], 0, 9999, 105),
        ([0.01, 0, 0], 0, 300, 85),
        ([1e-5, -0.004, 20, 300], 20, 400, 22),
        ([0.05, -8, 0], 0, 300, 150),
        ([0.02, 10, 0], 0, 1e8, 150),
    ],
)
def test_segments_are_few_and_within_the_error_that_is_stated(polynomial, low, high, most):
    add_polynomial(conversion := Conversion("a"), "Unit", polynomial, low, high)
    corners, costs = np.transpose(points(conversion))
    stated = float(re.search(r"within ([\d.]+)%", conversion.all_notes()[0])[1]) / 100
    mw = np.r_[np.linspace(low, high, 9001), np.linspace(low, low + 200, 9001)]
    true = np.polyval(polynomial, mw)
    assert (abs(np.interp(mw, corners, costs) - true) <= stated * np.maximum(abs(true), 100)).all()
    assert (corners[0], corners[-1]) == (low, high)
    assert len(corners) - 1 <= most
    assert stated == 0.0005 or most == 150


def test_a_bend_is_kept_and_rounding_is_straightened():
    bent, rounded = [(10, 300), (20, 600), (30, 700)], [(10, 300), (20, 600.01), (30, 900)]
    add_curve(conversion := Conversion("a"), "Bent", bent)
    assert (points(conversion), conversion.all_notes()) == (bent, [])
    add_curve(conversion := Conversion("a"), "Rounded", rounded)
    assert points(conversion) == rounded[::2]
    assert "by rounding" in conversion.all_notes()[0]

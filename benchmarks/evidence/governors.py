"""A holding and a ramp from the data of governors that follow droop. No simulation enters.

Each governor is given a sustained step in frequency, as in a test for a response product. The
holding is where it settles. The ramp withholds the same energy on the way there, so it takes twice
the mean lag.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.physics.frequency import Response

_LIMITS_HZ = np.geomspace(0.005, 5, 3500)
"""0.2% apart."""


@dataclass(frozen=True, eq=False)
class Survivors:
    """The machines that are left after a loss, with the columns that andes_trial prints."""

    loss_mw: float
    machines: pd.DataFrame
    nominal_hz: float

    def tested_at(self, step_hz: ArrayLike) -> Response:
        """The model of the event, from a step of each size."""
        column = {name: values.to_numpy() for name, values in self.machines.items()}
        asked_mw = np.multiply.outer(step_hz, column["droop_mw_hz"])
        held_mw = np.minimum(asked_mw, column["headroom_mw"])
        lag_s = column["lag_s"] + held_mw * column["opening_s_mw"] / 2
        holding_mw = held_mw.sum(axis=-1)
        return Response(
            self.loss_mw,
            column["inertia_mws"].sum() / self.nominal_hz,
            holding_mw,
            column["damping_mw_hz"].sum(),
            0.0,
            2 * (held_mw * lag_s).sum(axis=-1) / holding_mw,
        )

    def tightest_hz(self, figure: str) -> float:
        """The least limit on a figure that the model finds kept, from a step of that same size."""
        kept = (hz for hz in _LIMITS_HZ if getattr(self.tested_at(hz), figure)() <= hz)
        return float(next(kept, np.inf))

"""The system frequency after a sudden loss of power, in closed form.

With f the drop below nominal and q the time, ``2 H df/dq + D f = loss - response(q)``. The
response is zero inside the dead band and then ramps to the reserve over the delivery time
(Ding et al. 2021, doi:10.1109/TPWRS.2021.3051523, equations 2 to 8).

Every argument broadcasts. ``inertia`` is H in MW·s/Hz: stored energy over nominal frequency.
``damping`` is D in MW/Hz. A drop without bound is ``inf``.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats

COVERED_MW = 1e-6
"""With no damping, a reserve within a watt of the loss covers it: sums carry rounding."""
_SERIES_BELOW = 1e-4
_BISECTIONS = 60
NO_INERTIA = 1e-12


@dataclass(frozen=True)
class Response:
    """One event, or an array of them: a loss and the system that meets it."""

    loss_mw: ArrayLike
    inertia: ArrayLike
    reserve_mw: ArrayLike
    damping: ArrayLike
    deadband_hz: float
    delivery_s: float

    def rocof_hz_s(self) -> Floats:
        """The rate of fall in the first instant."""
        loss, inertia, _, _ = self._arrays()
        return ratio(loss, 2 * inertia)

    def qss_hz(self) -> Floats:
        """The drop at which the frequency settles."""
        loss, _, reserve, damping = self._arrays()
        uncovered = np.where((damping == 0) & (loss - reserve <= COVERED_MW), 0.0, loss - reserve)
        unaided = np.minimum(self.deadband_hz, ratio(loss, damping))
        return np.maximum(ratio(uncovered, damping), unaided)

    def nadir_hz(self) -> Floats:
        """The largest drop over all time."""
        loss, inertia, reserve, damping = self._arrays()
        excess = self._excess_mw()
        scale = ratio(self.delivery_s * excess, 2 * inertia * reserve)
        with np.errstate(invalid="ignore"):
            peak = self.deadband_hz + excess * scale * _log_remainder(damping * scale)
        peak = np.where(np.isfinite(scale), peak, ratio(loss, damping))
        return np.where(np.isfinite(self._turn_s()), peak, self.qss_hz())

    def nadir_time_s(self) -> Floats:
        """Seconds from the loss to the nadir; ``inf`` where the frequency never turns."""
        return self._deadband_time_s() + self._turn_s()

    def trajectory_hz(self, seconds: ArrayLike) -> Floats:
        """The drop at each of ``seconds`` after the loss, along a new last axis."""
        time = np.asarray(seconds, dtype=float)
        loss, inertia, reserve, damping = (a[..., None] for a in self._arrays())
        excess = self._excess_mw()[..., None]
        start = self._deadband_time_s()[..., None]
        mass = 2 * np.maximum(inertia, NO_INERTIA)
        decay = damping / mass
        responding = np.maximum(time - start, 0.0)
        ramping = np.minimum(responding, self.delivery_s)
        holding = responding - ramping
        beyond = excess * step_response(decay, ramping) - reserve / self.delivery_s * ramp_response(
            decay, ramping
        )
        beyond = beyond * np.exp(-decay * holding) + (excess - reserve) * step_response(
            decay, holding
        )
        # Governors back off, so the frequency recovers to the dead band and no further.
        governed = self.deadband_hz + np.maximum(beyond / mass, 0.0)
        drop = np.where(time <= start, loss / mass * step_response(decay, time), governed)
        return np.where((inertia == 0) & (damping == 0) & (loss * time > 0), np.inf, drop)

    def called_mw(self, seconds: ArrayLike) -> Floats:
        """What the reserve has been called on to give: one product by ``seconds``, on new axes."""
        since = np.asarray(seconds, dtype=float) - self._deadband_time_s()[..., None, None]
        return self._arrays()[2][..., None, None] * np.clip(since / self.delivery_s, 0, 1)

    def _arrays(self) -> list[Floats]:
        given = (self.loss_mw, self.inertia, self.reserve_mw, self.damping)
        return list(np.broadcast_arrays(*(np.asarray(a, dtype=float) for a in given)))

    def _excess_mw(self) -> Floats:
        """The part of the loss that damping has not met at the edge of the dead band."""
        loss, _, _, damping = self._arrays()
        return np.maximum(loss - damping * self.deadband_hz, 0.0)

    def _deadband_time_s(self) -> Floats:
        _, inertia, _, damping = self._arrays()
        excess = self._excess_mw()
        with np.errstate(divide="ignore", invalid="ignore"):
            span = self.deadband_hz / excess
            time = 2 * inertia * span * log_quotient(damping * span)
        return np.where(excess > 0, time, np.inf)

    def _turn_s(self) -> Floats:
        """Seconds into the response at which the frequency turns; ``inf`` if it never does."""
        loss, inertia, reserve, damping = self._arrays()
        excess = self._excess_mw()
        with np.errstate(divide="ignore", invalid="ignore"):
            undamped = self.delivery_s * excess / reserve
            turn = undamped * log_quotient(damping * undamped / (2 * inertia))
        turn = np.where(inertia == 0, 0.0, turn)
        in_time = np.where(damping == 0, loss - reserve <= COVERED_MW, turn <= self.delivery_s)
        return np.where((excess > 0) & (reserve > 0) & in_time, turn, np.inf)


def kappa(
    loss_mw: ArrayLike,
    damping: ArrayLike,
    *,
    nadir_limit_hz: float,
    deadband_hz: float,
    delivery_s: float,
) -> Floats:
    """The least product of inertia and reserve that holds the nadir at its limit (equation 7)."""
    loss, slope = np.broadcast_arrays(np.asarray(loss_mw, float), np.asarray(damping, float))
    room = nadir_limit_hz - deadband_hz
    product = np.where(slope == 0, loss**2 * delivery_s / (4 * room), 0.0)
    damped = (slope > 0) & (loss > slope * nadir_limit_hz)
    excess = loss[damped] - slope[damped] * deadband_hz
    # Solve 1 - ln(1 + a)/a = share. The left side lies between 1 - 1/sqrt(1 + a) and a/2.
    share = np.minimum(slope[damped] * room / excess, 1 - 1e-15)
    low, high = 2 * share, share * (2 - share) / (1 - share) ** 2
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low) * np.sqrt(high)
        secure = middle * _log_remainder(middle) <= share
        low, high = np.where(secure, middle, low), np.where(secure, high, middle)
    product[damped] = delivery_s * slope[damped] * excess / (2 * low)
    return product


def ratio(top: Floats, bottom: Floats) -> Floats:
    """``top / bottom`` for a positive top, else zero; a zero bottom gives ``inf``."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(top > 0, top / bottom, 0.0)


def log_quotient(a: Floats) -> Floats:
    """ln(1 + a) / a, and 1 at a = 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(a == 0, 1.0, np.log1p(a) / a)


def _log_remainder(a: Floats) -> Floats:
    """(a - ln(1 + a)) / a², without cancellation near zero."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(a < _SERIES_BELOW, 1 / 2 - a / 3 + a**2 / 4, (1 - np.log1p(a) / a) / a)


def step_response(decay: Floats, time: Floats) -> Floats:
    """The solution of y' + decay·y = 1 from y = 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(decay == 0, time, -np.expm1(-decay * time) / decay)


def ramp_response(decay: Floats, time: Floats) -> Floats:
    """The solution of y' + decay·y = time from y = 0."""
    span = decay * time
    with np.errstate(divide="ignore", invalid="ignore"):
        exact = (time - step_response(decay, time)) / decay
    return np.where(span < _SERIES_BELOW, time**2 * (1 / 2 - span / 6 + span**2 / 24), exact)

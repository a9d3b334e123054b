"""The frequency after a loss that several response products meet, each with its own trigger.

Product k starts ``delay_s`` after the drop first reaches ``trigger_hz``, rises in a straight line
to its holding over ``delivery_s``, and is then sustained. Between those moments the swing equation
has a closed form, so the fall is followed exactly from one to the next.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.physics.frequency import (
    COVERED_MW,
    NO_INERTIA,
    Response,
    log_quotient,
    ramp_response,
    ratio,
    step_response,
)

_NEWTON_STEPS = 60
_CLOSE_HZ = 1e-13


@dataclass(frozen=True, eq=False)
class Timing:
    """When each product responds. The first is the primary one, and its trigger the dead band."""

    trigger_hz: Floats
    delay_s: Floats
    delivery_s: Floats

    @property
    def shown_s(self) -> float:
        """A span long enough for the slowest product to arrive, and the frequency to settle."""
        return max(3 * float((self.delay_s + self.delivery_s).max()), 20)

    def response(
        self, loss_mw: ArrayLike, inertia: ArrayLike, holding_mw: Floats, damping: ArrayLike
    ) -> Response | ProductResponse:
        """The events, with products on the last axis of ``holding_mw``."""
        if len(self.trigger_hz) > 1 or self.delay_s.any():
            return ProductResponse(loss_mw, inertia, holding_mw, damping, self)
        deadband_hz, delivery_s = float(self.trigger_hz[0]), float(self.delivery_s[0])
        return Response(loss_mw, inertia, holding_mw[..., 0], damping, deadband_hz, delivery_s)


@dataclass(frozen=True, eq=False)
class ProductResponse:
    """As `Response`, in the same units. The arguments broadcast, the products' axis apart."""

    loss_mw: ArrayLike
    inertia: ArrayLike
    holding_mw: ArrayLike
    damping: ArrayLike
    timing: Timing

    def rocof_hz_s(self) -> Floats:
        """The rate of fall in the first instant."""
        loss, inertia, _, _ = self._arrays
        return ratio(loss, 2 * inertia)

    def nadir_hz(self) -> Floats:
        """The largest drop over all time."""
        return np.maximum(self._fall[0], self.qss_hz())

    def nadir_time_s(self) -> Floats:
        """Seconds from the loss to the nadir; ``inf`` where the frequency never turns."""
        return self._fall[1]

    def qss_hz(self) -> Floats:
        """The drop at which the frequency settles, with every product that was triggered."""
        loss, _, holding, damping = self._arrays
        uncovered = loss - (holding * np.isfinite(self._fall[2])).sum(axis=-1)
        uncovered = np.where((damping == 0) & (uncovered <= COVERED_MW), 0.0, uncovered)
        return np.maximum(ratio(uncovered, damping), self._unaided_hz())

    def trajectory_hz(self, seconds: ArrayLike) -> Floats:
        """The drop at each of ``seconds`` after the loss, along a new last axis."""
        time = np.asarray(seconds, dtype=float)
        loss, inertia, holding, damping = (a[..., None] for a in self._arrays)
        mass, delivery = 2 * np.maximum(inertia, NO_INERTIA), self.timing.delivery_s[:, None]
        since, decay = np.maximum(time - self._fall[2][..., None], 0.0), damping / mass
        risen = ramp_response(decay[..., None], since)
        risen = risen - ramp_response(decay[..., None], np.maximum(since - delivery, 0.0))
        drop = (loss * step_response(decay, time) - (holding / delivery * risen).sum(-2)) / mass
        # Governors back off, so the frequency recovers to the dead band and no further.
        recovering = time > self._fall[1][..., None]
        drop = np.where(recovering, np.maximum(drop, self._unaided_hz()[..., None]), drop)
        return np.where((inertia == 0) & (damping == 0) & (loss * time > 0), np.inf, drop)

    def called_mw(self, seconds: ArrayLike) -> Floats:
        """What each product has been called on to give: products by ``seconds``, on new axes."""
        since = np.asarray(seconds, dtype=float) - self._fall[2][..., None]
        return self._arrays[2][..., None] * np.clip(since / self.timing.delivery_s[:, None], 0, 1)

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats, Floats, Floats]:
        holding = np.asarray(self.holding_mw, dtype=float)
        given = (self.loss_mw, self.inertia, self.damping, holding[..., 0])
        loss, inertia, damping, _ = np.broadcast_arrays(*(np.asarray(a, float) for a in given))
        return loss, inertia, np.broadcast_to(holding, (*loss.shape, holding.shape[-1])), damping

    def _unaided_hz(self) -> Floats:
        loss, _, _, damping = self._arrays
        return np.minimum(self.timing.trigger_hz[0], ratio(loss, damping))

    @cached_property
    def _fall(self) -> tuple[Floats, Floats, Floats]:
        """The deepest drop, when it comes, and when each product starts (``inf`` for never)."""
        shape, timing = self._arrays[0].shape, self.timing
        loss, inertia, damping = (self._arrays[n].ravel() for n in (0, 1, 3))
        holding = self._arrays[2].reshape(len(loss), len(timing.trigger_hz))
        now, drop, start = np.zeros(len(loss)), np.zeros(len(loss)), np.full(holding.shape, np.inf)
        at = np.flatnonzero(loss > 0)
        while len(at):
            mass, since = 2 * np.maximum(inertia[at], NO_INERTIA), now[at, None] - start[at]
            ends = start[at] + timing.delivery_s
            ramping = (since >= 0) & (now[at, None] < ends)
            given = (holding[at] * np.clip(since / timing.delivery_s, 0, 1)).sum(axis=1)
            piece = _Piece(
                short_mw=loss[at] - given - damping[at] * drop[at],
                rising_mw_s=(holding[at] / timing.delivery_s * ramping).sum(axis=1),
                mass=mass,
                decay=damping[at] / mass,
            )
            moments = np.hstack([start[at], ends])
            corner = np.where(moments > now[at, None], moments, np.inf).min(axis=1)
            turn = now[at] + piece.turn_s()
            until = np.minimum(corner, turn)
            reached = drop[at] + piece.fall_hz(until - now[at])
            waiting = np.isinf(start[at])
            trigger = np.where(waiting, timing.trigger_hz, np.inf).min(axis=1)
            fires = reached > trigger
            until[fires] = now[at][fires] + piece[fires].time_to((trigger - drop[at])[fires])
            fired = waiting & fires[:, None] & (timing.trigger_hz == trigger[:, None])
            start[at] = np.where(fired, until[:, None] + timing.delay_s, start[at])
            now[at], drop[at] = until, np.minimum(reached, trigger)
            at = at[fires | (corner < turn)]
        drop[(inertia == 0) & (damping == 0) & (loss > 0)] = np.inf
        now[loss <= 0] = np.inf
        return drop.reshape(shape), now.reshape(shape), start.reshape(*shape, holding.shape[1])


@dataclass(frozen=True, eq=False)
class _Piece:
    """A stretch of the fall in which the response rises at a steady rate."""

    short_mw: Floats
    rising_mw_s: Floats
    mass: Floats
    decay: Floats

    def __getitem__(self, which: np.ndarray) -> _Piece:
        return _Piece(*(part[which] for part in vars(self).values()))

    def turn_s(self) -> Floats:
        undamped = ratio(self.short_mw, self.rising_mw_s)
        with np.errstate(invalid="ignore"):
            turn = np.where(
                np.isinf(undamped), np.inf, undamped * log_quotient(self.decay * undamped)
            )
        covered = (self.decay == 0) & (self.rising_mw_s == 0) & (self.short_mw <= COVERED_MW)
        return np.where(covered, 0.0, turn)

    def fall_hz(self, seconds: Floats) -> Floats:
        span = np.where(np.isinf(seconds), 0.0, seconds)
        fall = self.short_mw * step_response(self.decay, span)
        fall = (fall - self.rising_mw_s * ramp_response(self.decay, span)) / self.mass
        return np.where(np.isinf(seconds), ratio(self.short_mw, self.decay * self.mass), fall)

    def time_to(self, fall_hz: Floats) -> Floats:
        """The fall is concave, so Newton's method comes at the crossing from below."""
        seconds = np.zeros(len(fall_hz))
        for _ in range(_NEWTON_STEPS):
            fallen = self.fall_hz(seconds)
            if (fall_hz - fallen < _CLOSE_HZ).all():
                break
            rate = (self.short_mw - self.rising_mw_s * seconds) / self.mass - self.decay * fallen
            seconds = seconds + np.where(rate > 0, ratio(fall_hz - fallen, rate), 0.0)
        return seconds

"""The lines' reactances give one set of flows, which can be computed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.case.checks.network import islands
from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault, listed

_ZERO_PU = 1e-12
_WIDEST_RATIO = 1e10
_CANCELLED = 1e-7


def reactance_is_not_zero(draft: Draft) -> Iterator[Fault]:
    """Shift factors divide by the reactance."""
    return draft.where(
        "lines",
        "reactance_pu",
        draft["lines"].reactance_pu.abs() < _ZERO_PU,
        lambda row: f"{row.line} has zero reactance; give it a small one, or merge its two buses",
    )


def reactances_are_comparable(draft: Draft) -> Iterator[Fault]:
    """No reactance is lost in the rounding of another."""
    lines = draft["lines"]
    size = lines.reactance_pu.abs()
    size = size[size >= _ZERO_PU]
    if len(size) and size.max() > _WIDEST_RATIO * size.min():
        odd, other = size.sort_values().index[[0, -1]]
        if size.max() / size.median() > size.median() / size.min():
            odd, other = other, odd
        cause = (
            f"{size[odd]:g} on {lines.line[odd]} is too far from {size[other]:g} on "
            f"{lines.line[other]} to compute flows; keep them within a factor of {_WIDEST_RATIO:g}"
        )
        yield Fault("lines", int(odd), "reactance_pu", cause)


def reactances_do_not_cancel(draft: Draft) -> Iterator[Fault]:
    """No loop's negative reactances cancel its positive ones, which leaves its flow undefined."""
    lines = draft["lines"]
    size = lines.reactance_pu.abs()
    sound = (size >= max(_ZERO_PU, size.max() / _WIDEST_RATIO)) & (lines.from_bus != lines.to_bus)
    if not ((lines.reactance_pu < 0).any() and sound.all() and len(islands(draft)) == 1):
        return  # the other checks name what is unsound
    if len(cancelling := _cancelling(lines, draft.names("buses"))):
        cause = (
            f"the negative reactance of {listed(list(cancelling.line))} cancels the rest of a "
            "loop, so the flows are undefined; correct it, or merge the lines"
        )
        yield Fault("lines", int(cancelling.index[0]), "reactance_pu", cause)


def _cancelling(lines: pd.DataFrame, buses: list[str]) -> pd.DataFrame:
    """The negative lines that make the network's matrix singular.

    That matrix is P - 2 N'N, where P counts every line as positive and N holds the negative
    ones. It is singular just when 2 N inv(P) N' has an eigenvalue of 1.
    """
    reactance = lines.reactance_pu.to_numpy()
    scaled = np.zeros((len(lines), len(buses)))
    for end, sign in ((lines.from_bus, 1), (lines.to_bus, -1)):
        bus = pd.Index(buses).get_indexer(pd.Index(end))
        scaled[np.arange(len(lines)), bus] = sign / np.sqrt(np.abs(reactance))
    scaled = scaled[:, 1:]
    negative = scaled[reactance < 0]
    values, vectors = np.linalg.eigh(2 * negative @ np.linalg.solve(scaled.T @ scaled, negative.T))
    involved = (np.abs(vectors[:, np.abs(values - 1) < _CANCELLED]) > 1e-3).any(axis=1)
    return lines.iloc[np.flatnonzero(reactance < 0)[involved]]


CHECKS: tuple[DraftCheck, ...] = (
    reactance_is_not_zero,
    reactances_are_comparable,
    reactances_do_not_cancel,
)

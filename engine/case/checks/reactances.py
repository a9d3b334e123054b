"""The lines' reactances give one set of flows, which can be computed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from engine.case.areas import islands
from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault, listed

_ZERO_PU = 1e-12
_WIDEST_RATIO = 1e10
_CANCELLED = 1e-7
_ROUNDS = 4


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
    if not ((lines.reactance_pu < 0).any() and sound.all()):
        return  # the other checks name what is unsound
    joined = islands(draft.names("buses"), lines)
    if joined and len(cancelling := _cancelling(lines, joined)):
        cause = (
            f"the negative reactance of {listed(list(cancelling.line))} cancels the rest of a "
            "loop, so the flows are undefined; correct it, or merge the lines"
        )
        yield Fault("lines", int(cancelling.index[0]), "reactance_pu", cause)


def _cancelling(lines: pd.DataFrame, joined: list[list[str]]) -> pd.DataFrame:
    """The negative lines that make the network's matrix singular.

    Then some angles drive flows with no injection. Inverse iteration finds them, against the
    matrix that counts every line as positive, so that the size of a reactance does not matter.
    """
    from scipy import sparse  # noqa: PLC0415 - slow to import, and seldom needed
    from scipy.sparse.linalg import splu  # noqa: PLC0415

    reactance = lines.reactance_pu.to_numpy()
    negative = np.flatnonzero(reactance < 0)
    buses = [group[0] for group in joined] + [bus for group in joined for bus in group[1:]]
    ends = pd.Index(buses).get_indexer(pd.Index([*lines.from_bus, *lines.to_bus]))
    entries = np.outer([1, -1], np.abs(reactance) ** -0.5).ravel()
    scaled: Any = sparse.csr_array(
        (entries, (np.tile(np.arange(len(lines)), 2), ends)), (len(lines), len(buses))
    )
    scaled = scaled[:, len(joined) :]
    matrix = scaled.T @ sparse.diags_array(np.sign(reactance) - _CANCELLED / 100) @ scaled
    try:
        solve = splu(sparse.csc_array(matrix)).solve
    except RuntimeError:
        return lines.iloc[negative]
    flows = np.random.default_rng(0).normal(size=len(lines))
    for _ in range(_ROUNDS):
        flows = scaled @ solve(scaled.T @ flows / np.linalg.norm(flows))
    growth = np.linalg.norm(flows)
    return lines.iloc[
        negative[(np.abs(flows[negative]) > 1e-3 * growth) & (growth * _CANCELLED > 1)]
    ]


CHECKS: tuple[DraftCheck, ...] = (
    reactance_is_not_zero,
    reactances_are_comparable,
    reactances_do_not_cancel,
)

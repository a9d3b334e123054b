"""Line flows, from the voltage angles that each dispatch gives."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import splu

from engine.verification.breaches import Breaches, beyond, misreported
from engine.verification.claim import Claim
from engine.verification.day import Array, Day, labels
from engine.verification.device import Devices


def line_flows(claim: Claim, devices: Devices) -> Iterator[Breaches]:
    """No line is further beyond its limit than the reported overload, which is the true sum."""
    day, lines = claim.day, claim.day.case.lines
    limit, names = lines["limit_mw"].to_numpy(float), labels("line", lines.index)
    overload, lines_full = np.zeros(day.load_mw.shape), np.zeros(day.load_mw.shape)
    for s, flow in _flows(claim, devices):
        over = np.abs(flow) - limit
        overload[s] = np.maximum(over, 0).sum(axis=1)
        lines_full[s] = (over > -day.tolerance_mw).sum(axis=1)
        unreported = over - np.maximum(claim.overload_mw[s, :, None], 0)
        axes = ([day.each_scenario[s]], day.each_step, names)
        text = "flow is {} MW beyond its limit and any reported overload"
        yield beyond(unreported[None], day.tolerance_mw, axes, text)
    tolerance = day.tolerance_mw * np.maximum(lines_full, 1)
    reported = claim.where_kept(claim.overload_mw)
    yield misreported(reported, overload, tolerance, day.events, "overload (MW)")


def _flows(claim: Claim, devices: Devices) -> Iterator[tuple[int, Array]]:
    """Each dispatched scenario's flows by step and line. The first bus has the angle zero."""
    day = claim.day
    buses, lines = day.case.buses, day.case.lines
    if lines.empty:
        return
    ends = _placed(buses, lines["from_bus"]) - _placed(buses, lines["to_bus"])
    per_angle = sparse.diags_array(1 / lines["reactance_pu"].to_numpy(float)) @ ends
    angles = splu(sparse.csc_array((ends.T @ per_angle)[1:, 1:]))
    per_angle = sparse.csr_array(per_angle)[:, 1:]
    sources = [
        (mw, _placed(buses, device.rows[column]))
        for device in devices
        for column, mw in device.injections()
    ]
    spread = _load_spread(day)
    for s in np.flatnonzero(~claim.dropped):
        load, total = day.load_columns_mw[s], day.load_mw[s, :, None]
        share = np.divide(load, total, out=np.full(load.shape, 1 / load.shape[1]), where=total > 0)
        taken = load + share * (claim.surplus_mw[s] - claim.shed_mw[s])[:, None]
        injection = sum(mw[s] @ at_bus for mw, at_bus in sources) - taken @ spread
        yield int(s), (per_angle @ angles.solve(injection.T[1:])).T


def _placed(buses: pd.DataFrame, names: pd.Series[str] | pd.Index[str]) -> sparse.csr_array:
    """A row for each name, with 1 in the column of that bus, unless the name is blank."""
    columns = buses.index.get_indexer(pd.Index(names))
    rows = np.flatnonzero(columns >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, columns[rows])), (len(names), len(buses)))


def _load_spread(day: Day) -> sparse.csr_array:
    """The share of each column of the load table that falls on each bus."""
    buses, columns = day.case.buses, day.case.load.columns
    if day.case.load_basis == "bus":
        return _placed(buses, columns)
    within = np.ones((1, len(buses)))
    if day.case.load_basis == "area":
        within = within * (columns.to_numpy()[:, None] == buses["area"].to_numpy())
    weights = within * buses["load_mw"].to_numpy(float)
    weights += within * ~weights.any(axis=1, keepdims=True)
    return sparse.csr_array(weights / weights.sum(axis=1, keepdims=True))

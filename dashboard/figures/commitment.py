"""Which units run and which farms provide virtual inertia, hour by hour."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dashboard.figures import theme
from engine.arrays import Flags
from engine.results.result import Schedule
from engine.review.fleet import Fleet, fleets
from engine.review.spread import Spread, spread
from engine.review.wording import counted, period
from engine.system import System

_GAP_ROWS = 0.5
_MOST_NAMES = 100
_MOST_UNFOLDED = 30
_ROW_PX, _LEAST_ROW_PX, _FRAME_PX = 16, 11, 64


@dataclass(frozen=True)
class _Block:
    """The rows of one kind of device."""

    names: list[str]
    on: Flags
    output: Spread
    states: tuple[str, str]
    colour: str


def commitment_heatmap(
    system: System, schedule: Schedule, hour: int, *, fold: bool = False
) -> theme.Figure:
    """A block for each device with a switch, with each member's output on hover.

    Folded, it leaves out whatever is off all day; and if it is still long, those that are on all
    day share a row. Its `meta` has the heights between which it can be read.
    """
    blocks = list(_blocks(system, schedule, fold=fold))
    if not blocks:
        return theme.blank("Nothing is switched on all day.")
    rows = sum(len(block.names) for block in blocks) + _GAP_ROWS * (len(blocks) - 1)
    traces: list[theme.Trace] = []
    axes, top = {}, rows
    for place, block in enumerate(blocks):
        suffix, size = str(place + 1) if place else "", len(block.names)
        heatmap, key = _traces(block, f"y{suffix}", period(system.settings))
        traces += [heatmap] + [key] * all(trace["name"] != key["name"] for trace in traces)
        axes[f"yaxis{suffix}"] = _name_axis([(top - size) / rows, top / rows], rows)
        top -= size + _GAP_ROWS
    named = min(rows, _MOST_NAMES)
    return theme.figure(
        traces,
        xaxis=theme.hour_axis(system.hours, system.settings) | {"anchor": "free", "position": 0},
        shapes=[theme.hour_marker(hour)],
        margin={"l": theme.NAMES_PX, "r": 8, "t": 26, "b": 38},
        meta={"heights_px": [_FRAME_PX + row * named for row in (_LEAST_ROW_PX, _ROW_PX)]},
        **axes,
    )


def idle_text(system: System, schedule: Schedule) -> str:
    """For example "3 units, 1 farm": those that are off all day."""
    idle = ((fleet.device, ~fleet.on.any(axis=0)) for fleet in _switched(system, schedule))
    return ", ".join(counted(int(off.sum()), device.noun) for device, off in idle if off.any())


def _switched(system: System, schedule: Schedule) -> list[Fleet]:
    return [fleet for fleet in fleets(system, schedule) if fleet.device.switch]


def _blocks(system: System, schedule: Schedule, *, fold: bool) -> Iterator[_Block]:
    switched = _switched(system, schedule)
    long = fold and sum(fleet.on.any(axis=0).sum() for fleet in switched) > _MOST_UNFOLDED
    for fleet in switched:
        device, hours_on = fleet.device, fleet.on.sum(axis=0)
        always = hours_on == system.hours
        shown = [member for member in device.display_order if hours_on[member] or not fold]
        rows = [(theme.text(device.names[member]), [member]) for member in shown]
        if long and always.sum() > 1:
            name = f"<b>{counted(int(always.sum()), device.noun)}, all day</b>"
            rows = [(name, [*np.flatnonzero(always)]), *(r for r in rows if not always[r[1][0]])]
        if rows and device.switch:
            output_mw = np.stack([fleet.output_mw[..., row].sum(axis=-1) for _, row in rows], -1)
            yield _Block(
                [name for name, _ in rows],
                fleet.on.T[[row[0] for _, row in rows]],
                spread(system, schedule, output_mw),
                (device.switch.states[0], device.switch.legend),
                theme.INERTIA[device.inertia_source],
            )


def _traces(block: _Block, axis: str, step: str) -> list[theme.Trace]:
    """A heatmap, and an empty trace that gives it a legend entry."""
    on, output = block.on.astype(int), block.output
    megawatts = np.stack([output.mean.T, output.least.T, output.most.T], axis=-1)
    heatmap = {
        "type": "heatmap",
        "name": block.states[1],
        "x": list(range(1, on.shape[1] + 1)),
        "y": block.names,
        "z": on.tolist(),
        "text": np.array(block.states)[on].tolist(),
        "customdata": theme.rounded(megawatts, 1),
        "hovertemplate": (
            f"<b>%{{y}}</b>, {step} %{{x}}<br>%{{text}}<br>Mean output %{{customdata[0]:,.0f}} MW"
            "<br>Range %{customdata[1]:,.0f} to %{customdata[2]:,.0f} MW<extra></extra>"
        ),
        "yaxis": axis,
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, theme.OFF], [1, block.colour]],
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
    }
    key = {
        "type": "scatter",
        "name": block.states[1],
        "x": [None],
        "y": [None],
        "yaxis": axis,
        "mode": "markers",
        "marker": {"symbol": "square", "size": 11, "color": block.colour},
    }
    return [heatmap, key]


def _name_axis(domain: list[float], rows: float) -> dict[str, object]:
    return theme.axis(
        type="category",
        domain=domain,
        autorange="reversed",
        showgrid=False,
        tickfont={"size": 10},
        dtick=math.ceil(rows / _MOST_NAMES),
    )

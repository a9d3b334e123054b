"""Great Britain's frequency on 9 August 2019, beside the model over the range of its inputs."""

from __future__ import annotations

from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cases import REFERENCE
from benchmarks.evidence.picture import photograph
from benchmarks.table import print_table
from dashboard.figures import theme
from engine.arrays import Floats
from engine.physics.frequency import Response

_FILE = REFERENCE / "data" / "gb-2019-08-09" / "frequency.csv"
_CREDIT = "Supported by National Energy SO Open Data"
_FAULT = pd.Timestamp("2019-08-09 15:52:33.5", tz="UTC")
_BEFORE_S, _NEXT_LOSS_S = 5, 57
_NOMINAL_HZ, _LOSS_MW, _INERTIA_MWS, _LOAD_MW = 50, 1481, 210_000, 29_000
_RESPONSES_MW = (841, 1022, 1090)
"""The least reported as delivered, what was held, and the most reported."""
_DAMPINGS = (0.01, 0.017, 0.024)
_SECONDS = np.linspace(0, _NEXT_LOSS_S, 10 * _NEXT_LOSS_S + 1)


def read_record(file: Path) -> tuple[Floats, Floats]:
    """Seconds from the fault and hertz, until the next loss. A time with no zone is in UTC."""
    with file.open(encoding="utf-8-sig") as lines:
        day = "".join(line for line in lines if line.startswith(str(_FAULT.date())))
    table = pd.read_csv(StringIO(day), names=["time", "hz"])
    seconds = (pd.to_datetime(table["time"], utc=True) - _FAULT).dt.total_seconds().to_numpy()
    inside = (seconds >= -_BEFORE_S) & (seconds <= _NEXT_LOSS_S)
    return seconds[inside].astype(float), table["hz"].to_numpy(dtype=float)[inside]


def report(draw: bool) -> None:
    """Print the record's figures and the model's, and draw both."""
    if not _FILE.is_file():
        print(f"\nThe recorded frequency is skipped: {_FILE} is absent")
        return
    seconds, hz = read_record(_FILE)
    if len(hz) < _NEXT_LOSS_S or hz.min() > 49.5:
        print(f"\nThe recorded frequency is skipped: {_FILE} has no fall at {_FAULT}")
        return
    response_mw, damping = np.meshgrid(_RESPONSES_MW, _DAMPINGS, indexing="ij")
    model = Response(
        _LOSS_MW, _INERTIA_MWS / _NOMINAL_HZ, response_mw, damping * _LOAD_MW, 0.015, 10
    )
    model_hz = _NOMINAL_HZ - model.trajectory_hz(_SECONDS)
    nadir_hz, lowest_hz = _NOMINAL_HZ - model.nadir_hz(), model_hz.min(axis=-1)
    print_table(
        f"9 August 2019, the model's nadir in Hz (and its lowest within {_NEXT_LOSS_S} s)",
        ("response, MW", *(f"damping_per_hz {each}" for each in _DAMPINGS)),
        (
            [f"{mw:,}", *map("{:.2f} ({:.2f})".format, nadir_hz[n], lowest_hz[n])]
            for n, mw in enumerate(_RESPONSES_MW)
        ),
    )
    after = seconds > 0
    above_hz = _NOMINAL_HZ - model.trajectory_hz(seconds[after]) - hz[after]
    inside = (above_hz.min(axis=(0, 1)) <= 0) & (above_hz.max(axis=(0, 1)) >= 0)
    print_table(
        f"9 August 2019, the record. {_CREDIT}",
        ("figure", "value"),
        {
            "lowest": f"{hz.min():.3f} Hz, at {seconds[hz.argmin()]:.1f} s",
            "steepest second": f"{(-np.diff(hz) / np.diff(seconds)).max():.3f} Hz/s",
            "the model's RoCoF": f"{model.rocof_hz_s().max():.3f} Hz/s",
            "samples within the model's range": f"{inside.sum()} of {len(inside)}",
            "furthest below that range": f"{max(above_hz.min(axis=(0, 1)).max(), 0):.3f} Hz",
            "the model's nadir above the lowest, at most": f"{nadir_hz.max() - hz.min():.2f} Hz",
        }.items(),
    )
    if draw:
        photograph(_figure(seconds, hz, model_hz), "evidence-2019.png", 380)


def _figure(seconds: Floats, hz: Floats, model_hz: Floats) -> theme.Figure:
    edge = {"x": _SECONDS, "mode": "lines", "line": {"width": 0}}
    traces: list[theme.Trace] = [
        edge | {"y": model_hz.max(axis=(0, 1)), "showlegend": False},
        edge
        | {
            "y": model_hz.min(axis=(0, 1)),
            "fill": "tonexty",
            "fillcolor": "rgba(43, 93, 138, 0.16)",
            "name": "Model, over the range of inputs",
        },
        *(
            {
                "x": _SECONDS,
                "y": line_hz,
                "line": {"color": theme.ACCENT, "width": 1.2},
                "name": f"Model, with the {_RESPONSES_MW[1]:,} MW held",
                "showlegend": not n,
            }
            for n, line_hz in enumerate(model_hz[1])
        ),
        {
            "x": seconds,
            "y": hz,
            "mode": "markers",
            "marker": {"color": theme.INK, "size": 5},
            "name": "Recorded",
        },
    ]
    credit = {
        "text": _CREDIT,
        "showarrow": False,
        "bgcolor": "white",
        "font": {"size": 10, "color": theme.MUTED},
    }
    label = {"x": _NEXT_LOSS_S, "xanchor": "left", "showarrow": False}
    labels = [
        label | {"y": end_hz, "text": f"damping {damping}", "font": {"color": theme.ACCENT}}
        for damping, end_hz in zip(_DAMPINGS, model_hz[1, :, -1], strict=True)
    ]
    return theme.figure(
        traces,
        xaxis=theme.axis("Seconds after the fault", range=[-_BEFORE_S, _NEXT_LOSS_S]),
        yaxis=theme.axis("Frequency, Hz", tickformat=".1f"),
        annotations=[credit | {"xref": "paper", "yref": "paper", "x": 0, "y": 0.09}, *labels],
        margin={"l": 56, "r": 104, "t": 28, "b": 38},
    )

"""Unit trips in ANDES, a full dynamic simulator, beside the model."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.evidence.governors import Survivors
from benchmarks.evidence.picture import photograph
from benchmarks.table import print_table
from dashboard.figures import theme
from engine.arrays import Floats

_SYSTEMS = {
    "IEEE 14": "ieee14/ieee14_full.xlsx",
    "IEEE 39": "ieee39/ieee39_full.xlsx",
    "NPCC": "npcc/npcc.xlsx",
    "WECC": "wecc/wecc_full.xlsx",
}
_RANKS = (0.25, 0.5, 0.75, 1)
_SECONDS = np.linspace(0, 40, 2001)
_SETTLED_S = 35
_STEP_HZ = 0.5
"""The default QSS limit: the drop by which the model takes the whole holding to be given."""
_COMPARED = (
    ("RoCoF, centre", "RoCoF, model"),
    ("RoCoF, worst machine", "RoCoF, model"),
    ("nadir, centre", "nadir, at the limit"),
    ("nadir, worst machine", "nadir, at the limit"),
    ("nadir, centre", "nadir, fixed step"),
    ("settled, centre", "settled, at the limit"),
)


@dataclass(frozen=True, eq=False)
class Trip:
    """One simulation, and the data from which the model tells the same event."""

    system: str
    survivors: Survivors
    drop_hz: Floats
    """Of each machine that is left, at _SECONDS."""

    @classmethod
    def of(cls, system: str, found: dict[str, Any]) -> Trip:
        """From what andes_trial prints."""
        machines = pd.DataFrame(found["machines"]).set_index("name")
        left = machines.index != found["unit"]
        loss_mw = float(machines["output_mw"][~left].item())
        drops = np.array(found["drop_hz"]).T[left]
        return cls(
            system,
            Survivors(loss_mw, machines[left], found["nominal_hz"]),
            np.array([np.interp(_SECONDS, found["seconds"], drop) for drop in drops]),
        )

    @property
    def centre_hz(self) -> Floats:
        """The drop of the centre of inertia."""
        return np.average(self.drop_hz, axis=0, weights=self.survivors.machines["inertia_mws"])

    @property
    def label(self) -> list[str]:
        """The system and the loss."""
        return [self.system, f"{self.survivors.loss_mw:,.0f}"]


def report(quick: bool) -> None:
    """Trip four units of each system, or one of each of the two smallest."""
    python = os.environ.get("ANDES_PYTHON", sys.executable)
    if not _has_andes(python):
        print("\nANDES is skipped: set ANDES_PYTHON to an interpreter that has it")
        return
    trips = []
    for system in list(_SYSTEMS)[: 2 if quick else None]:
        for rank in _RANKS[:1] if quick else _RANKS:
            found = _simulate(python, _SYSTEMS[system], rank)
            trip = Trip.of(system, found)
            if found["finished"]:
                trips.append(trip)
            else:
                what, when = ", ".join(trip.label), found["seconds"][-1]
                print(f"\nANDES stops converging {when:.1f} s after a trip: {what} MW")
    _print_figures(trips, found["version"])
    if not quick and {trip.system for trip in trips} == set(_SYSTEMS):
        photograph(_figure(trips), "evidence-andes.png", 540)


def _has_andes(python: str) -> bool:
    try:
        trial = subprocess.run([python, "-c", "import andes"], capture_output=True, check=False)
    except OSError:
        return False
    return not trial.returncode


def _simulate(python: str, case: str, rank: float) -> dict[str, Any]:
    script = Path(__file__).with_name("andes_trial.py")
    command = [python, script, case, rank, _SECONDS[-1]]
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout.splitlines()[-1])


def _steepest_hz_s(drop_hz: Floats, window_s: float) -> float:
    apart = round(window_s / _SECONDS[1])
    return float((drop_hz[..., apart:] - drop_hz[..., :-apart]).max() / window_s)


def _measure(trip: Trip) -> dict[str, float]:
    left, model = trip.survivors, trip.survivors.tested_at(_STEP_HZ)
    return {
        "RoCoF, model": float(model.rocof_hz_s()),
        "RoCoF, centre": _steepest_hz_s(trip.centre_hz, 0.1),
        "RoCoF, worst machine": _steepest_hz_s(trip.drop_hz, 0.5),
        "nadir, fixed step": float(model.nadir_hz()),
        "nadir, at the limit": left.tightest_hz("nadir_hz"),
        "nadir, centre": trip.centre_hz.max(),
        "nadir, worst machine": trip.drop_hz.max(),
        "settled, fixed step": float(model.qss_hz()),
        "settled, at the limit": left.tightest_hz("qss_hz"),
        "settled, centre": trip.centre_hz[_SECONDS >= _SETTLED_S].mean(),
    }


def _print_figures(trips: list[Trip], version: str) -> None:
    figures = pd.DataFrame(map(_measure, trips), [trip.system for trip in trips])
    print_table(
        f"ANDES {version}, each trip, in Hz/s and Hz of drop",
        ("system", "loss, MW", *figures),
        (
            [*trip.label, *map("{:.3f}".format, row)]
            for trip, row in zip(trips, figures.to_numpy(), strict=True)
        ),
    )

    def span(system: str, simulated: str, modelled: str) -> str:
        ratio = (figures[simulated] / figures[modelled]).loc[[system]]
        ratio = ratio[ratio > 0]  # the model may find no bound
        return " to ".join(dict.fromkeys(f"{each:.2f}" for each in (ratio.min(), ratio.max())))

    systems = figures.index.unique()
    print_table(
        f"ANDES {version}, as a multiple of the model's figure",
        ("ANDES", "model", *systems),
        ([*pair, *(span(system, *pair) for system in systems)] for pair in _COMPARED),
    )


def _figure(trips: list[Trip]) -> theme.Figure:
    """One panel for each system, with the first of its trips."""
    traces: list[theme.Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    shown = _SECONDS <= 20
    for n, system in enumerate(_SYSTEMS):
        trip, at = next(trip for trip in trips if trip.system == system), str(n + 1 if n else "")
        left = trip.survivors
        at_limit = left.tested_at(left.tightest_hz("nadir_hz"))
        lines = {
            "ANDES, lowest machine": (trip.drop_hz.max(axis=0), theme.THERMAL, "solid"),
            "ANDES, centre of inertia": (trip.centre_hz, theme.INK, "solid"),
            "Model, at the limit": (at_limit.trajectory_hz(_SECONDS), theme.VIRTUAL, "solid"),
            "Model, fixed step": (
                left.tested_at(_STEP_HZ).trajectory_hz(_SECONDS),
                theme.CAUTION,
                "dot",
            ),
        }
        traces += [
            {
                "x": _SECONDS[shown],
                "y": left.nominal_hz - drop_hz[shown],
                "line": {"color": colour, "width": 1.6, "dash": dash},
                "name": name,
                "showlegend": not n,
                "xaxis": f"x{at}",
                "yaxis": f"y{at}",
            }
            for name, (drop_hz, colour, dash) in lines.items()
        ]
        layout[f"xaxis{at}"] = theme.axis("Seconds after the trip" if n > 1 else None)
        layout[f"yaxis{at}"] = theme.axis(None if n % 2 else "Frequency, Hz", tickformat=".2f")
        title = {"text": "<b>{}, {} MW lost</b>".format(*trip.label), "showarrow": False}
        place = {"xref": f"x{at} domain", "yref": f"y{at} domain", "x": 0, "y": 1}
        layout["annotations"].append(title | place | {"yanchor": "bottom"})
    return theme.figure(
        traces,
        grid={"rows": 2, "columns": 2, "pattern": "independent", "xgap": 0.14, "ygap": 0.22},
        margin={"l": 56, "r": 12, "t": 60, "b": 38},
        legend={"orientation": "h", "x": 0, "y": 1.06, "yanchor": "bottom"},
        **layout,
    )

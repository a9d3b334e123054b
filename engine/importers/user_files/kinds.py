"""The kinds of file that a user gives, and the roles that their columns can have."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.importers.conversion import INERTIA_S, RESERVE_SHARE

SHEET, TIME, DATE, VALUE = "sheet", "time", "date", "value"
MEASURE, ZONE, MARKS = "in", "zone", "marks"
"""Picks that are no heading: the values' unit, the day's time zone, and which end a time marks."""
STAMPS = {"start": False, "end": True}

A_FORECAST = r"forecast|fcst|predict|p50|mean|median|expected|dayahead|prognos"


@dataclass(frozen=True)
class Role:
    """What one column can be. `words` finds it under a heading that the case format lacks."""

    label: str
    words: str = ""
    required: bool = False
    without: str = "None"
    """What holds if no column has this role."""


@dataclass(frozen=True)
class Kind:
    """A kind of file: the table that it is most like, and the words that tell its sheet."""

    title: str
    table: str
    about: str
    roles: Mapping[str, Role]


WHEN = {
    TIME: Role("Time", without="None: the rows are in order"),
    DATE: Role("Date, if apart"),
}
_INERTIA = r"inertia|^h$|^hw$"
_RESERVE = r"(reserve|response|pfr|fcr)(?!.*(cost|price))"
_SIZE = r"^p?max(imum)?(mw|gen\w*|load|cap\w*)?$|capacity|rated|nameplate|installed|size|^mw$"
KINDS = {
    "units": Kind(
        "Unit list",
        "units",
        "unit|gen|plant|fleet",
        {
            "unit": Role("Name", "name|station|plant|unit|gen", required=True),
            "p_max_mw": Role("Greatest output", _SIZE, required=True),
            "energy_cost": Role("Energy cost", r"^(fuel|energy|running)?(cost|price)|srmc", True),
            "p_min_mw": Role("Least output", r"^p?min(imum)?(mw|st\w*|gen\w*|load)?$|^msg$"),
            "inertia_s": Role("Inertia constant", _INERTIA, without=f"Assume {INERTIA_S:g} s"),
            "reserve_max_mw": Role(
                "Reserve limit", _RESERVE, without=f"Assume {RESERVE_SHARE:.0%}"
            ),
            "startup_cost": Role("Start cost", r"start(up)?(cost|price)"),
            "no_load_cost": Role("No-load cost", "noload"),
            "min_up_h": Role("Shortest run", r"^min\w*(up|on|run)", without="1 h"),
            "min_down_h": Role("Shortest rest", r"^min\w*(down|off)", without="1 h"),
        },
    ),
    "farms": Kind(
        "Wind farms",
        "wind_farms",
        "farm|wind",
        {
            "farm": Role("Name", "name|site|farm|plant", required=True),
            "capacity_mw": Role("Capacity", _SIZE, required=True),
            "inertia_s": Role("Virtual inertia constant", _INERTIA),
            "reserve_max_mw": Role("Reserve limit", _RESERVE),
        },
    ),
    "history": Kind(
        "Past wind",
        "wind_history",
        "hist|past|actual|error",
        {
            **WHEN,
            "forecast_mw": Role("Forecast", A_FORECAST, required=True),
            "actual_mw": Role("Actual", "actual|outturn|meas|meter|real|observ", required=True),
        },
    ),
    "load": Kind(
        "Load forecast",
        "load",
        "load|demand",
        {**WHEN, VALUE: Role("Load", "load|demand|consum|^last", required=True)},
    ),
    "wind": Kind(
        "Wind forecast", "load", "wind", {**WHEN, VALUE: Role("Wind", "wind", required=True)}
    ),
}

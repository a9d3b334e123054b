"""Making wind scenarios: from a forecast, by reduction, and afresh from a case's own."""

from engine.scenarios.forecast import own_forecast, read_forecast
from engine.scenarios.fresh import fresh_scenarios
from engine.scenarios.history import History, read_history, stored_history
from engine.scenarios.recipe import FIELDS, Recipe, drawn_version, reduced_version

__all__ = [
    "FIELDS",
    "History",
    "Recipe",
    "drawn_version",
    "fresh_scenarios",
    "own_forecast",
    "read_forecast",
    "read_history",
    "reduced_version",
    "stored_history",
]

"""The pickers beside a file on the Tomorrow page."""

import base64

import pytest

from dashboard.pages.tomorrow import slots
from engine.case.reading.timing.labels import HOUR
from engine.importers.user_files.forecast import TimedForecast

TEXT = "Time,Load\n2031-05-02 00:00,4\n2031-05-02 00:30,6\n"
FILE = {"name": "load.csv", "content": "data:;base64," + base64.b64encode(TEXT.encode()).decode()}


@pytest.mark.parametrize(
    ("unit", "mw"),
    [("MW", 5), ("GW", 5e3), ("kW", 5e-3), ("W", 5e-6), ("MWh", 10), ("GWh", 1e4), ("kWh", 0.01)],
)
def test_each_unit_that_the_engine_reads_can_be_picked(unit, mw):
    selects = slots._pickers("load", slots.picked("load", FILE, None, {})).children[:-1]
    (select,) = (each.children[1] for each in selects if each.children[1].name == "load.in")
    assert unit in [option["value"] for option in select.options]
    forecast = TimedForecast.of(slots.picked("load", FILE, None, {select.id["pick"]: unit}))
    load, _ = forecast.on(*forecast.times.whole(None, HOUR), 1)
    assert load["total"].tolist() == pytest.approx([mw])

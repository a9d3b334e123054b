"""Files as a first-time user has them: a unit list, and forecasts under their own headings."""

import numpy as np
import pandas as pd

UNIT_LIST = """Station;Fuel;Rated power (MW);Min stable (MW);Fuel cost (€/MWh);Min up (h)
Ash;coal;400;100;20,5;4
Birch;gas;300;40;45;1
Cedar;gas;300;20;80;1
"""
TWO_AREAS = {
    "units.csv": "unit,bus,p_max_mw,inertia_s,energy_cost,reserve_max_mw\n"
    "Gas,A,400,5,30,40\nDiesel,B,90,3,80,20",
    "buses.csv": "bus,area\nA,Main\nB,Isle",
    "links.csv": "link,from_bus,to_bus,max_mw\nCable,A,B,30",
    "load.csv": "hour,A,B\n1,200,50",
    "settings.csv": "setting,value\nfrequency_security,false",
}


def load_mw(times):
    """It tells the day of the month and the hour apart."""
    return 400 + 10 * times.hour + times.day


def wind_mw(times):
    return 40 + times.hour + times.day


def load_file(first, days=1, zone=None):
    times = _hours(first, days, zone)
    columns = {"Delivery start": times, "Temperature": 4.5, "Demand (GW)": load_mw(times) / 1000}
    return pd.DataFrame(columns).to_csv(index=False)


def wind_file(first, days=1, zone=None):
    times = _hours(first, days, zone)
    mw = wind_mw(times)
    columns = {"valid": times, "P10": mw - 20, "P50": mw, "P90": mw + 20}
    return pd.DataFrame(columns).to_csv(index=False)


def history_file(first, days, bias_mw):
    times = _hours(first, days, None)
    actual = 60 + bias_mw + np.random.default_rng(1).normal(0, 2, len(times)).round(1)
    return pd.DataFrame({"When": times, "Day-ahead": 60, "Metered": actual}).to_csv(index=False)


def _hours(first, days, zone):
    last = pd.Timestamp(first) + pd.Timedelta(days=days)
    return pd.date_range(first, last, freq="h", tz=zone, inclusive="left")

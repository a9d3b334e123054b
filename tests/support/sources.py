"""Tiny sources of our own, in each format that can be imported."""

import io
import zipfile

MATPOWER = """function mpc = ring
mpc.version = '2';
mpc.baseMVA = 100;
%{
mpc.bus = [ 9 9 9 ];
%}
mpc.bus = [ % bus type Pd Qd Gs Bs area
    1 3   0 0 0 0 1;
    2 1 100 0 0 0 1;
    3, 1, 75, 0, 5, 0, 2
    4 1 -10 0 0 0 2; 5 4 30 0 0 0 2;
];
mpc.gen = [
    1 0 0 0 0 1 100 1 200 20;
    3 0 0 0 0 1 100 1 ...
        90 10;
    2 0 0 0 0 1 100 0 500 0;
    4 15 0 0 0 1 100 1 60 0;
];
mpc.branch = [
    1 2 0 0.10  0 0   0 0 0    0 1;
    1 2 0 0.20  0 150 0 0 0    0 1;
    2 3 0 0.10  0 150 0 0 1.05 0 1;
    3 4 0 -0.02 0 150 0 0 0    0 1;
    4 1 0 0.15  0 150 0 0 0    0 1;
    1 3 0 0.10  0 150 0 0 0    0 0;
    4 5 0 0.10  0 150 0 0 0    0 1;
];
mpc.gencost = [
    2 100 0 3 0.01 20 50 0 0 0;
    1 40  0 3 20 500 50 1100 80 2000;
    2 0   0 2 1 0 0 0 0 0;
    2 0   0 2 0 0 0 0 0 0;
];
mpc.genfuel = {'coal'; 'ng'; 'ng'; 'wind'};
mpc.dcline = [1 4 1];
"""


def pglib():
    def unit(low, high, points, **more):
        return {
            "must_run": 0,
            "power_output_minimum": low,
            "power_output_maximum": high,
            **dict.fromkeys(("ramp_up_limit", "ramp_down_limit"), high),
            **dict.fromkeys(("ramp_startup_limit", "ramp_shutdown_limit"), high),
            **dict.fromkeys(("time_up_minimum", "time_down_minimum", "time_down_t0"), 1),
            **dict.fromkeys(("unit_on_t0", "time_up_t0", "power_output_t0"), 0),
            "startup": [{"lag": 1, "cost": 0}],
            "piecewise_production": [{"mw": mw, "cost": cost} for mw, cost in points],
            **more,
        }

    starts = [{"lag": 1, "cost": 70}, {"lag": 2, "cost": 300}]
    return {
        "time_periods": 3,
        "demand": [60, 150, 60],
        "reserves": [0, 5, 0],
        "thermal_generators": {
            "Block": unit(30, 30, [(30, 150)], must_run=1),
            "Base": unit(10, 100, [(10, 100), (40, 400.001), (70, 700), (100, 1300)]),
            "Peak": unit(10, 50, [(10, 500), (50, 2500)], startup=starts),
        },
        "renewable_generators": {
            "Sun": {"power_output_minimum": [5, 5, 0], "power_output_maximum": [10, 5, 0]}
        },
    }


def rts():
    """Four days. The wind is forecast at 40 MW, and comes out 10 MW × the day's number higher."""

    def series(columns, values, periods=24):
        rows = (
            f"2031,5,{day},{period},{values(day, period)}\n"
            for day in range(1, 5)
            for period in range(1, periods + 1)
        )
        return f"Year,Month,Day,Period,{columns}\n{''.join(rows)}"

    gen = (
        "GEN UID,Bus ID,Unit Type,Fuel,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,"
        "Ramp Rate MW/Min,Start Heat Warm MBTU,Non Fuel Start Cost $,Non Fuel Shutdown Cost $,"
        "Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,"
        "VOM,Inertia MJ/MW\n"
        "Steam,1,STEAM,Coal,200,50,4,4,2,100,30,0,2,0.25,1,NA,12000,9000,NA,1,5\n"
        "Turbine,2,CT,NG,100,20,1,1,5,10,0,0,4,0.2,0.6,1,13000,9000,11000,0,3\n"
        "Dam,1,HYDRO,Hydro,20,0,0,0,0,0,0,0,0,0,0,NA,0,0,NA,0,2\n"
        "Ridge,2,WIND,Wind,75,0,0,0,0,0,0,0,0,0,0,NA,0,0,NA,0,0\n"
        "Battery,2,STORAGE,Storage,5,0,0,0,0,0,0,0,0,0,0,NA,0,0,NA,0,0\n"
    )
    times = "timeseries_data_files"
    files = {
        "SourceData/gen.csv": gen,
        "SourceData/bus.csv": "Bus ID,MW Load,Area\n1,80,1\n2,40,1\n",
        "SourceData/branch.csv": "UID,From Bus,To Bus,X,Cont Rating,Tr Ratio\nA,1,2,0.1,90,1.1\n",
        f"{times}/Load/DAY_AHEAD_regional_Load.csv": series("1", lambda d, p: 150 + d + p),
        f"{times}/Hydro/DAY_AHEAD_hydro.csv": series("Dam", lambda d, p: d),
        f"{times}/WIND/DAY_AHEAD_wind.csv": series("Ridge", lambda d, p: 40),
        f"{times}/WIND/REAL_TIME_wind.csv": series(
            "Ridge", lambda d, p: 40 + 10 * d + (-1) ** p, periods=48
        ),
    }
    return {name: text.encode() for name, text in files.items()}


def zipped(files, folder="download/"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(folder + name, data)
    return buffer.getvalue()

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
mpc.dcline = [1 4 0 0 0 0 0 1 1 -20 30];
"""


RAW = """0, 100.0, 33, 0, 0, 60.0 / a header
Two lines
of titles
1,'North, top',400,3,1
2,'Mid/way',400,1,1
3,'South',132,1,2
4,'Plant',20,2,2
5,'Dead',132,4,2
0
2,'1',1,1,1,100,20,10,0,5
2,'2',0,1,1,70
3,'1',1,2,1,60
0
3,'1',1,5,30
0
1,'1',90,0,99,-99,1,0,250,0,1,0,0,1,1,100,200,20
1,'B',0,0,99,-99,1,0,90,0,1,0,0,1,0,100,80,0
4,'1',60,0,99,-99,1,0,120,0,1,0,0,1,1,100,100,10
3,'SC',0,0,40,-40,1,0,50,0,1,0,0,1,1,100,0,0
3,'2',30,0,9,-9,1,0,55,0,1,0,0,1,1,100,50,0
0
1,-2,'1',0.01,0.1,0,300,330,360
1,2,'2',,0.2,,,,,,,,,0
3,5,'1',0,0.1
0
2,3,0,'A',2,2,1,0,0,2,'',1
0,0.12,200
420,400,5,200,220,0,3
132
1,3,0,'B',3,3,1,0,0,2,'',1
12000000,0.1,200
1.05,380,0,150
1,138
2,3,4,'C',1,2,1,0,0,2,'',2
0,0.2,200,0,0.2,50,0,0.3,100
1.1,0,0,200,220
1,0,0,100,110
1,0,30,120,130
0
1,1,40,10,'Hills'
2,0,0,10,'Coast'
0
'Pole',2,5,100,250
1,2,30,5,0,5,400
3,2,30,5,0,5,132
0
'Light',1,0.7
1,1,1,300,1,0,0,0,45
3,2,1,20,1,0,0,0,35
0
0
0
0
0
0
0
'Series',1,2,1,50
0
Q
"""
DYR = """1 'GENROU' 1 6 0.05 1 0.05
   5.5 0 1.8 1.7 0.3 0.5 0.25 0.2 0 0 / the big one
4,'GENSAL','1 ',5,0.05,0.1,0.3E+01,0,1,0.7,0.3,0.2,0.1,0,0/
3 'GENCLS' SC 1.5 0 /
3 'USRMDL' 2 'WT4G1' 101 1 0 1 3 4 0.02 /
4 'HYGOV' 1 0.05 /
9 'GENCLS' 1 2 0 /
"""
COSTS = "unit,energy_cost\nG1-1,20\nG4-1,35\n"


def grid(loads, gens, branches, costs, more=""):
    """A MATPOWER file from (bus, Pmin, Pmax) and (from, to, x, rating, tap, shift)."""
    rows = {
        "bus": [f"{n} 1 {mw} 0 0 0 1" for n, mw in enumerate(loads, 1)],
        "gen": [f"{bus} 0 0 0 0 1 100 1 {high} {low}" for bus, low, high in gens],
        "branch": ["{} {} 0 {} 0 {} 0 0 {} {} 1".format(*branch) for branch in branches],
        "gencost": costs,
    }
    matrices = (f"mpc.{name} = [\n" + ";\n".join(m) + "\n];\n" for name, m in rows.items() if m)
    return f"mpc.baseMVA = 100;\n{''.join(matrices)}{more}"


def egret():
    def series(*values):
        return {"data_type": "time_series", "values": list(values)}

    def unit(bus, low, high, **more):
        limits = ("ramp_up_60min", "ramp_down_60min", "startup_capacity", "shutdown_capacity")
        times = {"min_up_time": 1, "min_down_time": 1, "initial_status": -2, "initial_p_output": 0}
        place = {"generator_type": "thermal", "bus": bus, "p_min": low, "p_max": high}
        return place | dict.fromkeys(limits, 200) | times | more

    def curve(kind, shape, values):
        return {"data_type": f"{kind}_curve", f"{kind}_curve_type": shape, "values": values}

    ramps = [f"ramp_{way}_{side}put_60min" for way in ("up", "down") for side in ("in", "out")]
    line = {"from_bus": "W", "to_bus": "E", "reactance": 0.1, "branch_type": "line"}
    shifter = {"branch_type": "transformer", "transformer_tap_ratio": 1.05}
    elements = {
        "bus": {"W": {"base_kv": 230}, "E": {"base_kv": 230}},
        "load": {"Town": {"bus": "E", "p_load": series(70, 190, 230, 90)}},
        "branch": {
            "Line": line | {"rating_long_term": 45, "rating_emergency": 60},
            "Shifter": line | shifter | {"transformer_phase_shift": -1, "rating_long_term": 80},
        },
        "dc_branch": {"Cable": {"from_bus": "W", "to_bus": "E", "rating_long_term": 15}},
        "generator": {
            "Base": unit(
                "W",
                20,
                series(150, 150, 110, 150),
                p_fuel=curve("fuel", "piecewise", [[20, 200], [80, 620], [150, 1250]]),
                fuel_cost=2,
                startup_fuel=[[1, 10], [2, 40]],
                non_fuel_startup_cost=5,
                non_fuel_no_load_cost=7,
            ),
            "Peak": unit(
                "E",
                10,
                120,
                p_cost=curve("cost", "polynomial", {"0": 30, "1": 45}),
                startup_cost=60,
                fixed_commitment=series(1, None, None, None),
            ),
            "Sun": {"generator_type": "renewable", "bus": "E", "p_max": series(0, 20, 10, 0)},
            "Tie": {"generator_type": "virtual", "bus": "E", "p_min": -5, "p_max": 8, "p_cost": 30},
            "Old": unit("W", 0, 500, in_service=False),
        },
        "storage": {
            "Cell": dict.fromkeys(ramps, 100)
            | {"bus": "E", "energy_capacity": 40, "minimum_state_of_charge": 0.25}
            | {"max_discharge_rate": 20, "max_charge_rate": 12, "charge_efficiency": 0.9}
        },
    }
    system = {"time_keys": [1, 2, 3, 4], "time_period_length_minutes": 60, "baseMVA": 100}
    return {"elements": elements, "system": system | {"reference_bus": "W"}}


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
        "VOM,Inertia MJ/MW,Start Heat Hot MBTU,Start Heat Cold MBTU,Start Time Hot Hr,"
        "Start Time Warm Hr,Start Time Cold Hr,Base MVA,QMax MVAR,Pump Load MW,"
        "Storage Roundtrip Efficiency\n"
        "Steam,1,STEAM,Coal,200,50,4,4,2,100,30,0,2,0.25,1,NA,12000,9000,NA,1,5,"
        "60,150,2,8,20,0,0,0,0\n"
        "Turbine,2,CT,NG,100,20,1,1,5,10,0,0,4,0.2,0.6,1,13000,9000,11000,0,3,"
        "5,15,0,0.5,1,0,0,0,0\n"
        "Dam,1,HYDRO,Hydro,20,0,0,0,0,0,0,0,0,0,0,NA,0,0,NA,0,2\n"
        "Ridge,2,WIND,Wind,75,0,0,0,0,0,0,0,0,0,0,NA,0,0,NA,0,0\n"
        "Battery,2,STORAGE,Storage,5,0,0,0,0,0,0,0,0,0,0,NA,0,0,NA,0,0,0,0,0,0,0,0,0,4,81\n"
        "Spinner,2,SYNC_COND,None,0,0,0,0,0,0,0,0,0,0,0,NA,0,0,NA,0,1.5,0,0,0,0,0,0,60,0,0\n"
    )
    times = "timeseries_data_files"
    files = {
        "SourceData/gen.csv": gen,
        "SourceData/bus.csv": "Bus ID,MW Load,Area\n1,80,1\n2,40,1\n",
        "SourceData/branch.csv": (
            "UID,From Bus,To Bus,X,Cont Rating,Tr Ratio,STE Rating\nA,1,2,0.1,90,1.1,110\n"
        ),
        "SourceData/dc_branch.csv": "UID,From Bus,To Bus,MW Load\nCable,1,2,25\n",
        "SourceData/storage.csv": (
            "GEN UID,Max Volume GWh,Initial Volume GWh,position\n"
            "Battery,0.02,0.005,head\nBattery,0.02,0.015,tail\n"
        ),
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

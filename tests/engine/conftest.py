import pytest

from engine import solve
from engine.case import read_files
from engine.system import System

# Worked by hand. The one unit stores 10,000 MW·s, so a loss of 100 MW falls at 0.25 Hz/s. All load
# is in the south and all plant in the north, over two equal ties of which B is drawn backwards.
TABLES = {
    "units": "unit,bus,p_max_mw,inertia_s,energy_cost,reserve_max_mw,reserve_cost,must_run\n"
    "G,n,1000,10,10,500,1,1",
    "wind_farms": "farm,bus,capacity_mw\nW,n,1000",
    "buses": "bus,area,load_mw\nn,North,0\ns,South,1",
    "lines": "line,from_bus,to_bus,reactance_pu,limit_mw\nA,n,s,0.1,400\nB,s,n,0.1,300",
    "load": "hour,total\n1,400\n2,500",
    "wind": "scenario,hour,W\ncalm,1,100\ncalm,2,200\ngale,1,100\ngale,2,600",
    "scenarios": "scenario,probability\ncalm,0.9\ngale,0.1",
    "settings": "setting,value\nconfidence,0.9\ndisturbance_fraction,0.5\ndelivery_s,2",
}


@pytest.fixture(scope="session")
def solved():
    def solve_with(tables=None, **settings):
        texts = TABLES | (tables or {})
        case = read_files({f"{name}.csv": text.encode() for name, text in texts.items()})
        case = case.with_settings(**settings)
        return case, System(case), solve(case, gap=0, threads=1)

    return solve_with

import pytest

from inertia_desk import write_case
from inertia_desk.main import main
from tests.support.cases import case_of


@pytest.fixture
def run(capfd):
    """Run a command. Return its status, and all that it and the solver wrote to each stream."""

    def command(*words):
        try:
            status = main([*map(str, words)])
        except SystemExit as error:
            status = error.code
        return status, *capfd.readouterr()

    return command


@pytest.fixture(scope="session")
def tiny(tmp_path_factory):
    """Two hours and ten scenarios. Five windy ones need a second unit, and the last a third."""
    winds = [20, 30, 40, 50, 60, 130, 140, 150, 170, 230]
    case = case_of(
        {"name": "Tiny", "confidence": 0.9, "disturbance_fraction": 0.25},
        units={
            "unit": list("ABCD"),
            "p_max_mw": 400,
            "inertia_s": [4, 2, 2, 2],
            "energy_cost": [20, 30, 40, 50],
            "no_load_cost": [100, 200, 300, 400],
            "reserve_max_mw": 150,
        },
        wind_farms={"farm": ["W"], "capacity_mw": 300, "inertia_s": 0},
        load={"hour": [1, 2], "total": [300, 320]},
        wind=[
            {"scenario": f"s{n}", "hour": hour, "total": mw}
            for n, mw in enumerate(winds, start=1)
            for hour in (1, 2)
        ],
    )
    write_case(case, folder := tmp_path_factory.mktemp("tiny"))
    return folder


@pytest.fixture(scope="session")
def optimistic(tiny, tmp_path_factory):
    """A result of the tiny case that has seen only its five calmest scenarios."""
    file = tmp_path_factory.mktemp("optimistic") / "result.json"
    assert main(["solve", str(tiny), "--set", "scenarios=5", "--json", str(file)]) == 0
    return file

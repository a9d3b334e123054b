import pytest

from engine.case import CaseError, case_bytes, read_files
from tests.support.cases import case_of, random_case

BASE = {
    "units": [
        {
            "unit": "G",
            "p_min_mw": 10,
            "p_max_mw": 50,
            "inertia_s": 5,
            "energy_cost": 0,
            "reserve_max_mw": 0,
        }
    ],
    "load": {"hour": [1], "total": [30]},
    "renewables": {"plant": ["hydro"]},
    "renewable_output": {"hour": [1], "hydro": [5]},
}


def curve(mw, cost, unit="G"):
    return {"cost_curves": {"unit": unit, "output_mw": mw, "cost_per_h": cost}}


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        (curve([10, 30, 50], [0, 400, 500]), "row 4, column cost_per_h: .* falls from 20 to 5"),
        (curve([10, 40], [0, 400]), "row 3, column output_mw: .* short of its p_max_mw of 50"),
        (curve([20, 50], [0, 400]), "row 2, column output_mw: .* short of its p_min_mw of 10"),
        (curve([10, 10, 50], [0, 1, 400]), "row 3, column output_mw: repeats"),
        (curve([10, 50], [0, 400], "H"), "'H' is not in the units table"),
        ({"start_costs": {"unit": "G", "off_h": [8, 1], "cost": [5, 9]}}, "row 2, .* costs less"),
        ({"renewable_minimum": {"hour": [1], "hydro": [6]}}, "row 2, column hydro: is more than"),
        ({"renewable_minimum": {"hour": [1], "hidro": [1]}}, "did you mean 'hydro'"),
    ],
)
def test_faults_are_named(tables, fault):
    with pytest.raises(CaseError, match=fault):
        case_of(**BASE, **tables)


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_the_tables_are_written_and_read_back(kind):
    case = random_case(1)
    again = read_files({f"case.{kind}": case_bytes(case, kind)})
    for table in ("cost_curves", "start_costs", "renewable_minimum"):
        assert len(getattr(case, table))
        assert getattr(again, table).to_numpy() == pytest.approx(getattr(case, table).to_numpy())

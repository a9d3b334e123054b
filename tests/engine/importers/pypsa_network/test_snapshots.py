"""Days, weightings, periods and scenarios."""

import datetime as dt

import numpy as np
import pytest

from engine.case import CaseError
from engine.importers import DateNeededError
from tests.support.pypsa_networks import QUIET, cost, imported, network, plant

pytestmark = QUIET
SECOND_DAY = dt.date(2031, 3, 5)


def days(count):
    n = network(np.repeat(10.0 + np.arange(count), 24))
    plant(n, "gas", 200, 3, committable=True)
    return n


def test_a_long_series_needs_a_date_and_keeps_it():
    n = days(90)
    for date in (None, dt.date(2030, 1, 1)):
        with pytest.raises(DateNeededError, match="from 2031-03-04 to 2031-06-01"):
            imported(n, date)
    case, notes = imported(n, SECOND_DAY)
    assert (case.settings.start, list(case.load["total"])) == ("2031-03-05 00:00", [11] * 24)
    assert "starts from the state given for the network's first snapshot: gas." in notes
    n.generators_t.status["gas"] = (np.arange(90 * 24) < 19) * 1.0
    assert imported(n, SECOND_DAY)[0].units.initial_h["gas"] == -5


def test_a_few_days_come_whole_unless_their_weightings_differ():
    n = days(3)
    assert len(imported(n)[0].hours) == 72
    n.snapshot_weightings["objective"] = np.repeat([300.0, 5, 60], 24)
    with pytest.raises(DateNeededError):
        imported(n)
    assert "each step's running cost 5 times" in imported(n, SECOND_DAY)[1]
    assert cost(n, SECOND_DAY) == pytest.approx(24 * 11 * 3)


def test_weightings_give_the_step_unless_they_count_days():
    n = network([40, 60])
    plant(n, "gas", 200, 3)
    for weights, minutes in (((365, 1), 60), ((365, 365), 60), ((3, 3), 180), ((0.5, 1), 30)):
        n.snapshot_weightings[["objective", "stores"]] = [weights] * 2
        assert imported(n)[0].settings.step_minutes == minutes
    n.snapshot_weightings["objective"] = [1, 2]
    with pytest.raises(CaseError, match="objective weightings differ"):
        imported(n)
    n.set_investment_periods([2030, 2040])
    with pytest.raises(CaseError, match="has investment periods"):
        imported(n)


def test_scenarios_may_differ_only_in_load_and_wind():
    n = network([40, 60])
    plant(n, "gas", 200, 3)
    plant(n, "ridge", 20, carrier="wind")
    n.set_scenarios({"calm": 0.25, "gale": 0.75})
    n.generators.loc[("calm", "ridge"), "p_max_pu"] = 0
    assert cost(n) == pytest.approx(3 * (0.25 * 100 + 0.75 * 60))
    n.generators.loc[("calm", "gas"), "marginal_cost"] = 9
    with pytest.raises(CaseError, match="scenarios differ in what becomes units"):
        imported(n)

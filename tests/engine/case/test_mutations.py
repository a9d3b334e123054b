"""However a case is damaged, reading gives a usable case or a clear error, and no warning."""

import re

import numpy as np
import pytest

from engine import solve
from engine.case import CaseError, read_files, replace_tables
from engine.case.faults import file_error
from engine.solvers.errors import RefusedError
from engine.system import System
from tests.support.cases import random_case
from tests.support.effort import some
from tests.support.mutations import MUTATIONS, mutant

pytestmark = pytest.mark.filterwarnings("error")
BATCH = 12
BATCHES = some(range(15))
CLEAR = "^optimal|^infeasible|a solve needs|the largest is"


def read(kind, seed, reader):
    """The case, or the error that refused it."""
    try:
        return reader(mutant(kind, seed))
    except CaseError as error:
        return error
    except Exception as error:
        error.add_note(f"from mutant({kind!r}, {seed})")
        raise


def usable(kind, seed, reader):
    """The mutant's case, or None if it is refused in words."""
    found = read(kind, seed, reader)
    if isinstance(found, CaseError):
        assert found.faults, (kind, seed)
        assert all(fault.cause for fault in found.faults), (kind, seed)
        return None
    system = System(found)
    for values in (
        system.load_mw,
        system.wind_mw,
        system.need.product,
        system.grid.network.flows(system.grid.zone_spread.toarray()),
    ):
        assert np.isfinite(values).all(), (kind, seed)
    return found


def accepted(batch, reader=read_files):
    """The cases that are read, by kind. Refusing all, or accepting all, would prove nothing."""
    seeds = range(batch * BATCH, (batch + 1) * BATCH)
    cases = {kind: [c for s in seeds if (c := usable(kind, s, reader))] for kind in MUTATIONS}
    counts = {kind: len(found) for kind, found in cases.items()}
    share = sum(counts.values()) / (BATCH * len(MUTATIONS))
    assert 0.15 <= share <= 0.85, f"{share:.0%} of the mutants are accepted: {counts}"
    return cases


def ending(case):
    try:
        return solve(case, threads=1, gap=0.05, remedies=False).status
    except (CaseError, RefusedError) as error:
        return str(error)


def test_a_model_that_is_refused_names_the_largest_number():
    case = random_case(1)
    case = replace_tables(case, wind_farms=case.wind_farms.assign(inertia_s=[1e12, 4]))
    assert ending(case).endswith("the largest is 1e+12, in wind_farms, column inertia_s")


@pytest.mark.parametrize("batch", BATCHES)
def test_a_mutant_is_a_usable_case_or_a_clear_error(batch):
    for kind, cases in accepted(batch).items():
        for case in cases[:1]:
            assert re.search(CLEAR, ending(case)), kind


def test_a_reader_that_refuses_everything_does_not_pass():
    def refuse(_files):
        raise file_error("case", "is refused")

    with pytest.raises(AssertionError, match=r"^0% of the mutants are accepted"):
        accepted(0, refuse)

"""However a case is damaged, reading gives a usable case or a clear error, and no warning."""

import numpy as np
import pytest

from engine import solve
from engine.case import CaseError, read_files
from engine.system import System
from tests.support.mutations import MUTATIONS, mutant

pytestmark = pytest.mark.filterwarnings("error")
BATCH = 12
BATCHES = [0, *(pytest.param(n, marks=pytest.mark.exhaustive) for n in range(1, 15))]


def read(kind, seed):
    """The case, or the error that refused it."""
    try:
        return read_files(mutant(kind, seed))
    except CaseError as error:
        return error
    except Exception as error:
        error.add_note(f"from mutant({kind!r}, {seed})")
        raise


@pytest.mark.parametrize("batch", BATCHES)
@pytest.mark.parametrize("kind", MUTATIONS)
def test_a_mutant_is_a_usable_case_or_a_clear_error(kind, batch):
    solved = False
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        found = read(kind, seed)
        if isinstance(found, CaseError):
            assert found.faults, seed
            assert all(fault.cause for fault in found.faults), seed
            continue
        system = System(found)
        for values in (
            system.load_mw,
            system.wind_mw,
            system.need.product,
            system.grid.zone_factors,
        ):
            assert np.isfinite(values).all(), seed
        if not solved:
            solved = True
            result = solve(found, threads=1, remedies=False)
            assert result.status in {"optimal", "infeasible"}, seed

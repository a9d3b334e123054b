"""How the command's and the workers' processes run. A program that imports us is left alone."""

import gc
import os

_ALLOCATIONS_A_COLLECTION = 50_000


def environment() -> dict[str, str]:
    """Most matrices are small, and idle BLAS threads spin on the cores that the solver needs."""
    return {"OPENBLAS_NUM_THREADS": os.environ.get("OMP_NUM_THREADS", "1"), **os.environ}


def tune() -> None:
    """Call this early: NumPy reads the environment as it is imported."""
    os.environ.update(environment())
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)  # imports and models leave little garbage

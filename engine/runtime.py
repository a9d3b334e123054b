"""How the command's and the workers' processes run. A program that imports us is left alone."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader

_ALLOCATIONS_A_COLLECTION = 50_000
_UNUSED = ("numpy.f2py", "numpy.testing")
"""SciPy imports every part of NumPy, and these take as long as all the rest."""


def environment() -> dict[str, str]:
    """Most matrices are small, and idle BLAS threads spin on the cores that the solver needs."""
    return {"OPENBLAS_NUM_THREADS": os.environ.get("OMP_NUM_THREADS", "1"), **os.environ}


def tune() -> None:
    """Call this early: NumPy reads the environment as it is imported."""
    os.environ.update(environment())
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)  # imports and models leave little garbage
    sys.meta_path.insert(0, _OnFirstUse())


class _OnFirstUse:
    """Puts off running the unused modules until something asks for what is in them."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, _: object = None
    ) -> ModuleSpec | None:
        """None leaves the module to the usual finders."""
        spec = PathFinder.find_spec(name, path) if name in _UNUSED else None
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
        return spec

"""Inertia Desk's engine: frequency-secure day-ahead unit commitment.

Programs import from `inertia_desk`. docs/reference/stability.md says what also stays here.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.api import solve
    from engine.case import Case, CaseError, read_case, write_case
    from engine.results.result import Result

__all__ = ["Case", "CaseError", "Result", "read_case", "solve", "write_case"]

_HOMES = {"solve": "engine.api", "Result": "engine.results.result"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that reading a case does not load the solvers."""
    if name not in __all__:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "engine.case")), name)

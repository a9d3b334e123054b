"""Frequency-secure day-ahead unit commitment: `solve(read_case("teaching"))`.

These names are the whole Python interface. Each is imported on first use, so that the command
starts quickly and reading a case does not load the solvers.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_HOMES = {
    "solve": "engine",
    "Result": "engine",
    "to_json": "engine.result_file",
    "from_json": "engine.result_file",
    "Extras": "engine.importers",
    "import_source": "engine.importers",
    "fresh_scenarios": "engine.scenarios",
}

if TYPE_CHECKING:
    from engine import Result, solve
    from engine.case import (
        Case,
        CaseError,
        case_bytes,
        case_from_frames,
        read_case,
        read_files,
        replace_tables,
        samples,
        write_case,
    )
    from engine.importers import Extras, import_source
    from engine.result_file import from_json, to_json
    from engine.scenarios import fresh_scenarios
else:  # hidden from type checkers, which would take any misspelt name for valid

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES.get(name, "engine.case")), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Case",
    "CaseError",
    "Extras",
    "Result",
    "case_bytes",
    "case_from_frames",
    "fresh_scenarios",
    "from_json",
    "import_source",
    "read_case",
    "read_files",
    "replace_tables",
    "samples",
    "solve",
    "to_json",
    "write_case",
]

"""Read the zips that `case_bytes` wrote. Most differ from an earlier one only in settings."""

from contextlib import suppress
from functools import lru_cache

from engine.case.case import Case
from engine.case.faults import CaseError
from engine.case.limits import Allowance
from engine.case.read import read_files
from engine.case.settings import Settings
from engine.case.write import SETTINGS_FILE, settings_csv

_NAME = "case.zip"
_IN_MEMORY = 4


def reread(content: bytes, settings: Settings | None) -> Case:
    """The case in the zip; raise CaseError on a fault. `settings` are those that it should hold.

    An earlier reading is used only if the tables are the same, byte for byte, and it then writes
    the very settings that the zip holds.
    """
    tables = Allowance().unzip(_NAME, content)
    written = tables.pop(SETTINGS_FILE, None)
    last = _last_with(tuple(tables.items()))
    if last and settings and (case := last[0]).settings.operator == settings.operator:
        with suppress(CaseError):
            if case.settings != settings:
                case = case.with_settings(**settings.to_dict())
            if settings_csv(case.settings) == written:
                last[:] = [case]
                return case
    last[:] = [case := read_files({_NAME: content})]
    return case


@lru_cache(_IN_MEMORY)
def _last_with(_tables: tuple[tuple[str, bytes], ...]) -> list[Case]:
    return []

"""Cases on their way in from the browser, and out to it."""

from __future__ import annotations

import re
from collections import Counter

from dashboard.components.file_slot import SlotFile, file_bytes
from engine.case import Case
from engine.case.faults import file_error, listed
from engine.case.limits import MOST_UPLOAD_MB
from engine.importers import Extras, Imported, import_files


def read_upload(files: list[SlotFile], extras: Extras | None = None) -> Imported:
    """Read the files as one case, in any known format; raise CaseError with every fault."""
    names = [file["name"] for file in files]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise file_error(listed(twice), "is given twice")
    data = (file_bytes(listed(names), file["content"], MOST_UPLOAD_MB) for file in files)
    return import_files(dict(zip(names, data, strict=True)), extras)


def file_name(case: Case, suffix: str) -> str:
    """A name for a download that is safe on every system, whatever the case is called."""
    stem = re.sub(r"\W+", "-", case.name).strip("-").lower()[:60]
    return f"{stem or 'case'}.{suffix}"

"""Cases on their way in from the browser, and out to it."""

from __future__ import annotations

import base64
import re
from collections import Counter
from typing import TypedDict

from engine.case import Case
from engine.case.faults import file_error, listed
from engine.case.limits import MOST_UPLOAD_MB
from engine.importers import Extras, Imported, import_files


class Upload(TypedDict):
    """Files as data URLs. The browser sends the names alone when the files are too large."""

    names: list[str]
    contents: list[str] | None


def read_upload(upload: Upload, extras: Extras | None = None) -> Imported:
    """Read the files as one case, in any known format; raise CaseError with every fault."""
    names, contents = upload["names"], upload["contents"]
    if contents is None:
        raise file_error(listed(names), f"is larger than the {MOST_UPLOAD_MB} MB of one upload")
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise file_error(listed(twice), "is given twice")
    data = (base64.b64decode(url.partition(",")[2]) for url in contents)
    return import_files(dict(zip(names, data, strict=True)), extras)


def file_name(case: Case, suffix: str) -> str:
    """A name for a download that is safe on every system, whatever the case is called."""
    stem = re.sub(r"\W+", "-", case.name).strip("-").lower()[:60]
    return f"{stem or 'case'}.{suffix}"

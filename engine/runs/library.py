"""The cases that can be solved: the samples, and every case that was uploaded."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from engine.case import Case, case_bytes, read_case, samples
from engine.case.faults import file_error
from engine.case.sample import sample_folder
from engine.runs import files

_CONTENT_ID = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class CaseLibrary:
    """Cases by id: a sample's name, or a digest of an uploaded case's content."""

    folder: Path

    def add(self, case: Case) -> str:
        """Keep the case and return its id. The same case always gets the same one."""
        content = case_bytes(case, "zip")
        case_id = hashlib.sha256(content).hexdigest()[:32]
        self.folder.mkdir(parents=True, exist_ok=True)
        files.write_bytes(self.folder / f"{case_id}.zip", content)
        return case_id

    def open(self, case_id: str) -> Case:
        """Return the case with this id; raise CaseError if there is none."""
        if case_id in {sample.name for sample in samples()}:
            return _read(sample_folder() / case_id)
        if _CONTENT_ID.fullmatch(case_id) and (path := self.folder / f"{case_id}.zip").is_file():
            return _read(path)
        raise file_error(case_id, "is neither a sample nor a stored case; upload it again")


@lru_cache(maxsize=8)
def _read(path: Path) -> Case:
    return read_case(path)

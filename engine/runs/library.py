"""The cases that can be solved: the samples, the uploads, and the versions made by editing."""

from __future__ import annotations

import builtins
import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from engine.case import Case, CaseError, case_bytes, read_case, samples
from engine.case.faults import file_error
from engine.case.sample import sample_folder
from engine.runs import files

_CONTENT_ID = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class StoredCase:
    """An upload, or a version of the case `parent_id` with the changes told in `note`."""

    id: str
    name: str
    created: datetime
    parent_id: str | None
    note: str | None


@dataclass(frozen=True)
class CaseLibrary:
    """Cases by id: a sample's name, or a digest of a stored case's content."""

    folder: Path

    def add(self, case: Case, *, parent_id: str | None = None, note: str | None = None) -> str:
        """Keep the case and return its id. The same case keeps its first id, parent and note."""
        content = case_bytes(case, "zip")
        case_id = hashlib.sha256(content).hexdigest()[:32]
        self.folder.mkdir(parents=True, exist_ok=True)
        path, about = self.folder / f"{case_id}.zip", self.folder / f"{case_id}.json"
        if not about.exists():
            created = datetime.now(UTC).isoformat()
            files.write_json(
                about, {"name": case.name, "created": created, "parent_id": parent_id, "note": note}
            )
        try:
            if not _holds(path, content):
                files.write_bytes(path, content)
        except OSError:
            if not path.exists():
                about.unlink(missing_ok=True)
            raise
        return case_id

    def open(self, case_id: str) -> Case:
        """Return the case with this id; raise CaseError if there is none."""
        if case_id in {sample.name for sample in samples()}:
            return _read(sample_folder() / case_id)
        if _CONTENT_ID.fullmatch(case_id) and (path := self.folder / f"{case_id}.zip").is_file():
            return _read(path)
        raise file_error(case_id, "is neither a sample nor a stored case; upload it again")

    def list(self) -> builtins.list[StoredCase]:
        """The uploads and versions that can be read, oldest first."""
        stored = []
        for path in self.folder.glob("*.zip"):
            with suppress(CaseError, OSError):
                if _CONTENT_ID.fullmatch(path.stem):
                    stored.append(_describe(path))
        return sorted(stored, key=lambda case: case.created)

    def labels(self) -> dict[str, str]:
        """What to call each case, by id. Stored ones are numbered, as they often share a name."""
        labels = {sample.name: sample.title for sample in samples()}
        for number, case in enumerate(self.list(), 1):
            label = f"{'Version' if case.parent_id else 'Upload'} {number}: {case.name}"
            labels[case.id] = f"{label} ({case.note})" if case.note else label
        return labels


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and files.read_bytes(path) == content


def _describe(path: Path) -> StoredCase:
    try:
        about = files.read_json(path.with_suffix(".json"))
        created = datetime.fromisoformat(about["created"]).astimezone(UTC)
        return StoredCase(path.stem, about["name"], created, about["parent_id"], about["note"])
    except files.UNREADABLE:
        created = datetime.fromtimestamp(path.stat().st_mtime, UTC)
        return StoredCase(path.stem, _read(path).name, created, None, None)


@lru_cache(maxsize=8)
def _read(path: Path) -> Case:
    return read_case(path)

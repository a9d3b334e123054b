"""The records of a PSS/E RAW file, versions 30 to 35, by section and by their fields' names.

A section is known by its place, as in PSS/E: the comments between sections may be absent.
"""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.case.faults import file_error
from engine.case.limits import MOST, check_counts
from engine.importers.accounting import Unread
from engine.importers.networks.records import Line, Record, layout, numbered_lines
from engine.importers.psse.layouts import HEADER, SECOND_WINDING, sections

_VERSIONS = range(30, 36)
_WORD = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^\s,/]+)|(?=,))\s*,?""")


@dataclass
class RawFile:
    """An item is a record for each of its lines. `others` are the sections that are not read."""

    header: Record
    items: dict[str, list[list[Record]]] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)

    def records(self, section: str) -> list[Record]:
        """The items of a section in which each has one line."""
        return [item[0] for item in self.items.get(section, [])]

    def unread(self) -> Iterator[Unread]:
        """The sections and the fields that nothing has asked for."""
        yield from (("sections", section) for section in self.others)
        yield from self.header.unread()
        for items in self.items.values():
            for item in items:
                for record in item:
                    yield from record.unread()


def split(line: str) -> tuple[list[str], bool]:
    """The fields between commas or blanks, and whether a slash ends them."""
    words, at = [], 0
    while found := _WORD.match(line, at):
        words.append((found[1] or found[2] or found[3] or "").strip())
        at = found.end()
    return words, line[at:].lstrip().startswith("/")


def data_lines(name: str, data: bytes) -> list[Line]:
    """The lines of a RAW or DYR file, without those that are marked as comments."""
    return [line for line in numbered_lines(name, data) if not line[1].lstrip().startswith("@!")]


def parse(name: str, data: bytes) -> RawFile:
    """Split the file into its records; raise CaseError if it is of another kind, or cut short."""
    every = data_lines(name, data) or [(1, "")]
    number, first = every[0]
    file = RawFile(Record(f"{name}, line {number}", "header", layout(HEADER), split(first)[0]))
    version = _version(file.header, first)
    lines = deque(line for line in every[3:] if line[1].strip())
    while lines and lines[0][1].lstrip()[0].isalpha() and not _quits(lines):
        file.others.append("solver options")
        lines.popleft()
    closing = lines.popleft()[1] if lines and _closes(lines[0][1]) else ""
    for section, layouts in sections(version).items():
        if section == "switching device" and "TRANSFORMER" in closing.upper():
            continue  # some writers leave this section out
        if not lines and "transformer" in file.items:
            break
        items = _items(name, section, [*map(layout, layouts)], lines)
        if layouts:
            file.items[section] = items
        elif items:
            file.others.append(section)
        closing = "" if _quits(lines) else lines.popleft()[1]
    if any(not _closes(line) and line.strip().upper()[:1] != "Q" for _, line in lines):
        file.others.append("substations" if version > 33 else "data after the last section")
    return file


def _version(header: Record, line: str) -> int:
    """Version 30 and earlier state theirs only in a comment."""
    if header["IC"]:
        raise header.error("IC is not 0, so this holds changes to a case; save the whole case")
    stated = re.search(r"PSS\W*(?:tm|R)?\W*E\W*(\d\d)", line, re.IGNORECASE)
    version = header["REV"] or (int(stated[1]) if stated else _VERSIONS[0])
    if version not in _VERSIONS:
        cause = (
            f"this is version {version:g}; save it as one from {_VERSIONS[0]} to {_VERSIONS[-1]}"
        )
        raise header.error(cause)
    return int(version)


def _items(
    name: str, section: str, layouts: list[dict[str, str]], lines: deque[Line]
) -> list[list[Record]]:
    """Take a section's items, up to the line that closes it."""

    def take(fields: dict[str, str]) -> Record:
        if not lines:
            cause = f"ends within its {section} data, so it is cut short or of another version"
            raise file_error(name, cause)
        number, line = lines.popleft()
        return Record(f"{name}, line {number}", section, fields, split(line)[0])

    if section == "bus" and len(lines) > MOST["buses"]:
        check_counts(buses=next((n for n, (_, line) in enumerate(lines) if _closes(line)), 0))
    items = []
    while not lines or not (_quits(lines) or _closes(lines[0][1], alone=not layouts)):
        item, rest = [take(layouts[0] if layouts else {})], layouts[1:]
        if section == "transformer" and not item[0]["K"]:
            rest = [*rest[:2], layout(SECOND_WINDING)]
        items.append(item + [take(fields) for fields in rest])
    return items


def _closes(line: str, *, alone: bool = False) -> bool:
    """Whether it begins with a zero. In a section whose items are not known, that must be all."""
    return bool(re.match(r"\s*0\s*(/|$)" if alone else r"\s*0\s*([\s,/]|$)", line))


def _quits(lines: deque[Line]) -> bool:
    return bool(lines and re.match(r"\s*[Qq]\s*(/|$)", lines[0][1]))

"""The matrices of a MATPOWER case file. It is read as data, and never run."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

from engine.case import CaseError, Fault
from engine.case.faults import abridged, file_error

_ASSIGNMENT = re.compile(r"\s*\w+\.([\w.]+)\s*=\s*[\[{](.*)")
_CHANGE = re.compile(r"\s*\w+\.(?:bus|gen|branch|gencost)\s*(?:\(.*\))?\s*=")
_TOKEN = re.compile(r"""'(?:[^']|'')*'|"[^"]*"|%.*|\.\.\..*|[;\]}]|[^\s,;%\]}]+""")


@dataclass
class MatpowerFile:
    """Each matrix or cell array by name, as rows of words with the line on which each begins."""

    name: str
    arrays: dict[str, list[tuple[int, list[str]]]] = field(default_factory=dict)
    code_lines: list[int] = field(default_factory=list)
    """Lines that compute on the tables."""

    def numbers(self, array: str, least_columns: int) -> list[tuple[int, list[float]]]:
        """The rows of a matrix that must be there, each with its line."""
        if array not in self.arrays:
            raise file_error(self.name, f"has no mpc.{array} matrix")
        rows, faults = [], []
        for line, words in self.arrays[array]:
            if wrong := [word for word in words if not _is_number(word)]:
                faults.append(self.fault(line, f"'{wrong[0]}' in mpc.{array} is not a number"))
            elif len(words) < least_columns:
                cause = f"mpc.{array} needs {least_columns} columns, but has {len(words)} here"
                faults.append(self.fault(line, cause))
            else:
                rows.append((line, [float(word) for word in words]))
        if faults:
            raise CaseError(abridged(faults, len(faults)))
        return rows

    def texts(self, array: str, count: int) -> list[list[str]]:
        """A cell array's rows if it has `count` of them, and otherwise so many empty ones."""
        rows = [[word.strip("'\" ") for word in words] for _, words in self.arrays.get(array, [])]
        return rows if len(rows) == count else [[] for _ in range(count)]

    def fault(self, line: int, cause: str) -> Fault:
        """A fault on a line of the file."""
        return Fault(f"{self.name}, line {line}", None, None, cause)


def parse(name: str, data: bytes) -> MatpowerFile:
    """Split the file into its arrays."""
    file, lines = MatpowerFile(name), _lines(data)
    for number, line in lines:
        if match := _ASSIGNMENT.match(line):
            rows = _rows(chain([(number, match[2])], lines))
            if rows is None:
                cause = f"mpc.{match[1]} opens here, and is never closed"
                raise CaseError([file.fault(number, cause)])
            file.arrays[match[1]] = rows
        elif _CHANGE.match(line):
            file.code_lines.append(number)
    return file


def _lines(data: bytes) -> Iterator[tuple[int, str]]:
    """The numbered lines outside block comments."""
    commented = False
    for number, line in enumerate(data.decode("utf-8-sig", "replace").splitlines(), 1):
        if commented or line.strip() == "%{":
            commented = line.strip() != "%}"
        else:
            yield number, line


def _rows(lines: Iterable[tuple[int, str]]) -> list[tuple[int, list[str]]] | None:
    """Take lines up to the closing bracket; None if there is none."""
    rows: list[tuple[int, list[str]]] = []
    words: list[str] = []
    for number, line in lines:
        if _ASSIGNMENT.match(line):
            break
        for token in [*_TOKEN.findall(line), ";"]:
            if token in {"]", "}"}:
                return rows
            if token.startswith("..."):
                break
            if token.startswith((";", "%")):
                words = []
                continue
            if not words:
                rows.append((number, words))
            words.append(token)
    return None


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True

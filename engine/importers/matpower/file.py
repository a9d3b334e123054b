"""The fields of a MATPOWER case file. It is read as data, and never run."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain

from engine.case import CaseError, Fault
from engine.case.faults import abridged, file_error
from engine.case.limits import check_counts
from engine.importers.accounting import Unread
from engine.importers.networks.records import Line, Record, numbered_lines, to_float

_Rows = list[tuple[int, list[str]]]
_TEXT = r"""'(?:[^']|'')*'|"[^"]*\""""
_END = r"\s*(?:[;,]|$|(?=%))"
_OPENING = re.compile(r"\s*\w+\.([\w.]+)\s*=\s*[\[{]")
_SCALAR = re.compile(rf"\s*\w+\.([\w.]+)\s*=\s*({_TEXT}|[-+]?[\d.]+(?:[eE][-+]?\d+)?){_END}")
_CHANGE = re.compile(r"\s*\w+\.([\w.]++)[^=;%]*=[^;%]*;?")
_HARMLESS = re.compile(
    r"\s*(?:[;,]|[%#].*|function\b.*|end(?:function)?\b|define_constants\b|\[[\w\s,]*\]\s*=\s*idx_\w+"
    r"|(?!mpc\b)\w+\s*=\s*[-+*/^.\d\seE()]+(?=;|%|$)"
    r"|\w+\s*=\s*(?:struct(?:\(\))?|toggle_\w+\(\w+,\s*'on'\))(?=\s*(?:;|$)))"
)
_TOKEN = re.compile(rf"{_TEXT}|%.*|\.\.\..*|[;\]}}]|[^\s,;%\]}}]+")
_PLAIN_ROW = re.compile(r"[-+\d.eE\s]*;?")
_NUMERIC = {"baseMVA", "bus", "gen", "branch", "gencost", "dcline", "dclinecost"}
_LABELS = {"gen_name", "gentype", "genfuel"}


@dataclass
class MatpowerFile:
    """Each field by name, as rows of words with the line on which each begins."""

    name: str
    arrays: dict[str, _Rows] = field(default_factory=dict)
    _read: set[str] = field(default_factory=set)
    _records: list[Record] = field(default_factory=list)

    def rows(self, array: str, least_columns: int) -> _Rows:
        """The rows of a matrix of numbers; none if it is absent."""
        self._read.add(array)
        faults = []
        for line, words in (rows := self.arrays.get(array, [])):
            if wrong := [word for word in words if math.isnan(to_float(word)) and word != "NaN"]:
                faults.append(self.fault(line, f"'{wrong[0]}' in mpc.{array} is not a number"))
            elif len(words) < least_columns:
                cause = f"mpc.{array} needs {least_columns} columns, but has {len(words)} here"
                faults.append(self.fault(line, cause))
        if faults:
            raise CaseError(abridged(faults, len(faults)))
        return rows

    def records(self, array: str, columns: Mapping[str, str], least_columns: int) -> list[Record]:
        """The same rows, by the names of their columns."""
        records = [
            Record(f"{self.name}, line {line}", f"mpc.{array}", columns, words)
            for line, words in self.rows(array, least_columns)
        ]
        self._records += records
        return records

    def texts(self, array: str, count: int) -> list[list[str]]:
        """A cell array's rows if it has `count` of them, and otherwise so many empty ones."""
        rows = [[word.strip("'\" ") for word in words] for _, words in self.arrays.get(array, [])]
        if len(rows) == 1 < count:
            rows = [[word] for word in rows[0]]
        if len(rows) != count:
            return [[] for _ in range(count)]
        self._read.add(array)
        return rows

    def unread(self) -> Iterator[Unread]:
        """The fields and the columns that nothing has asked for."""
        for array, rows in self.arrays.items():
            if rows and array not in {*self._read, "version"}:
                yield "fields", f"mpc.{array.partition('.')[0]}"
        for record in self._records:
            yield from record.unread()

    def fault(self, line: int, cause: str) -> Fault:
        """A fault on a line of the file."""
        return Fault(f"{self.name}, line {line}", None, None, cause)


def parse(name: str, data: bytes) -> MatpowerFile:
    """Split the file into its fields; raise CaseError at any code that may change those in use."""
    file, lines = MatpowerFile(name), _lines(name, data)
    for number, line in lines:
        rest = line
        while rest.strip():
            if re.match(r"\s*return\b", rest):
                return _whole(file)
            number, rest = _statement(file, number, rest, lines)  # noqa: PLW2901
    return _whole(file)


def _whole(file: MatpowerFile) -> MatpowerFile:
    for array in ("bus", "gen", "branch"):
        if array not in file.arrays:
            raise file_error(file.name, f"has no mpc.{array} matrix")
    return file


def _statement(file: MatpowerFile, number: int, text: str, lines: Iterator[Line]) -> Line:
    """Take one statement. Return the line on which it ends, and the rest of that line."""
    if found := _HARMLESS.match(text):
        return number, text[found.end() :]
    if found := _SCALAR.match(text):
        file.arrays[found[1]] = [(number, [found[2]])]
        return number, text[found.end() :]
    if found := _OPENING.match(text):
        matrix = _matrix(chain([(number, text[found.end() :])], lines))
        if matrix is None:
            cause = f"mpc.{found[1]} opens here, and is never closed"
            raise CaseError([file.fault(number, cause)])
        file.arrays[found[1]], number, rest = matrix
        check_counts(buses=len(file.arrays.get("bus", [])))
        if found[1] not in _NUMERIC:
            return number, rest.removeprefix("'")
        if re.match(_END, rest):
            return number, rest
    elif (found := _CHANGE.match(text)) and found[1] not in _NUMERIC | _LABELS:
        file.arrays.setdefault(found[1], [(number, [])])
        return number, text[found.end() :]
    cause = (
        "changes a table by code, or may do so, and code is not run here; "
        "load the case in MATPOWER and write it out with savecase"
    )
    raise CaseError([file.fault(number, cause)])


def _lines(name: str, data: bytes) -> Iterator[Line]:
    """The numbered lines outside block comments."""
    commented = False
    for number, line in numbered_lines(name, data):
        if commented or line.strip() == "%{":
            commented = line.strip() != "%}"
        else:
            yield number, line


def _matrix(lines: Iterable[Line]) -> tuple[_Rows, int, str] | None:
    """The rows up to the closing bracket, its line and what follows it; None if there is none."""
    rows: _Rows = []
    words: list[str] = []
    depth = 0
    for number, line in lines:
        if not words and "..." not in line and _PLAIN_ROW.fullmatch(line.strip()):
            rows += [(number, plain)] if (plain := line.replace(";", "").split()) else []
            continue
        if _OPENING.match(line):
            break
        for found in _TOKEN.finditer(f"{line}\n;"):
            token = found[0]
            depth += len(token) - len(token.lstrip("[{")) - (token in {"]", "}"})
            if depth < 0:
                return rows, number, line[found.end() :]
            if token.startswith("..."):
                break
            if token.startswith((";", "%")):
                words = []
                continue
            if not words:
                rows.append((number, words))
            words.append(token)
    return None

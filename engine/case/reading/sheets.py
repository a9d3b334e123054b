"""A workbook's sheets, of which nothing is parsed before it is asked for.

openpyxl's `load_workbook` first parses all of a workbook's text, and the whole of each sheet that
does not state its size.
"""

import io
from typing import Any

from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._read_only import ReadOnlyWorksheet
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse


def open_sheets(data: bytes, *, saved_values: bool = False) -> dict[str, Any]:
    """Each worksheet, by the part that holds it. It gives formulas, or else their saved values."""
    reader: Any = ExcelReader(io.BytesIO(data), True, data_only=saved_values, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    part = reader.package.find(SHARED_STRINGS)
    strings: Any = _Strings(reader.archive.open(part.PartName[1:])) if part else []
    return {
        link.target: _Sheet(reader.wb, sheet.name, link.target, strings)
        for sheet, link in reader.parser.find_sheets()
        if link.target in reader.valid_files and "chartsheet" not in link.Type
    }


class _Sheet(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """A sheet's own word on its size may be false, so it is read to its end."""


class _Strings:
    """The text that the sheets share, as far as they have asked for it."""

    def __init__(self, markup: io.BufferedIOBase) -> None:
        tag = f"{{{SHEET_MAIN_NS}}}si"
        self._nodes = (node for _, node in iterparse(markup) if node.tag == tag)
        self._read: list[str] = []

    def __getitem__(self, index: int) -> str:
        while len(self._read) <= index and (node := next(self._nodes, None)) is not None:
            text: Any = Text.from_tree(node)
            self._read.append(text.content.replace("x005F_", ""))
            node.clear()
        return self._read[index]

"""Lay out a case's tables as a workbook that explains itself."""

import io
from collections.abc import Mapping, Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._write_only import WriteOnlyWorksheet

from engine.case.descriptions import (
    COLUMN_HEADINGS,
    SETTING_HEADINGS,
    describe_columns,
    describe_settings,
)
from engine.case.files import NOTES
from engine.case.schema import TABLES

Row = Sequence[str | float | None]
_BOLD = Font(bold=True)


def workbook_bytes(tables: Mapping[str, Sequence[Row]]) -> bytes:
    """Return a sheet for each table, header first, and a last sheet that describes them."""
    book = Workbook(write_only=True)
    for name, (header, *rows) in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "B2"
        first = rows[:50]
        _set_widths(
            sheet,
            [
                max(len(str(cell or "")) for cell in column) + 3
                for column in zip(header, *first, strict=True)
            ],
        )
        _append(sheet, header, bold=True)
        for row in rows:
            _append(sheet, row)
    _write_notes(book.create_sheet(NOTES))
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _write_notes(sheet: WriteOnlyWorksheet) -> None:
    _set_widths(sheet, [32, 18, 28, 12, 80])
    for table in TABLES.values():
        settings = table.name == "settings"
        _append(sheet, [f"{table.name}: {table.help}"], bold=True)
        _append(sheet, SETTING_HEADINGS if settings else COLUMN_HEADINGS, bold=True)
        for row in describe_settings() if settings else describe_columns(table):
            _append(sheet, row)
        _append(sheet, [])


def _set_widths(sheet: WriteOnlyWorksheet, widths: Sequence[int]) -> None:
    for position, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(position)].width = width  # type: ignore[attr-defined]


def _append(sheet: WriteOnlyWorksheet, row: Row, *, bold: bool = False) -> None:
    sheet.append([_cell(sheet, value, bold=bold) for value in row])


def _cell(
    sheet: WriteOnlyWorksheet, value: str | float | None, *, bold: bool
) -> Cell | float | None:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"  # or a name such as =1+1 would become a formula
        if bold:
            cell.font = _BOLD
        return cell
    if value is not None and float(f"{value:.16g}") != value:
        cell = WriteOnlyCell(sheet, repr(value))  # openpyxl would drop the 17th digit
        cell.data_type = "n"
        return cell
    return value

"""The schema in words, for the workbook's first sheet and the manual."""

import math

from engine.case.schema import Column, Table
from engine.case.settings import FORBIDDEN, SETTINGS, Setting
from engine.case.values import to_text

COLUMN_HEADINGS = ("column", "unit", "values", "default", "meaning")
SETTING_HEADINGS = ("setting", *COLUMN_HEADINGS[1:])
_FLAG = "true or false"


def describe_columns(table: Table) -> list[tuple[str, ...]]:
    """Return a row under COLUMN_HEADINGS for each column."""
    columns = (*table.columns, table.series) if table.series else table.columns
    return [
        (column.name, column.unit, _values(column), _default(column), column.help)
        for column in columns
    ]


def describe_settings() -> list[tuple[str, ...]]:
    """Return a row under SETTING_HEADINGS for each setting."""
    return [
        (item.name, item.unit, _setting_values(item), item.unset or _word(item.default), item.help)
        for item in SETTINGS.values()
    ]


def _values(item: Column | Setting) -> str:
    words = {"text": "text", "flag": _FLAG, "integer": f"whole, {item.range}"}
    return words.get(item.kind, str(item.range))


def _setting_values(setting: Setting) -> str:
    other = FORBIDDEN if setting.kind == "price" else setting.unset
    return " or ".join(setting.choices) or _values(setting) + (f", or {other}" if other else "")


def _default(column: Column) -> str:
    return "required" if column.required else column.default_from or _word(column.default)


def _word(value: object) -> str:
    if isinstance(value, float):
        return to_text(value) if math.isfinite(value) else ""
    return str(value).lower()

"""Rewrite the reference half of case-format.md from the schema."""

from collections.abc import Sequence
from pathlib import Path

from engine.case import descriptions, limits
from engine.case.schema import TABLES

PAGE = Path(__file__).parent / "reference" / "case-format.md"
MARK = "<!-- Written from the schema by `make generated`, from here to the end. -->\n"


def current_page() -> str:
    """Return the page as the schema would have it."""
    blocks = ["## Tables"]
    for table in TABLES.values():
        blocks += [
            f"### {table.name}{' (required)' if table.required else ''}",
            table.help,
            _table(descriptions.COLUMN_HEADINGS, descriptions.describe_columns(table)),
        ]
    blocks += [
        "## Settings",
        _table(descriptions.SETTING_HEADINGS, descriptions.describe_settings()),
    ]
    sizes = "\n".join(f"| {what} | {most} |" for what, most in limits.described().items())
    blocks += ["## Sizes", f"| what | at most |\n| --- | --- |\n{sizes}"]
    introduction = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return introduction + MARK + "\n" + "\n\n".join(blocks) + "\n"


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    body = [(name if " " in name else f"`{name}`", *rest) for name, *rest in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *body])


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")

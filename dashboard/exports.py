"""The files that a solved day goes out as, from the page and the command line alike."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from dashboard.report import handover_report
from engine.export.schedule_csv import schedule_csv
from engine.result_file import to_json
from engine.review.review import Review


@dataclass(frozen=True)
class Export:
    """One kind of file."""

    label: str
    purpose: str
    ending: str
    content: Callable[[Review], bytes]


def _workbook(review: Review) -> bytes:
    from engine.export.workbook import schedule_workbook  # noqa: PLC0415 - openpyxl is slow to import

    return schedule_workbook(review)


def _result(review: Review) -> bytes:
    return f"{to_json(review.result)}\n".encode()


EXPORTS = {
    "report": Export("Report", "the handover report, to print", "report.html", handover_report),
    "xlsx": Export("Excel", "the schedule as a workbook", "schedule.xlsx", _workbook),
    "csv": Export("CSV", "the schedule as one table", "schedule.csv", schedule_csv),
    "json": Export("JSON", "the whole result", "result.json", _result),
}

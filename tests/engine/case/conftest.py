import csv
import io
from pathlib import Path

import pandas as pd
import pytest

from engine.case import CaseError, read_files
from engine.case.schema import TABLES

SMALL_B = Path(__file__).parents[2] / "cases" / "small_b"


class Files(dict):
    """A case's CSV files as rows of text, to be edited as a user would. Rows count from 1."""

    def put(self, table, row, column, value):
        rows = self[table]
        if column not in rows[0]:
            self[table] = rows = [[*rows[0], column], *([*cells, ""] for cells in rows[1:])]
        rows[row - 1][rows[0].index(column)] = value
        return self

    def write(self, table, text):
        self[table] = [line.split(",") for line in text.split()]
        return self

    def without(self, *tables):
        return Files({table: rows for table, rows in self.items() if table not in tables})

    def rename(self, old, new):
        for row in (row for rows in self.values() for row in rows):
            row[:] = [new if cell == old else cell for cell in row]
        return self

    def encoded(self, encoding="utf-8", **dialect):
        files = {}
        for table, rows in self.items():
            text = io.StringIO()
            csv.writer(text, **dialect).writerows(rows)
            files[f"{table}.csv"] = text.getvalue().encode(encoding)
        return files

    def read(self):
        return read_files(self.encoded())

    def faults(self):
        with pytest.raises(CaseError) as caught:
            self.read()
        return caught.value.faults


@pytest.fixture(scope="session")
def fresh_files():
    texts = {file.stem: file.read_text() for file in sorted(SMALL_B.glob("*.csv"))}
    return lambda: Files(
        {table: list(csv.reader(text.splitlines())) for table, text in texts.items()}
    )


@pytest.fixture
def files(fresh_files):
    return fresh_files()


@pytest.fixture(scope="session")
def assert_same():
    def compare(first, second):
        assert (first.settings, first.load_basis) == (second.settings, second.load_basis)
        for table in TABLES.keys() - {"settings"}:
            pd.testing.assert_frame_equal(first.table(table), second.table(table), check_exact=True)

    return compare

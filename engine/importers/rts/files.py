"""The files of RTS-GMLC: which they are, and their columns as checked numbers."""

import io
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from engine.case import CaseError, Fault
from engine.case.faults import abridged, file_error
from engine.case.files import file_path
from engine.importers.accounting import Unread

SYSTEM = ("gen.csv", "bus.csv", "branch.csv")
LOAD = "DAY_AHEAD_regional_Load.csv"
FORECAST, OUTCOME = "DAY_AHEAD_wind.csv", "REAL_TIME_wind.csv"
PLANTS = {
    "PV": "DAY_AHEAD_pv.csv",
    "RTPV": "DAY_AHEAD_rtpv.csv",
    "HYDRO": "DAY_AHEAD_hydro.csv",
    "ROR": "DAY_AHEAD_hydro.csv",
}
DC_LINES, STORES = "dc_branch.csv", "storage.csv"
USED = {n.lower() for n in (*SYSTEM, LOAD, FORECAST, OUTCOME, DC_LINES, STORES, *PLANTS.values())}
HOURS = 24
_WHEN = ["Year", "Month", "Day", "Period"]


class RtsFiles:
    """The files by their own names, wherever they lie. Those under SourceData win.

    It remembers which files and columns were read.
    """

    def __init__(self, source: str, files: Mapping[str, bytes]) -> None:
        self.source = source
        ordered = sorted(files, key=lambda name: "sourcedata" in name.lower())
        self._files = {file_path(name).name.lower(): files[name] for name in ordered}
        self._tables: dict[str, pd.DataFrame] = {}
        self._read: set[Unread] = set()

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._files

    def table(self, name: str, texts: Sequence[str] = ()) -> pd.DataFrame:
        """A file's cells, with the columns `texts` present and as text."""
        if name not in self:
            cause = f"has no {name}; it needs both SourceData and timeseries_data_files"
            raise file_error(self.source, cause)
        try:
            data = io.BytesIO(self._files[name.lower()])
            frame = pd.read_csv(data, dtype=dict.fromkeys(texts, str), index_col=False)
        except ValueError as error:
            raise file_error(name, f"cannot be read as CSV ({str(error).strip()})") from error
        self._tables[name.lower()] = frame
        self._require(name, frame, texts)
        return frame.fillna(dict.fromkeys(texts, ""))

    def days(self, name: str, columns: Sequence[str]) -> pd.DataFrame:
        """A time series as hourly means, by date and hour. Days that are not whole are dropped."""
        frame = self.numbers(name, self.table(name), [*_WHEN, *columns])
        parts = frame[_WHEN[:3]].clip(0, 9999)
        dates = pd.to_datetime(parts, errors="coerce")
        if dates.isna().any():
            row = int(dates.isna().to_numpy().argmax()) + 2
            raise CaseError([Fault(name, row, None, "Year, Month and Day are not a date")])
        periods = frame["Period"].groupby(dates)
        each_day = periods.size().max()
        if frame.empty or each_day % HOURS:
            raise file_error(name, "needs 24 periods in a day, or a multiple of 24")
        whole = (periods.transform("nunique") == each_day) & (periods.transform("max") == each_day)
        whole &= (periods.transform("min") == 1) & frame["Period"].mod(1).eq(0).groupby(
            dates
        ).transform("all")
        hour = (frame["Period"] - 1) // (each_day // HOURS) + 1
        by = [dates[whole].dt.date.rename("date"), hour[whole].rename("hour")]
        if not whole.any():
            raise file_error(name, "holds no whole day")
        return frame.loc[whole, list(columns)].groupby(by).mean()

    def numbers(self, name: str, frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
        """These columns as numbers; raise CaseError for the cells that hold none."""
        self._require(name, frame, columns)
        cells = frame[list(dict.fromkeys(columns))]
        values = cells.apply(pd.to_numeric, errors="coerce").astype(float)
        wrong = np.argwhere(~np.isfinite(values.to_numpy()))
        if len(wrong):
            found = (
                Fault(
                    name, int(cells.index[row]) + 2, cells.columns[at], _cause(cells.iat[row, at])
                )
                for row, at in wrong
            )
            raise CaseError(abridged(found, len(wrong)))
        return values

    def unread(self) -> Iterator[Unread]:
        """The files that were not opened, and the columns not read that hold more than zeros."""
        yield from (("files", name) for name in sorted(self._files.keys() - self._tables.keys()))
        for name, frame in self._tables.items():
            for column, cells in frame.items():
                if (name, column) not in self._read and not cells.dropna().isin([0, "0"]).all():
                    yield name, str(column)

    def _require(self, name: str, frame: pd.DataFrame, columns: Sequence[str]) -> None:
        self._read |= {(name.lower(), column) for column in columns}
        if missing := [column for column in columns if column not in frame]:
            found = (Fault(name, 1, column, "this column is missing") for column in missing)
            raise CaseError(abridged(found, len(missing)))


def _cause(cell: object) -> str:
    return f"'{cell}' is not a number" if isinstance(cell, str) else "needs a number"

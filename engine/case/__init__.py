"""A power system and its day: reading, checking and writing the tables of a case.

`files` finds the tables among the bytes, `reading` types them, and `checks` tests their meaning.
`schema` and `settings` drive them all.
"""

from engine.case.case import Case
from engine.case.faults import CaseError, Fault
from engine.case.frames import case_from_frames, replace_tables
from engine.case.read import read_case, read_files
from engine.case.sample import Sample, samples
from engine.case.schema import DEVICE_TABLES
from engine.case.settings import SETTINGS, Setting, Settings
from engine.case.single_table import read_cells, read_series
from engine.case.write import case_bytes, write_case

__all__ = [
    "DEVICE_TABLES",
    "SETTINGS",
    "Case",
    "CaseError",
    "Fault",
    "Sample",
    "Setting",
    "Settings",
    "case_bytes",
    "case_from_frames",
    "read_case",
    "read_cells",
    "read_files",
    "read_series",
    "replace_tables",
    "samples",
    "write_case",
]

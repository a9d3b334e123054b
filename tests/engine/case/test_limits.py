"""Past a limit a case is refused in words, and before it takes the memory."""

import io
import json
import os
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import pytest

from engine.case import CaseError, case_bytes, limits, read_case, read_files

ROOT = Path(__file__).parents[3]
PAPER = {"units": 43, "farms": 27, "buses": 197, "lines": 232, "steps": 24, "scenarios": 100}
UNITS = b"unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nG,100,5,10,20\n"
LOAD = b"hour,total\n1,50\n"
SHEET = "xl/worksheets/sheet1.xml"
UNDER_A_CAP = """
import json, resource, sys
import openpyxl, psutil
from engine.case import CaseError, read_case

read_case("teaching")
cap = psutil.Process().memory_info().vms + 200 * 10**6
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        print(json.dumps(repr(read_case(path))))
    except (CaseError, MemoryError) as error:
        print(json.dumps(f"{type(error).__name__}: {error}"))
"""


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method, compresslevel=1) as archive:
        for name, pieces in members.items():
            with archive.open(name, "w") as member:
                member.writelines([pieces] if isinstance(pieces, bytes) else pieces)
    return buffer.getvalue()


def claiming(archive, content):
    """The archive, with the size and checksum of `content` in its last member's entry."""
    data, entry = bytearray(archive), archive.rindex(b"PK\x01\x02")
    struct.pack_into("<I", data, entry + 16, zlib.crc32(content))
    struct.pack_into("<I", data, entry + 24, len(content))
    return bytes(data)


def with_rows(workbook, rows):
    """The workbook, with more XML at the end of its first sheet's rows."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {SHEET: parts[SHEET].replace(b"</sheetData>", rows + b"</sheetData>")})


def oversized():
    """Small files that stand for vast cases, each with what its refusal must say."""
    book = case_bytes(read_files({"units.csv": UNITS, "load.csv": LOAD}), "xlsx")
    bomb = zipped({"load.csv": [LOAD, *[b" " * 10**6] * (limits.MOST_UNPACKED_MB + 1)]})
    far = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (n, n) for n in range(3, 9999))
    scenarios = b"".join(b"s%d,0.0002\n" % n for n in range(5000))
    day = b"".join(b"%d,50\n" % hour for hour in range(2, 2001))

    def case(**tables):
        return zipped(
            {
                f"{name}.csv": text
                for name, text in ({"units": UNITS, "load": LOAD} | tables).items()
            }
        )

    return {
        "bomb.zip": (bomb, "unpacks to more than 250 MB"),
        "bomb.xlsx": (bomb, "unpacks to more than 250 MB"),
        "false size.zip": (claiming(bomb, LOAD), "is damaged"),
        "false size.xlsx": (claiming(bomb, LOAD), "is damaged"),
        "bzip2.zip": (zipped({"load.csv": LOAD}, zipfile.ZIP_BZIP2), "Deflate"),
        "members.zip": (zipped({f"{n}.csv": b"" for n in range(1001)}), "more than 1,000 files"),
        "cells.zip": (case(load=LOAD + b"11,22,33,44,55,66\n" * 10**6), "5,000,000 cells"),
        "blank rows.zip": (case(load=LOAD + b"\n" * 3 * 10**7), "1,048,576 rows"),
        "ragged.zip": (case(load=LOAD + b"1," * 15_000 + b"\n1" * 10**5), "5,000,000 cells"),
        "columns.zip": (case(load=LOAD + b"1," * 30_000), "columns, and the limit is 20,000"),
        "hour.zip": (case(load=LOAD + b"1e9,50\n"), "past the limit of 2,000 steps"),
        "units.zip": (case(units=UNITS + b"G,1,1,1,1\n" * 5000), "5,001 units"),
        "product.zip": (
            case(load=LOAD + day, scenarios=b"scenario,probability\n" + scenarios),
            "scenarios × steps is 10,000,000",
        ),
        "far row.xlsx": (with_rows(book, b'<row r="999999999"><c><v>1</v></c></row>'), "rows"),
        "far column.xlsx": (with_rows(book, far), "limit"),
        "cells.xlsx": (with_rows(book, b"<row>" + b"<c/>" * 6 * 10**6 + b"</row>"), "cells"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is enforced on Linux")
def test_oversized_cases_are_refused_under_a_memory_cap(tmp_path):
    cases = oversized()
    for name, (data, _) in cases.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "sparse.zip").touch()
    os.truncate(tmp_path / "sparse.zip", 10**9)
    wanted = {name: text for name, (_, text) in cases.items()} | {"sparse.zip": "limit of 250 MB"}
    command = [sys.executable, "-c", UNDER_A_CAP, *(str(tmp_path / name) for name in wanted)]
    lines = subprocess.run(
        command, stdout=subprocess.PIPE, check=True, cwd=ROOT
    ).stdout.splitlines()
    said = dict(zip(wanted, map(json.loads, lines), strict=True))
    assert {name: text[:300] for name, text in said.items() if wanted[name] not in text} == {}


@pytest.mark.parametrize("kind", PAPER)
def test_twenty_times_the_papers_case_is_within_the_limits(kind):
    limits.check_counts(**PAPER | {kind: 20 * PAPER[kind]})
    with pytest.raises(CaseError, match=f"{kind}, and the limit is {limits.MOST[kind]:,}"):
        limits.check_counts(**PAPER | {kind: limits.MOST[kind] + 1})


def test_a_network_of_ten_thousand_buses_is_within_the_limits():
    limits.check_counts(units=2_500, buses=10_000, lines=13_200, steps=24, scenarios=100)


def test_a_product_is_limited_though_each_count_is_within_its_own():
    tenfold = {kind: 10 * count for kind, count in PAPER.items()}
    limits.check_counts(**tenfold | {"steps": 24})
    with pytest.raises(CaseError, match=r"scenarios × steps × \(buses \+ lines\) is 1,029,600,000"):
        limits.check_counts(**tenfold)


def test_the_limit_on_cells_holds_over_all_files_together(monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 13)
    with pytest.raises(CaseError, match="limit of 13 cells"):
        read_files({"units.csv": UNITS, "load.csv": LOAD})
    monkeypatch.setattr(limits, "MOST_CELLS", 14)
    assert len(read_files({"units.csv": UNITS, "load.csv": LOAD}).units) == 1


def test_a_zip_writes_nothing_wherever_its_members_point(tmp_path, monkeypatch):
    inner = tmp_path / "a" / "b"
    inner.mkdir(parents=True)
    monkeypatch.chdir(inner)
    archive = inner / "case.zip"
    archive.write_bytes(zipped({"../../units.csv": UNITS, str(tmp_path / "load.csv"): LOAD}))
    assert list(read_case(archive).units.index) == ["G"]
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [archive]

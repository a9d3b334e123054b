"""Seeded damage to our own cases: to bytes, cells, rows, headings, zips and workbooks."""

import csv
import io
import random
import re
import zipfile
from functools import cache

from engine.case import SETTINGS, case_bytes
from engine.case.schema import TABLES
from tests.support.cases import random_case, small

NUMBERS = ["0", "-0", "1", "-1", "2", "0.5", "24", "1e-9", "1e-300", "5e-324", "1e6", "1e9", "1e12"]
CELLS = [
    *NUMBERS,
    *["", " ", "nan", "inf", "-inf", "1e400", "9" * 400, "9" * 5000, "1_0", "0x10", "²", "٣", "１"],
    *[
        "1,5",
        "1.234,5",
        "1,234",
        "1 234",
        "95%",
        "%",
        "1e400%",
        "−3",
        "5 MW",
        "(5)",
        ",",
        ";",
        "\t",
    ],
    *["t=1", "t=", "t=1e9", "h0", "00:00", "24:00", "25:61", "12 am", "1-2", "2024-02-30 01:00"],
    *["2024-03-31T02:00+01:00", "2024-03-31 02:00", "0001-01-01", "9999-12-31 23:59", "1/2/2024"],
    *["yes", "off", "NA", "None", "#REF!", "=1+1", '"', "a\nb", "风", "\ufeff", "\0", "(", "[MW]"],
    *["total", "hour", "scenario", "index", "name", "s1", "G1", "W1", "West", "forbidden", "sep=;"],
]
HEADINGS = [*SETTINGS, *(column.name for table in TABLES.values() for column in table.columns)]
ENCODINGS = ["utf-8"] * 8 + ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "gbk"]


@cache
def packed(number, kind):
    case = random_case(number, hours=3, units=3, scenarios=3) if number else small("small_c")
    return case_bytes(case, kind)


def members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def damaged(rng, data):
    at, length = rng.randrange(len(data) + 1), rng.choice([1, 1, 2, 4, 40])
    if rng.random() < 0.3:  # where a zip keeps its directory
        at = max(len(data) - rng.randrange(200), 0)
    filler = rng.choice([b"", rng.randbytes(length), b"\xff" * length, b"\0" * length, b'"', b"\r"])
    return data[:at] + (filler + data[at + length :] if rng.random() < 0.9 else b"")


def cells(rng, rows):
    column = rng.randrange(len(rows[0]))
    value = rng.choice(rng.choice([CELLS, NUMBERS, rng.choice(rows)]))
    for row in rows[1:] if rng.random() < 0.3 else [rng.choice(rows[1:] or rows)]:
        row[column] = value
    return rows


def headings(rng, rows):
    column = rng.randrange(len(rows[0]))
    old = rows[0][column]
    rows[0][column] = rng.choice(
        [rng.choice(CELLS), rng.choice(HEADINGS), rng.choice(rows[0]), old.upper(), f"{old} (kW)"]
    )
    return rows


def layout(rng, rows):
    row, column = rng.randrange(len(rows)), rng.randrange(len(rows[0]))
    return rng.choice(
        [
            rows[:row] + rows[row + 1 :],
            rows[: row + 1] + rows[row:],
            rows[: row + 1],
            rng.sample(rows, len(rows)),
            [*rows[:row], [rng.choice(CELLS)], *rows[row:]],
            [[rng.choice(CELLS)], *rows],
            [line[:column] + line[column + 1 :] for line in rows],
            [[*line, line[column]] for line in rows],
            [line[column : column + 1] for line in rows],
            [*zip(*rows, strict=True)],
        ]
    )


def in_tables(change):
    def mutate(rng, source):
        files = members(packed(source, "zip"))
        for name in rng.sample(sorted(files), rng.choice([1, 1, 1, 2, 3])):
            rows = change(rng, [*csv.reader(files[name].decode().splitlines())])
            text = io.StringIO()
            csv.writer(text, delimiter=rng.choice(",,,;\t")).writerows(rows)
            files[name] = text.getvalue().encode(rng.choice(ENCODINGS), "replace")
        return files

    return mutate


def in_bytes(rng, source):
    files = members(packed(source, "zip"))
    name = rng.choice(sorted(files))
    return files | {name: damaged(rng, files[name])}


def in_zip(rng, source):
    if rng.random() < 0.6:
        return {"case.zip": damaged(rng, packed(source, "zip"))}
    files = members(packed(source, "zip"))
    old = rng.choice(sorted(files))
    new = rng.choice([f"../{old}", f"{old}/", ".csv", "a.zip", "a.xlsx", *sorted(files)])
    files[new] = files.pop(old) if rng.random() < 0.7 else files[old]
    return {"case.zip": zipped(files)}


def in_workbook(rng, source):
    data = packed(source, "xlsx")
    parts = members(data)
    name = rng.choice(sorted(parts))
    spots = [*re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', parts[name])]
    spot, value = rng.choice(spots), rng.choice([*CELLS, *"bdens", "A1:XFD1048576", "ZZ999"])
    changed = parts[name][: spot.start()] + value.encode() + parts[name][spot.end() :]
    content = rng.choice([changed, changed, changed, damaged(rng, parts[name]), None])
    del parts[name]
    return {"case.xlsx": zipped(parts if content is None else parts | {name: content})}


MUTATIONS = {
    "bytes": in_bytes,
    "cells": in_tables(cells),
    "rows": in_tables(layout),
    "headings": in_tables(headings),
    "zips": in_zip,
    "workbooks": in_workbook,
}


def mutant(kind, seed):
    """The files of a damaged case, by name."""
    rng = random.Random(f"{kind} {seed}")
    return MUTATIONS[kind](rng, seed % 4)

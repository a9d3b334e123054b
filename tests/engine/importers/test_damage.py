"""A damaged source gives a case or a clear error, and never anything else."""

import datetime as dt
import json
import random
import re

import pytest

from engine.case import CaseError
from engine.importers import Extras, import_files
from tests.support import sources
from tests.support.effort import some

WORDS = [
    b"",
    b"0",
    b"-1",
    b"1e999",
    b"NaN",
    b"null",
    b"x",
    b"[]",
    b"{}",
    b"1e12",
    b"2.5",
    b'"',
    b",",
]
SOURCES = {
    "pglib": ({"a.json": json.dumps(sources.pglib()).encode()}, Extras()),
    "matpower": ({"a.m": sources.MATPOWER.encode()}, Extras()),
    "egret": ({"a.json": json.dumps(sources.egret()).encode()}, Extras()),
    "psse": (
        {"a.raw": sources.RAW.encode(), "a.dyr": sources.DYR.encode()}
        | {"costs.csv": sources.COSTS.encode()},
        Extras(),
    ),
    "rts": (sources.rts(), Extras(dt.date(2031, 5, 1))),
}


@pytest.mark.parametrize("count", some([12, 120]))
@pytest.mark.parametrize("kind", SOURCES)
def test_one_word_changed_or_the_end_cut_off(kind, count):
    files, extras = SOURCES[kind]
    rng, refused = random.Random(count), []
    for _ in range(count):
        data = files[name := rng.choice(list(files))]
        start, end = rng.choice(list(re.finditer(rb"[\w.-]+", data[:2000]))).span()
        damaged = data[:start] + (rng.choice(WORDS) + data[end:] if rng.random() < 0.9 else b"")
        try:
            assert len(import_files(files | {name: damaged}, extras).case.units)
        except CaseError as error:
            refused += error.faults
    assert refused
    assert all(fault.table and fault.cause for fault in refused)

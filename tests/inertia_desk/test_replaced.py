"""A command that writes over a case loses nothing of it."""

import errno
import re
import shutil
from pathlib import Path

import pytest

from engine.importers import import_source
from inertia_desk import read_case


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def asides(said):
    return [*map(Path, re.findall("is set aside in (.*)", said))]


@pytest.fixture
def keep(run, tiny):
    """Reduce the tiny case to so many scenarios, and return what was set aside."""

    def command(count, out):
        status, said, _ = run("scenarios", tiny, "--own", "--keep", count, "--out", out)
        assert (status, len(read_case(out).scenarios)) == (0, count)
        return asides(said)

    return command


@pytest.mark.parametrize("name", ["day", "day.zip", "day.xlsx"])
def test_each_earlier_case_is_kept_and_can_be_read(keep, tmp_path, name):
    first, *later = (keep(count, tmp_path / name) for count in (2, 3, 4))
    assert first == []
    assert [len(read_case(aside).scenarios) for [aside] in later] == [2, 3]


def test_a_folder_keeps_its_other_files_and_reads_as_the_new_case_alone(keep, tmp_path):
    tables = {"storage.csv": b"mine", "Wind (1).xlsx": b"also mine", "Units.csv": b"and mine"}
    others = {"_forecast.csv": b"hour,total", "units.pdf": b"a drawing"}
    (out := tmp_path / "day").mkdir()
    for name, data in (tables | others).items():
        (out / name).write_bytes(data)
    [aside] = keep(2, out)
    assert contents(aside) == tables
    assert others.items() <= contents(out).items()
    keep(3, out)
    for source in (out, shutil.make_archive(tmp_path / "sent", "zip", tmp_path, "day")):
        assert len(import_source(source).case.scenarios) == 3


def test_a_hand_over_sets_aside_too(run, tiny, optimistic, tmp_path):
    out = shutil.copytree(tiny, tmp_path / "next")
    status, said, _ = run("handover", tiny, optimistic, "--out", out)
    assert (status, [*map(contents, asides(said))]) == (0, [contents(tiny)])
    assert contents(out) != contents(tiny)


def test_nothing_is_written_over_that_could_not_be_kept(run, tiny, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    out = shutil.copytree(tiny, tmp_path / "day")
    monkeypatch.setattr("shutil.copyfile", full)
    status, _, errors = run("scenarios", tiny, "--own", "--keep", 2, "--out", out)
    assert (status, "No space left" in errors) == (2, True)
    assert (contents(out), [*out.glob("*/*")]) == (contents(tiny), [])


def test_an_input_is_not_replaced_under_any_of_a_tables_names(run, tiny, tmp_path):
    (forecast := tmp_path / "Wind.txt").write_text("hour,total\n1,150\n2,150\n")
    status, _, errors = run("scenarios", tiny, "--forecast", forecast, "--out", tmp_path)
    assert (status, "would write over" in errors, forecast.exists()) == (2, True, True)

import pytest

from inertia_desk import read_case
from inertia_desk.main import main
from tests.support.sources import MATPOWER, rts


@pytest.fixture(autouse=True)
def sources(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {f"rts/{name}": data for name, data in rts().items()}
    files |= {"ring.m": MATPOWER.encode(), "own/day.csv": b"hour,total\n1,150\n2,90\n"}
    for name, data in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)


def test_it_writes_a_case_that_keeps_its_marks_and_lists_its_assumptions(capsys):
    assert main(["import", "ring.m", "--load", "own/day.csv", "--out", "ring.xlsx"]) == 0
    assert "- The source has no inertia" in capsys.readouterr().out
    case = read_case("ring.xlsx")
    assert list(case.load.total) == [150, 90]
    assert case.units.inertia_assumed.all()


def test_a_case_is_replaced_only_when_asked(capsys):
    words = ["import", "rts/SourceData", "--out", "day", "--scenarios", "2", "--date"]
    assert main([*words, "2031-05-01"]) == 0
    assert main([*words, "2031-05-02"]) == 2
    assert "--force" in capsys.readouterr().err
    assert main([*words, "2031-05-03", "--force"]) == 0
    assert read_case("day").name == "RTS-GMLC 2031-05-03"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("rts --out x", "2031-05-04; give it with --date"),
        ("ring.m --out x --seed 1", "takes no seed"),
        ("ring.m --out x --wind none.csv", "none.csv: cannot be read"),
        ("ring.m --out own --force --load own/day.csv", "holds a file that is being imported"),
        ("ring.m --out none/x.zip", "cannot write to"),
    ],
)
def test_it_refuses_with_the_cause(capsys, words, cause):
    assert main(["import", *words.split()]) == 2
    assert cause in capsys.readouterr().err

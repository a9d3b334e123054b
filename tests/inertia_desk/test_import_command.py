import pytest

from inertia_desk import read_case
from inertia_desk.main import main
from tests.support.forecasts import TWO_AREAS
from tests.support.sources import COSTS, DYR, MATPOWER, RAW, rts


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


def test_a_download_asks_for_its_column_and_its_date(tmp_path, capsys):
    rows = [f"2031-05-0{1 + n // 48},{n % 48 + 1},{n},7" for n in range(96)]
    (tmp_path / "nd.csv").write_text("\n".join(["Date,Period,ND,TSD", *rows]))
    words = ["import", "teaching", "--load", "nd.csv", "--out", "day"]
    for flag, value in (("--load-column", "ND"), ("--date", "2031-05-02")):
        assert main(words) == 2
        assert f"give it with {flag}" in capsys.readouterr().err
        words += [flag, value]
    assert main(words) == 0
    assert read_case("day").load.total[1] == 48.5


def test_several_synchronous_areas_are_listed_and_one_is_kept(tmp_path, capsys):
    (tmp_path / "two").mkdir()
    for name, text in TWO_AREAS.items():
        (tmp_path / "two" / name).write_text(text)
    assert main(["import", "two", "--out", "both"]) == 0
    assert "--area NAME keeps one:\n- Main: 1 bus\n- Isle: 1 bus" in capsys.readouterr().out
    assert main(["import", "two", "--out", "one", "--area", "Isle"]) == 0
    assert list(read_case("one").units.index) == ["Diesel"]


def test_psse_takes_its_costs_and_its_dynamic_data(tmp_path):
    for name, text in {"net.raw": RAW, "net.dyr": DYR, "costs.csv": COSTS}.items():
        (tmp_path / name).write_text(text)
    assert (
        main(["import", "net.raw", "--costs", "costs.csv", "--dyr", "net.dyr", "--out", "x"]) == 0
    )
    assert not read_case("x").units.inertia_assumed["G1-1"]

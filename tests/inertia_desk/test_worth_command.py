import json

from inertia_desk import case_bytes, solve, to_json
from inertia_desk.main import main
from tests.support.worth import stored_wind


def test_worth_prices_a_result_under_its_own_settings(tmp_path, capsys):
    case, result, out = (tmp_path / name for name in ("case.zip", "result.json", "worth.json"))
    case.write_bytes(case_bytes(stored_wind(), "zip"))
    result.write_text(to_json(solve(stored_wind().with_settings(wind_inertia_s=7), threads=1)))
    command = ["worth", str(case), str(result), "--json"]

    assert main([*command, str(out)]) == 0
    printed, written = capsys.readouterr().out, json.loads(out.read_text())
    assert "not market prices" in printed
    assert "<b>x</b> (5 s of 7 s)" in printed
    assert written["by_bus"]["most"][2] == [10_000]
    assert [farm["storage_mw"] for farm in written["storage"]] == [20, None]

    assert main([*command, "-"]) == 0
    assert json.loads(capsys.readouterr().out) == written
    assert main([*command, str(result)]) == 2
    assert "already uses" in capsys.readouterr().err
    case.write_bytes(case_bytes(stored_wind(storage_mw=10), "zip"))
    assert main([*command, str(out)]) == 2
    assert "differ in inertia" in capsys.readouterr().err

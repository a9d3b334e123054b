"""All that a release has offered, as docs/reference/stability.md lists it.

Add to these lists when the docs offer something new. Never remove or change an entry.
The stored formats are pinned in tests/engine/test_format_version_1.py.
"""

import hashlib
import inspect
import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest

from dashboard.app import create_app
from engine import CaseError, read_case, solve
from engine.case import samples
from engine.case.sample import sample_folder
from engine.result_file import from_json, to_json
from inertia_desk.main import main, parser

V1 = Path(__file__).parent / "fixtures" / "v1"
RUN, OTHER_RUN = "20261220-034914-71f8af7a", "20261220-034922-74bc7731"

SOLVE = (
    "case, *, method='fast', gap=0.01, time_limit=None, threads=None, parent=None, "
    "nadir='products', solver=None, scheduler=None, remedies=True, on_progress=None, "
    "on_schedule=None, should_stop=None, **settings"
)
CALLS = {
    "engine.solve": SOLVE,
    "engine.read_case": "source",
    "engine.write_case": "case, path",
    "engine.case.read_case": "source",
    "engine.case.write_case": "case, path",
    "engine.case.read_files": "files, name=None",
    "engine.case.case_bytes": "case, kind",
    "engine.case.samples": "",
    "engine.case.case_from_frames": "frames, name='Case'",
    "engine.case.replace_tables": "case, /, **frames",
    "engine.result_file.to_json": "result",
    "engine.result_file.from_json": "text",
    "engine.importers.Extras": "date=None, scenarios=None, seed=None, tables=...",
    "engine.importers.import_source": "source, extras=None",
    "engine.scenarios.fresh_scenarios": "case, count, seed",
}
# Each of these is also a name of `inertia_desk`.
PUBLIC = [
    *("engine.solve", "engine.Result", "engine.read_case", "engine.write_case", "engine.Case"),
    *("engine.CaseError", "engine.case.read_files", "engine.case.case_bytes"),
    *("engine.case.samples", "engine.case.case_from_frames", "engine.case.replace_tables"),
    *("engine.result_file.to_json", "engine.result_file.from_json", "engine.importers.Extras"),
    *("engine.importers.import_source", "engine.scenarios.fresh_scenarios"),
]
ATTRIBUTES = {
    "case": "name notes settings with_settings units unit_status cost_curves start_costs "
    "wind_farms renewables buses lines scenarios load wind renewable_output renewable_minimum "
    "hours load_basis wind_basis table",
    "result": "status method settings seconds cost lower_bound gap commitment virtual_inertia "
    "waived inertia_mws notes history diagnosis schedule",
    "result.cost": "total start_stop generation reserve virtual_inertia curtailment shedding "
    "overload",
    "result.schedule": "cost commitment virtual_inertia scenario_names plant_names waived "
    "inertia_mws frequency dispatch trips",
    "result.schedule.frequency": "disturbance_mw reserve_mw rocof_hz_s nadir_hz qss_hz",
    "result.schedule.dispatch": "output_mw reserve_mw wind_mw wind_reserve_mw renewable_mw "
    "curtailed_mw shed_mw surplus_mw overload_mw total_reserve_mw",
    "progress": "round seconds stage lower_bound upper_bound gap",
    "fault": "table row column cause",
    "sample": "name title description",
}
SOLVER_FLAGS = "--gap 0.1 --time-limit 5 --threads 1 --scheduler tcp://127.0.0.1:1"
DAY_FLAGS = (
    "--load l --wind w --column load.value=x --count 9 --seed 1 --spread 0.1 --data-dir d --out o "
    f"--operator nordic --set a=1 {SOLVER_FLAGS}"
)
COMMAND_LINES = [
    "serve --host localhost --port 1 --data-dir d --no-browser --public-host h --password-file {f}",
    f"solve c --set a=1 --set b=2 {SOLVER_FLAGS} --warm-start r --solver s --write-mps m",
    "solve c --json j --xlsx x --csv c --report r",
    *(f"solve c --method {method}" for method in ("fast", "bilinear", "benders", "extensive")),
    *(f"solve c --nadir {form}" for form in ("products", "compact")),
    f"sweep c --vary confidence=1 --set a=1 {SOLVER_FLAGS} --csv c --json j",
    *(f"sweep c --preset {name}" for name in ("table2", "table3", "fig5", "fig6", "fig8")),
    *(f"solve c --operator {name}" for name in ("great_britain", "ireland", "nordic", "ercot")),
    "sweep c --preset fig5 --operator continental_europe",
    "check c",
    "verify c r",
    f"stress c r --count 9 --seed 1 {SOLVER_FLAGS} --json j --tune --write-case c --write-result r",
    "stress c r --wind w",
    "worth c r --json j",
    "export c r --xlsx x --csv c --report r",
    "import s --out o --force --date 2020-01-01 --scenarios 2 --seed 1 --load l --wind w --farms f",
    "scenarios c --out o --forecast f --history h --count 9 --seed 1 --keep 2",
    "scenarios c --out o --spread 0.1 --hour-correlation 0.5 --farm-correlation 0.5",
    "scenarios c --out o --own --keep 2",
    "handover c r --out o --to t --scenario s",
    "tomorrow s --until 2026-01-02 --independent",
    "tomorrow s --date 2026-01-01 --until 2026-01-02 --look-ahead 6 --after c r --farms f",
    f"tomorrow s --wind-capacity 9 --history h --after r {DAY_FLAGS}",
    f"again r --from 14:00 {DAY_FLAGS}",
]
# Each sample's files, and two figures between which its optimum is proved to lie.
SAMPLES = {
    "teaching": ("8b1ab9b370c35c78", 275_663.06, 275_663.07),
    "three_areas": ("a716a23f0b4a35a6", 1_896_716, 1_899_115),
    "large_grid": ("312e7ae8794fb45d", 31_559_514, 31_620_435),
}
QUERIES = {
    "/": ["case=teaching", f"run={RUN}"],
    "/tomorrow": ["case=teaching", f"run={RUN}", f"run={RUN}&from=2", f"run={RUN}&next=day"],
    "/history": [],
    "/compare": [f"runs={OTHER_RUN},{RUN}"],
    "/sweep": [
        *("case=teaching", f"run={RUN}", f"runs={RUN}", "preset=fig5", "vary=wind_inertia_s"),
        *("vary=confidence&values=0.5,0.6", "gap=0.03", "time_limit=77"),
    ],
    "/edit": ["case=teaching", f"run={RUN}"],
    "/scenarios": ["case=teaching", f"run={RUN}", f"run={RUN}&next=day"],
    "/replay": [f"run={RUN}"],
    "/stress": [f"run={RUN}", "test=none"],
    "/learn": [],
}
IDS = "solve verdict commitment-heatmap inertia-stack frequency-trajectories tie-flows"


def named(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


@pytest.mark.parametrize(("path", "promised"), CALLS.items(), ids=list(CALLS))
def test_a_function_takes_the_same_arguments(path, promised):
    old = inspect.signature(eval(f"lambda {promised}: None")).parameters
    now = inspect.signature(named(path)).parameters
    for place, (name, was) in enumerate(old.items()):
        assert now[name].kind == was.kind
        assert was.default in (..., was.empty, now[name].default)
        assert was.kind > was.POSITIONAL_OR_KEYWORD or list(now)[place] == name
    assert all(now[name].default is not now[name].empty for name in now.keys() - old.keys())


def test_inertia_desk_offers_the_public_names_and_no_others():
    offered = {name: named(f"inertia_desk.{name}") for name in named("inertia_desk.__all__")}
    assert offered == {path.rpartition(".")[2]: named(path) for path in PUBLIC}


@pytest.mark.parametrize("stored", [False, True], ids=["as solved", "from its file"])
def test_the_objects_keep_their_classes_and_attributes(stored):
    case, steps = read_case(V1 / "case"), []
    result = solve(case, on_progress=steps.append)
    with pytest.raises(CaseError) as refused:
        case.with_settings(confidence=2)
    found = {
        "case": case,
        "result": from_json(to_json(result)) if stored else result,
        "progress": steps[0],
        "fault": refused.value.faults[0],
        "sample": samples()[0],
    }
    assert type(case) is named("engine.Case") is named("engine.case.Case")
    assert type(refused.value) is named("engine.case.CaseError")
    assert type(found["result"]) is named("engine.Result")
    for path, names in ATTRIBUTES.items():
        assert [name for name in names.split() if not hasattr(eval(path, found), name)] == []


@pytest.mark.parametrize("line", COMMAND_LINES)
def test_a_command_takes_the_same_flags(line):
    words = [word.format(f=__file__) for word in line.split()]
    assert parser().parse_args(words).command == words[0]


def test_the_defaults_of_the_flags_stay():
    serve, solving = parser().parse_args(["serve"]), parser().parse_args(["solve", "c"])
    assert (serve.host, serve.port) == ("127.0.0.1", 8050)
    assert (solving.method, solving.gap, solving.nadir) == ("fast", 0.01, "products")


def test_the_exit_statuses_stay(tmp_path, monkeypatch):
    case, wrong = str(V1 / "case"), tmp_path / "wrong.json"
    content = json.loads((V1 / "result.json").read_bytes())
    content["cost"]["total"] += 100
    wrong.write_text(json.dumps(content))
    assert main(["verify", case, str(V1 / "result.json")]) == 0
    assert main(["verify", case, str(wrong)]) == 1
    assert main(["check", "nowhere"]) == 2
    assert main(["solve", case, "--set", "disturbance_mw=900", "--time-limit", "1"]) == 3
    assert main(["solve", case, "--time-limit", "1e-9"]) == 4

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "exists", interrupt)
    status = main(["check", case])
    monkeypatch.undo()
    assert status == 130


def test_the_password_comes_from_the_environment(monkeypatch):
    given = {}
    monkeypatch.setenv("INERTIA_DESK_PASSWORD", "a long password")
    monkeypatch.setattr("dashboard.server.serve", lambda *_, **team: given.update(team))
    main(["--no-browser"])
    assert given["password"] == "a long password"


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_keeps_its_data_and_its_optimum(name):
    digest, least, most = SAMPLES[name]
    files = sorted((sample_folder() / name).glob("*.csv"))
    content = b"".join(file.name.encode() + file.read_bytes() for file in files)
    assert hashlib.sha256(content).hexdigest().startswith(digest)
    result = solve(read_case(name), gap=1e-7 if name == "teaching" else 0.01)
    assert result.status == "optimal"
    assert result.lower_bound <= most
    assert result.cost.total >= least


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    data = shutil.copytree(V1 / "data", tmp_path_factory.mktemp("promises") / "data")
    return create_app(data).server.test_client()


def page(client, path, query=""):
    message = {
        "output": "page.children",
        "outputs": {"id": "page", "property": "children"},
        "inputs": [{"id": "url", "property": "pathname", "value": path}],
        "state": [{"id": "url", "property": "search", "value": f"?{query}"}],
        "changedPropIds": ["url.pathname"],
    }
    return json.dumps(client.post("/_dash-update-component", json=message).json["response"])


@pytest.mark.parametrize(("path", "queries"), QUERIES.items(), ids=list(QUERIES))
def test_a_route_opens_and_heeds_each_of_its_parameters(client, path, queries):
    assert client.get(path).status_code == 200
    assert "There is no page" not in page(client, path)
    for query in queries:
        # The last parameter is the one on trial. A page may echo one that it does not know.
        head, _, value = query.rpartition("=")
        name = head.rpartition("&")[2]
        unknown = page(client, path, f"{head}_unknown={value}")
        assert page(client, path, query) != unknown.replace(f"{name}_unknown", name), query


def test_the_health_route_and_the_ids_stay(client):
    assert client.get("/health").data == b"ok\n"
    desk = page(client, "/")
    assert [name for name in IDS.split() if f'"id": "{name}"' not in desk] == []

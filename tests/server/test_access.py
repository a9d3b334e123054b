"""No one comes in who does not belong."""

import base64
import http.client
import re
from contextlib import ExitStack, closing
from urllib.parse import quote

import pytest

from dashboard.access import Access, AccessError
from dashboard.app import create_app
from engine.case import case_bytes
from engine.options import Options
from engine.runs import RunStore
from inertia_desk.main import main
from tests.support.jobs import harbour

PASSWORD, PUBLIC = "größer: than a word", "desk.example"


def signed(password=PASSWORD):
    return {"Authorization": "Basic " + base64.b64encode(f"anyone:{password}".encode()).decode()}


def ask(server, path="/", headers=None, method="GET"):
    with closing(http.client.HTTPConnection(server.url.removeprefix("http://"))) as connection:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
        return response


@pytest.fixture(scope="module")
def private(serving, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("private") / "data") as server:
        yield server


@pytest.fixture(scope="module")
def proxied(serving, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch, ExitStack() as stack:
        patch.setenv("INERTIA_DESK_PASSWORD", PASSWORD)
        data = tmp_path_factory.mktemp("proxied")
        server = stack.enter_context(serving(data, "--public-host", PUBLIC))
        patch.undo()
        yield server


def test_by_default_it_answers_only_to_loopback_names_and_its_own_pages(private):
    assert private.url.startswith("http://127.0.0.1:")
    for host in ("localhost:8050", "127.0.0.1", "[::1]:8050"):
        assert ask(private, headers={"Host": host, "Origin": f"http://{host}"}).status == 200
    for host in ("other.example", "localhost.other.example", "a@localhost", "192.0.2.1", ""):
        assert ask(private, headers={"Host": host}).status == 403
    for origin in ("https://other.example", "http://127.0.0.1:1", "null", f"{private.url}.example"):
        assert ask(private, "/_dash-update-component", {"Origin": origin}, "POST").status == 403


def test_no_answer_may_be_framed_or_sniffed(private, proxied):
    for response in (ask(private), ask(private, "/assets/icon.svg"), ask(proxied)):
        assert response.headers["X-Content-Type-Options"] == "nosniff"
        assert response.headers["X-Frame-Options"] == "DENY"


def test_an_id_is_never_a_path(private):
    case = harbour().with_settings(name="Outside")
    run = RunStore(private.data.parent).create(case, Options())
    (private.data / "cases").mkdir(exist_ok=True)
    (private.data / "runs").mkdir(exist_ok=True)
    (private.data / "outside.zip").write_bytes(case_bytes(case, "zip"))
    for page in ("/", "/replay", "/edit", "/sweep"):
        for query in (f"run=../../{run.id}", f"run={quote(str(run.folder))}", "case=../outside"):
            assert "Outside" not in str(private.visit(f"{page}?{query}").props["page"])
    assert "is not a run id" in str(private.visit(f"/?run=../../{run.id}").props["page"])


def test_behind_a_proxy_everything_but_health_needs_the_password(proxied):
    links = re.findall(r'(?:href|src)="(/[^"]+)"', ask(proxied, headers=signed()).text)
    assert len(links) > 10
    for path in ("/", "/history", "/_dash-layout", "/health/", "/health/../_dash-layout", *links):
        assert ask(proxied, path).status == 401
    for wrong in (signed(""), signed(PASSWORD[:-1]), {"Authorization": "Basic !"}):
        assert ask(proxied, "/_dash-update-component", wrong, "POST").status == 401
    health = ask(proxied, "/health")
    assert (health.status, health.text) == (200, "ok\n")

    own = {"Host": PUBLIC, "Origin": f"https://{PUBLIC}"}
    assert ask(proxied, headers=own).headers["WWW-Authenticate"].startswith("Basic")
    assert ask(proxied, headers=signed() | own).status == 200
    assert ask(proxied, headers=signed() | {"Origin": own["Origin"]}).status == 200
    assert ask(proxied, headers=signed() | {"Host": "other.example"}).status == 403
    assert ask(proxied, headers=signed() | own | {"Origin": "https://other.example"}).status == 403


def test_on_another_address_every_route_needs_the_password(tmp_path):
    server = create_app(tmp_path, Access("0.0.0.0", password=PASSWORD)).server
    client, base = server.test_client(), "http://192.0.2.1:8050"
    for rule in server.url_map.iter_rules():
        for method in rule.methods:
            path = re.sub(r"<[^>]+>", "x", rule.rule)
            assert client.open(path, base_url=base, method=method).status_code == 401
    assert client.get("/", base_url=base, headers=signed()).status_code == 200
    assert client.get("/", base_url="http://other.example", headers=signed()).status_code == 403


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "desk.example"])
def test_only_loopback_may_go_without_a_password(host):
    with pytest.raises(AccessError, match="needs a password"):
        Access(host, password="")


@pytest.mark.parametrize("option", [("--host", "0.0.0.0"), ("--public-host", PUBLIC)])
def test_the_command_refuses_to_start_without_a_password(option, tmp_path, monkeypatch, capsys):
    monkeypatch.delenv("INERTIA_DESK_PASSWORD", raising=False)
    monkeypatch.setattr("dashboard.server.listening", lambda *_, **__: pytest.fail("listened"))
    assert main(["serve", *option, "--data-dir", str(tmp_path)]) == 2
    assert "INERTIA_DESK_PASSWORD" in capsys.readouterr().err


def test_the_password_may_come_from_a_file(tmp_path, monkeypatch):
    given, file = {}, tmp_path / "password"
    monkeypatch.setattr("dashboard.server.serve", lambda *_, **team: given.update(team))
    file.write_text(f"{PASSWORD}\r\n", encoding="utf-8")
    main(["serve", "--password-file", str(file)])
    assert given == {"password": PASSWORD}
    file.write_text("\n")
    with pytest.raises(SystemExit):
        main(["serve", "--password-file", str(file)])

"""A browser that is told not to sniff runs only what is served as a script."""

import mimetypes
import re

from dashboard.app import create_app

TYPES = {
    "js": "text/javascript",
    "css": "text/css",
    "svg": "image/svg+xml",
    "woff2": "font/woff2",
}


def test_a_registry_that_calls_everything_text_is_not_heeded(tmp_path, monkeypatch):
    client = create_app(tmp_path).server.test_client()
    for ending in TYPES:
        monkeypatch.setitem(mimetypes.types_map, f".{ending}", "text/plain")
    assert mimetypes.guess_type("desk.js")[0] == "text/plain"
    links = re.findall(r'(?:href|src)="(/[^"?]+)', client.get("/").text)
    links += [
        "/bootstrap/font/fonts/bootstrap-icons.woff2",
        "/_dash-component-suites/dash/dcc/async-graph.js",
    ]
    served = set()
    for link in links:
        with client.get(link) as response:
            served.add((link.rpartition(".")[2], response.mimetype))
    assert served == set(TYPES.items())
    with client.get("/assets/missing.js") as response:
        assert (response.status_code, response.mimetype) == (404, "text/html")

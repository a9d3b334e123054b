"""Use an installed Inertia Desk from the current folder: its samples, its solver and its page."""

import json
import re
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from inertia_desk import samples

COMMAND = str(Path(sys.executable).with_name("inertia-desk"))
ASSETS = Path(__file__).resolve().parents[1] / "assets"
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))
# What a browser sends to fill the frame with the first page.
OPEN_DESK = {
    "output": "page.children",
    "outputs": {"id": "page", "property": "children"},
    "inputs": [{"id": "url", "property": "pathname", "value": "/"}],
    "state": [{"id": "url", "property": "search", "value": ""}],
    "changedPropIds": ["url.pathname"],
}


def fetch(url: str, message: object = None) -> bytes:
    """Get a page, or post a message as JSON; any status but success raises."""
    body = json.dumps(message).encode() if message else None
    request = urllib.request.Request(url, body, {"Content-Type": "application/json"})
    with OPENER.open(request, timeout=30) as response:
        return bytes(response.read())


def check_page(server: subprocess.Popen[bytes], origin: str) -> None:
    """Wait for the page, then load everything that it links to."""
    deadline = time.monotonic() + 60
    while True:
        try:
            page = fetch(origin).decode()
            break
        except OSError:
            if server.poll() is not None or time.monotonic() > deadline:
                raise
            time.sleep(0.2)
    assert fetch(f"{origin}/health") == b"ok\n"
    for link in re.findall(r'(?:href|src)="(/[^"]+)"', page):
        fetch(origin + link)
    for sheet in ASSETS.glob("*.css"):
        assert sheet.name in page, f"the page does not load {sheet.name}"
    desk = fetch(f"{origin}/_dash-update-component", OPEN_DESK)
    assert b'"solve"' in desk, "the page has no Solve button"


def main() -> None:
    """Fail with a traceback at the first thing that does not work."""
    for sample in samples():
        subprocess.run([COMMAND, "check", sample.name], check=True)
    subprocess.run([COMMAND, "solve", "teaching"], check=True)
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    options = ["--port", str(port), "--data-dir", "data", "--no-browser"]
    with subprocess.Popen([COMMAND, "serve", *options]) as server:
        try:
            check_page(server, f"http://127.0.0.1:{port}")
        finally:
            server.terminate()


if __name__ == "__main__":
    main()

"""A stand-in for a browser: it sends the requests that the page would, and draws nothing."""

from __future__ import annotations

import json
import re
import time
import urllib.request
from typing import Any
from urllib.parse import urlencode

_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_PATIENCE_S = 120


class PageError(Exception):
    """The page would have shown its error bar."""


class Reader:
    """One tab. It learns the callbacks from the server, so it keeps up with the pages."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.props: dict[str, dict[str, Any]] = {}
        """What is on the page, by id."""
        self.seconds: list[float] = []
        """How long each request took."""
        self._callbacks: list[dict[str, Any]] = []
        self._lazy: list[dict[str, Any]] = []
        self._token = ""

    def open(self, address: str) -> None:
        """Load a page, and draw the run that it names."""
        config = re.search(r'id="_dash-config"[^>]*>(.*?)</script>', self._fetch(address))
        self._token = json.loads(config[1])["end_id"] if config else ""
        self.props = {}
        self._take(json.loads(self._fetch("/_dash-layout")))
        callbacks = json.loads(self._fetch("/_dash-dependencies"))
        self._callbacks = [c for c in callbacks if not c.get("clientside_function")]
        self._lazy = [c for c in callbacks if c["output"].endswith("-wanted.data")]
        path, _, search = address.partition("?")
        self.props["url"]["search"] = f"?{search}"
        self.change("url", "pathname", path)
        if pulse := self.props.get("run-attach", {}).get("data"):
            self.change("glance-drawn", "data", pulse["shown"])

    def scroll(self) -> None:
        """Ask for the charts and tables that the page draws only once they are in view."""
        for picker in ("hour", "flow", "scenario"):
            if options := self.props[picker].get("options"):
                self.props[picker]["value"] = options[0]["value"]
        for callback in self._lazy:
            values = [self._filled(each)["value"] for each in callback["inputs"][1:]]
            self.change(callback["output"].removesuffix(".data"), "data", values)

    def change(self, name: str, prop: str, value: Any) -> None:
        """Set a property, as a person or a script would, and call what depends on it."""
        self.props[name][prop] = value
        for callback in self._callbacks:
            if message := self._message(callback, name, prop):
                self._call(message)

    def solve(self, **settings: object) -> str | None:
        """Fill in the settings and press Solve. Return the run's id, unless it was refused."""
        for name, value in settings.items():
            self.props[f"setting-{name}"]["value"] = value
        self.props["run-attach"]["data"] = None
        self.change("solve", "n_clicks", 1)
        pulse = self.props["run-attach"]["data"]
        return str(pulse["shown"]["run_id"]) if pulse else None

    def follow(self, run_id: str, polls: int) -> dict[str, Any]:
        """Ask for a run's pulses until it ends, or this many times. Return the last."""
        for _ in range(polls):
            answer = json.loads(self._fetch(f"/run-pulse?run={run_id}"))
            if not answer["pulse"]["active"]:
                break
            time.sleep(answer["rest_s"])
        return dict(answer["pulse"])

    def _message(self, callback: dict[str, Any], name: str, prop: str) -> dict[str, Any] | None:
        """The request for this callback, if the property sets it off on this page."""
        inputs = [(each["id"], each["property"]) for each in callback["inputs"]]
        if (name, prop) not in inputs or any(each not in self.props for each, _ in inputs):
            return None
        named = [] if callback.get("no_output") else callback["output"].strip(".").split("...")
        outputs = [dict(zip(("id", "property"), n.split(".", 1), strict=True)) for n in named]
        if any(output["id"] not in self.props for output in outputs):
            return None
        single = outputs and not callback["output"].startswith("..")
        return {
            "output": callback["output"],
            "outputs": outputs[0] if single else outputs,
            "inputs": [self._filled(each) for each in callback["inputs"]],
            "state": [self._filled(each) for each in callback["state"]],
            "changedPropIds": [f"{name}.{prop}"],
        }

    def _filled(self, wanted: dict[str, str]) -> dict[str, Any]:
        return wanted | {"value": self.props.get(wanted["id"], {}).get(wanted["property"])}

    def _call(self, message: dict[str, Any]) -> None:
        query = urlencode({"endId": self._token})
        answer = dict(json.loads(self._fetch(f"/_dash-update-component?{query}", message) or "{}"))
        changes = answer.get("response", {}) | answer.get("sideUpdate", {})
        if error := answer.get("error") or changes.get("app-error", {}).get("children"):
            raise PageError(error)
        for name, props in changes.items():
            self.props.setdefault(name, {}).update(props)
            self._take(list(props.values()))

    def _take(self, node: Any) -> None:
        if isinstance(node, list):
            for child in node:
                self._take(child)
        elif isinstance(node, dict) and isinstance(props := node.get("props"), dict):
            if isinstance(props.get("id"), str):
                self.props[props["id"]] = props
            self._take(props.get("children"))

    def _fetch(self, path: str, message: dict[str, Any] | None = None) -> str:
        body = json.dumps(message).encode() if message else None
        headers = {"Content-Type": "application/json", "Origin": self.url} if message else {}
        request, began = urllib.request.Request(self.url + path, body, headers), time.perf_counter()
        with _OPENER.open(request, timeout=_PATIENCE_S) as response:
            text = str(response.read().decode())
        self.seconds.append(time.perf_counter() - began)
        return text

"""Egret's values by step: any of them may be one value for the whole day, or a time series."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.importers.conversion import Conversion
from engine.importers.json_nodes import Node

Series = NDArray[np.float64]


@dataclass(frozen=True)
class Day:
    """The file's `elements` on their way into a conversion, over `steps` of `step_h` hours."""

    conversion: Conversion
    elements: Node
    steps: int
    step_h: float
    has_network: bool

    def in_service(self, kind: str) -> Iterator[tuple[str, Node]]:
        """The elements of a kind, but for those out of service, which are named."""
        for name, node in self.elements.get(kind, {}).members():
            if node.get("in_service", True).number():
                yield name, node
            else:
                node.settle()
                self.conversion.leave_out("Left out, as out of service", name, bears_on=["units"])

    def each_step(self, node: Node) -> list[Node]:
        """A value in each step."""
        if not isinstance(node.value, dict) or node.get("data_type").value != "time_series":
            return [node] * self.steps
        values = node["values"]
        if not isinstance(values.value, dict):
            return values.entries(self.steps)
        if len(values.value) != self.steps:
            raise values.error(f"has {len(values.value)} values, and needs {self.steps}")
        return [value for _, value in values.members()]

    def series(self, node: Node) -> Series:
        """A number in each step."""
        return np.array([each.number() for each in self.each_step(node)])

    def bus(self, node: Node) -> str | None:
        """The bus that a value names, which must be one of the file's; None with no network."""
        if not self.has_network:
            node.settle()
            return None
        if (name := node.text()) not in self.elements["bus"].value:
            raise node.error(f"'{name}' is not among the buses")
        return name

    def add_hours(self, table: str, key: dict[str, str], **columns: Series) -> None:
        """Add a row to a table of single hours for each step, with the columns that vary."""
        varying = {column: values for column, values in columns.items() if np.ptp(values)}
        for step in range(self.steps if varying else 0):
            cells = {column: values[step] for column, values in varying.items()}
            self.conversion.add(table, **key, hour=step + 1, **cells)

    def add_link(self, name: str, low: Series, high: Series, price: Series, **more: object) -> None:
        """Add a link, with its range and price in each step."""
        usual = {"min_mw": low.min(), "max_mw": high.max(), "energy_cost": price[0]}
        self.conversion.add("links", link=name, **usual, **more)
        self.add_hours("link_hours", {"link": name}, min_mw=low, max_mw=high, energy_cost=price)

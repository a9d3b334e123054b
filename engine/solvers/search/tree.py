"""Branch and bound on the master, in a tree that takes in new cuts as it goes."""

from __future__ import annotations

import heapq
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from engine.arrays import Floats
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.master import Relaxed
from engine.solvers.search.branch_sums import BranchSums, Limits
from engine.solvers.working_master import WorkingMaster, negligible

_ALSO_TRIED = 1
_MOST_GAIN = 0.05
_PROBES = 1


@dataclass(frozen=True, eq=False)
class _Node:
    """A part of the schedules, and a bound on their cost."""

    bound: float
    limits: Limits = ()
    solution: Floats | None = field(default=None, repr=False)
    sums: Floats | None = field(default=None, repr=False)


class Tree:
    """Several threads may work on it, each with a working master of its own."""

    def __init__(
        self,
        loop: Benders,
        root: Relaxed,
        sums: BranchSums,
        part: tuple[WorkingMaster, Limits] | None = None,
    ) -> None:
        """A tree of only ``part`` of the schedules borrows a working master, and proves nothing."""
        self._loop, self._root, self._sums = loop, root, sums
        self._negligible = negligible(loop.tracker.gap) * abs(root.value)
        self._rows = loop.master.rows
        self._lock, self._numbers = threading.Condition(), count()
        self._open: list[tuple[float, int, _Node]] = []
        self._in_hand: list[float] = []
        self._at_work = 0
        self._closed = math.inf
        """The least bound of the nodes that are left as they are."""
        self._own, self._limits = part or (self.working_master(), ())
        self._keep(_Node(root.value, self._limits))

    @property
    def bound(self) -> float:
        """That there is no schedule at all is left for the whole master to say."""
        with self._lock:
            least = min([self._closed, *self._in_hand, *(each[0] for each in self._open[:1])])
        return least if math.isfinite(least) and not self._limits else -math.inf

    @property
    def spent(self) -> bool:
        """Whether more branching could not raise the bound."""
        with self._lock:
            return min([*self._in_hand, *(each[0] for each in self._open[:1]), math.inf]) >= (
                self._closed
            )

    def working_master(self) -> WorkingMaster:
        """One for a further thread."""
        master, solution = self._loop.master, self._root.solution
        return WorkingMaster(
            master, solution, negligible(self._loop.tracker.gap), self._sums.matrix
        )

    def take_new_rows(self) -> None:
        """On the loop's own thread, after the master has gained some."""
        self._rows = self._loop.master.rows

    def prove(self, nodes: int) -> Steps[None]:
        """Branch where the bound is lowest."""
        self.take_new_rows()
        for _ in range(nodes):
            self.branch(self._own)
            yield Step(self.bound)

    def branch(self, lp: WorkingMaster) -> bool:
        """Take the node with the lowest bound one step further; False if there is none."""
        with self._lowest() as node:
            if node is None:
                return False
            if node.sums is None:
                self._keep(self._solved(lp, node, proving=True), settled=True)
            elif len(order := self._sums.promising(node.sums, self._negligible)):
                tried = [order[0], *self._sums.untried(order[1:8])[:_ALSO_TRIED]]
                pairs = [
                    [self._child(lp, node, k, up, proving=True) for up in (False, True)]
                    for k in tried
                ]
                for child in max(pairs, key=lambda pair: self._worth(node, pair)):
                    self._keep(child, settled=True)
            else:
                self._close(node)
            return True

    def plunge(self, ceiling: float) -> Steps[Floats | None]:
        """From the lowest node, take the cheaper branch until no lump is fractional.

        It gives up where the bound passes the ceiling. Both its ends are priced in bands.
        """
        self.take_new_rows()
        master, lp, groups = self._loop.master, self._own, self._loop.coarse
        with self._lowest() as start:
            node, probes = start and self._solved(lp, start), _PROBES
            if node and node.limits and node.solution is not None:
                yield Step(candidate=master.candidate(node.solution), probe=groups)
                self.take_new_rows()
            while node and (sums := node.sums) is not None and node.solution is not None:
                yield Step(self.bound)
                if node.bound >= ceiling:
                    break
                if (k := self._sums.lump(sums)) is None:
                    leaf = master.candidate(node.solution)
                    if not self._loop.lazy.cover(leaf):
                        if not probes:
                            self._keep(node)
                            return node.solution
                        probes -= 1
                        yield Step(candidate=leaf, probe=groups)
                    self.take_new_rows()
                    node = self._solved(lp, node)
                    continue
                node = self._cheaper_child(node, k, up=bool(sums[k] % 1 >= 1 / 2))
            if node:
                self._keep(node, settled=True)
        return None

    def near(self, schedule: Floats) -> Tree:
        """A tree of only what the schedule and the lowest node disagree on, as in RINS."""
        with self._lock:
            values = self._open[0][2].sums if self._open else None
        values = self._sums.of(self._root.solution) if values is None else values
        part = self._own, self._sums.agreed(values, schedule)
        return Tree(self._loop, self._root, self._sums, part)

    def _cheaper_child(self, node: _Node, k: int, *, up: bool) -> _Node:
        """The other is kept. It is not solved if the nearer one costs next to nothing more."""
        near = self._child(self._own, node, k, up)
        if near.solution is not None and near.bound <= node.bound + self._negligible:
            self._keep(self._branch(node, k, not up))
            return near
        both = near, self._child(self._own, node, k, not up)
        cheaper, other = sorted(both, key=lambda each: (each.solution is None, each.bound))
        self._keep(other, settled=True)
        return cheaper

    @contextmanager
    def _lowest(self) -> Iterator[_Node | None]:
        """Its bound stands until the work on it is done, and for good if that is cut short.

        If another thread has the only node, this waits for its children.
        """
        with self._lock:
            self._lock.wait_for(lambda: self._open or not self._at_work)
            node = heapq.heappop(self._open)[2] if self._open else None
            self._in_hand.append(bound := node.bound if node else math.inf)
            self._at_work += 1
        try:
            yield node
        finally:
            with self._lock:
                self._at_work -= 1
                self._lock.notify_all()
        with self._lock:
            self._in_hand.remove(bound)

    def _keep(self, node: _Node, *, settled: bool = False) -> None:
        """A node that is `settled` has been solved, so without a solution it has no future."""
        if settled and node.sums is None:
            self._close(node)
            return
        with self._lock:
            heapq.heappush(
                self._open, (node.bound, next(self._numbers), replace(node, solution=None))
            )
            self._lock.notify_all()

    def _close(self, node: _Node) -> None:
        with self._lock:
            self._closed = min(self._closed, node.bound)

    def _worth(self, parent: _Node, children: list[_Node]) -> float:
        return math.prod(self._gain(parent, child) + self._negligible for child in children)

    def _gain(self, parent: _Node, child: _Node) -> float:
        most = min(self._loop.tracker.upper - parent.bound, _MOST_GAIN * abs(parent.bound))
        return max(min(child.bound - parent.bound, most), 0.0)

    def _branch(self, node: _Node, k: int, up: bool) -> _Node:
        below = math.floor(np.asarray(node.sums)[k])
        limit = (k, below + 1, math.inf) if up else (k, -math.inf, below)
        return _Node(node.bound, (*node.limits, limit))

    def _child(
        self, lp: WorkingMaster, node: _Node, k: int, up: bool, proving: bool = False
    ) -> _Node:
        child = self._solved(lp, self._branch(node, k, up), proving)
        self._sums.learn(k, float(np.asarray(node.sums)[k]), up, self._gain(node, child))
        return child

    def _solved(self, lp: WorkingMaster, node: _Node, proving: bool = False) -> _Node:
        least, most = self._sums.least.copy(), self._sums.most.copy()
        tracker = self._loop.tracker
        for k, low, high in node.limits:
            least[k], most[k] = max(least[k], low), min(most[k], high)
        # Beyond this, a node is of no use to the bound. A plunge may still find a schedule there.
        cutoff = tracker.upper * (1 - tracker.gap * np.sign(tracker.upper) * (1 - 1e-6) * proving)
        found = lp.solve(self._rows, tracker.check, np.array([least, most]), cutoff)
        sums = None if found.solution is None else self._sums.of(found.solution)
        return _Node(max(found.bound, node.bound), node.limits, found.solution, sums)

"""What the workers of one branch and cut share: the open nodes, the cuts and the pseudocosts."""

from __future__ import annotations

import heapq
import threading
from typing import NamedTuple

import numpy as np

from mist._exact.branch_and_cut.branching import PseudoCosts
from mist._exact.branch_and_cut.formulation import Formulation
from mist._exact.branch_and_cut.proof_log import Case
from mist._exact.branch_and_cut.relaxation import WarmStart
from mist._exact.branch_and_cut.rows import LEAST_VIOLATION, NO_ROWS, Array, Rows
from mist._handle import Handle

POOL_PER_COLUMN = 20  # entries
MOST_WARM_ENTRIES = 1 << 24  # in the starts of all waiting nodes


class Split(NamedTuple):
    """How a node came from its parent, whose LP had `value`."""

    item: int
    side: int
    distance: float
    value: float


class Node(NamedTuple):
    bound: int
    newness: int  # falls, so that among equal bounds the search dives
    items: Array  # those whose bounds differ from the root's
    bounds: Array  # their lower ones, and their upper ones
    case: Case  # what a proof will say of it
    origin: Split | None = None
    start: WarmStart | None = None  # where its parent's LP ended


def narrowed(lower: Array, upper: Array, base: SearchTree | Formulation) -> tuple[Array, Array]:
    """The items whose bounds are narrower than those of `base`, and their bounds."""
    size = len(lower)
    items = np.flatnonzero((lower > base.lower[:size]) | (upper < base.upper[:size]))
    return items.astype(np.int32), np.array((lower[items], upper[items]), np.int32)


class CutPool:
    """The cuts that were found or needed again most lately. Any worker may use it at any time."""

    def __init__(self, room: int) -> None:
        self.cuts, self.room, self.lock = NO_ROWS, room, threading.Lock()

    def exchange(self, found: Rows, x: Array) -> Rows:
        """Keep these cuts. Returns them with all others that x violates, which become young."""
        with self.lock:
            is_needed = self.cuts.times(x) < self.cuts.side - LEAST_VIOLATION
            needed = self.cuts.select(is_needed).then(found).violated_once(x)
            is_young = self.cuts.start[:-1] >= self.cuts.entries - self.room
            self.cuts = self.cuts.select(is_young & ~is_needed).then(needed)
        return needed


class SearchTree:
    """Every tree within the ceiling lies in a node that waits, or that some worker has in hand."""

    def __init__(self, formulation: Formulation) -> None:
        self.formulation, self.lock = formulation, threading.Lock()
        top = formulation.proof_log.top if formulation.proof_log else Case()
        bound = formulation.objective.in_multiples(formulation.handle.bound)
        self.waiting = [Node(bound, 0, np.zeros(0, np.int32), np.zeros((2, 0), np.int32), top)]
        self.in_hand: dict[object, int] = {}  # the bounds of those nodes, by their workers
        self.is_whole = True  # or else other nodes are in another process
        self.own_cuts = len(formulation.proof_log.origins) if formulation.proof_log else 0
        self.newness = self.workers = 0
        size = len(formulation.item_names)
        # The bounds of the items at the root. They stay as they are once that has split.
        self.lower, self.upper = formulation.lower[:size].copy(), formulation.upper[:size].copy()
        self.pseudo_costs = PseudoCosts(size)
        self.pool = CutPool(POOL_PER_COLUMN * len(formulation.objective.costs))

    @property
    def is_finished(self) -> bool:
        with self.lock:
            return not (self.waiting or self.in_hand)

    def take(self, worker: object) -> Node | None:
        with self.lock:
            if not self.waiting:
                return None
            self.in_hand[worker] = self.waiting[0].bound
            return heapq.heappop(self.waiting)

    def add(self, child: Node) -> None:
        size = child.start.cuts.entries + len(child.start.lp_rows) if child.start else 0
        with self.lock:
            self.newness -= 1
            start = child.start if size * len(self.waiting) < MOST_WARM_ENTRIES else None
            heapq.heappush(self.waiting, child._replace(newness=self.newness, start=start))

    def add_with(self, node: Node, lower: Array, upper: Array) -> None:
        items, bounds = narrowed(lower, upper, self)
        self.add(node._replace(items=items, bounds=bounds))

    def bounds_at(self, node: Node) -> tuple[Array, Array]:
        if len(node.items) == 0:
            return self.lower, self.upper
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[node.items], upper[node.items] = node.bounds
        return lower, upper

    def report(self, handle: Handle, worker: object, bound: int | None, ceiling: int) -> int:
        """Raise the component's bound, and return the ceiling, which may have fallen. `bound` is
        for the worker's node, or None once that is done."""
        objective, log = self.formulation.objective, self.formulation.proof_log
        ceiling = min(ceiling, objective.in_multiples(handle.ceiling))
        with self.lock:
            if bound is None:
                del self.in_hand[worker]
            else:
                self.in_hand[worker] = bound
            waiting = (node.bound for node in self.waiting[:1])
            # Whatever was pruned costs more than the ceiling.
            least = min([ceiling + 1, *self.in_hand.values(), *waiting])
        if self.is_whole:
            least = min(objective.in_cost(least), handle.ceiling + 1)
            handle.raise_bound(least, log.write if log else None)
        return ceiling

"""The open nodes of one branch and cut, as tasks for an executor."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from mist._exact.branch_and_cut.subtrees import OpenNode, Subtrees, graft, grown, packed, plant
from mist._handle import Handle
from mist._solver.searches import branch_and_cut, search_tree_for
from mist._solver.subproblems import Orders, Reply, Subproblem, reply_of
from mist._solver.techniques import TECHNIQUES, Presolve, Technique

GROWTH = 3  # of a task's time, while it is too short for one node
NODES_PER_WORKER = 2  # that the search wants open before it lets a task run its full time
MULTIPLIER_STEPS_PER_EDGE = 3_000


class NodeTask(NamedTuple):
    subproblem: Subproblem
    technique: str
    root: int
    nodes: list[OpenNode]
    enough: float  # it returns once so many nodes are open, for others to take


def solve_nodes(task: NodeTask, orders: Orders) -> tuple[Reply, Subtrees | None]:
    """What holds for the whole component, and what became of the nodes if that left it open."""
    seconds = max(0.0, min(orders.seconds, orders.deadline - time.time()))
    job = task.subproblem.job(seconds, orders.memory_limit, orders.seed)
    job.prepare(Presolve.COMPONENTS, orders.proving)
    row, subtrees = TECHNIQUES[task.technique], None
    if job.open_components():
        handles = [job.handle(0, row.index) for _ in range(orders.threads)]
        if not np.array_equal(handles[0].instance().ends, task.subproblem.data.ends):
            raise RuntimeError("a worker numbers the graph otherwise; is its mist the same?")
        job.give_turn(0, TECHNIQUES["subgradient"].index, MULTIPLIER_STEPS_PER_EDGE * handles[0].m)
        tree = search_tree_for(handles[0], task.root)
        shared = {"lock": threading.Lock(), "tree": tree}
        searches = [branch_and_cut(handle, shared) for handle in handles]
        planted = plant(tree, task.nodes)

        def drive(handle: Handle, search: Generator[int, None, None]) -> None:
            with contextlib.closing(search):  # which puts its node back
                for _ in search:
                    if handle.is_over() or len(tree.waiting) >= task.enough:
                        return

        with ThreadPoolExecutor(len(handles), "mist") as pool:
            try:
                list(pool.map(drive, handles, searches))
            finally:
                job.stop()
        subtrees = grown(tree, planted)
    return reply_of(job, "certificate"), subtrees


class RemoteSearch:
    """The search tree stays here, with no LP. Each task counts as a worker with a node in hand."""

    def __init__(self, handle: Handle, row: Technique, orders: Orders) -> None:
        self.handle, self.row, self.orders = handle, row, orders
        self.tree = search_tree_for(handle)
        self.ceiling = self.tree.formulation.objective.in_multiples(handle.ceiling)

    def next_task(self, workers: int) -> tuple[NodeTask, Callable[[Any], None]] | None:
        """A share of the best nodes, and what takes the task's result."""
        tree, handle = self.tree, self.handle
        is_short = len(tree.waiting) < workers
        keys = [object() for _ in range(-(-len(tree.waiting) // workers))]
        sent = [node for key in keys if (node := tree.take(key))]
        if not sent:
            return None

        def take(result: tuple[Reply, Subtrees | None]) -> None:
            reply, subtrees = result
            reply.apply(handle)
            if subtrees is None:
                for node in sent:
                    tree.add(node)
            else:
                graft(tree, sent, subtrees)
            if subtrees is None or len(subtrees.cases) == len(subtrees.nodes) == len(sent):
                self.orders = self.orders._replace(seconds=GROWTH * self.orders.seconds)
            for key in keys:
                self.ceiling = tree.report(handle, key, None, self.ceiling)

        nodes = [packed(tree, node, i) for i, node in enumerate(sent)]
        enough = NODES_PER_WORKER * workers if is_short and workers > 1 else np.inf
        subproblem = Subproblem(handle.instance(), handle.tree())
        return NodeTask(subproblem, self.row.name, tree.formulation.root, nodes, enough), take

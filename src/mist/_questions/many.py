"""Many graphs, in turn or on an executor."""

from __future__ import annotations

import inspect
import itertools
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, NamedTuple, TypeVar

from mist._base.machine import usable_cores
from mist._drive.remote import as_executor
from mist._errors import OptionError
from mist._network.graph import Graph, without_details
from mist._questions.result import Result
from mist._questions.solve import solve
from mist._questions.source import as_graph

T = TypeVar("T")
Outcome = Result | Exception

# A batch is full at either figure. Batches start at one graph and grow with the number sent, so
# that a few hard graphs still spread over all workers.
BATCH_GRAPHS = 128
BATCH_EDGES = 4_000
BATCHES_PER_WORKER = 4
# How far reading may run ahead of a slow graph whose result is due first, in batches per worker.
MOST_AHEAD = 16


class Request(NamedTuple):
    graph: Graph
    options: dict[str, Any]


def solve_many(
    graphs: Iterable[Any], executor: Executor | None = None, **options: Any
) -> Iterator[Result]:
    """Yield ``solve(graph, **options)`` for each graph, lazily and in their order.

    With a ``concurrent.futures.Executor`` (or a Dask client), small graphs travel in batches, and
    only a bounded number is read ahead. A graph's error is raised in its place in the order.

    Examples
    --------
    >>> import mist
    >>> paths = ([(i, i + 1) for i in range(m)] for m in (2, 3, 4))
    >>> [result.value for result in mist.solve_many(paths)]
    [1, 2, 3]
    """
    if isinstance(graphs, str | os.PathLike):
        raise OptionError("graphs must be an iterable of graphs; for a file, use mist.read_all")
    inspect.signature(solve).bind(None, **options)
    for name in ("required", "forbidden", "start", "weights"):
        if isinstance(options.get(name), Iterator):  # every graph needs them anew
            options[name] = list(options[name])
    if executor is None:
        return (solve(graph, **options) for graph in graphs)
    return _raising(in_order(as_completed(_requests(graphs, options), as_executor(executor))))


def _requests(graphs: Iterable[Any], options: dict[str, Any]) -> Iterator[Request | Exception]:
    try:
        for graph in graphs:
            yield Request(as_graph(graph), options)
    except Exception as error:
        yield error


def _raising(outcomes: Iterator[Outcome]) -> Iterator[Result]:
    for outcome in outcomes:
        if isinstance(outcome, Exception):
            raise outcome
        yield outcome


def in_order(numbered: Iterable[tuple[int, T]]) -> Iterator[T]:
    early, due = {}, 0
    for number, item in numbered:
        early[number] = item
        while due in early:
            yield early.pop(due)
            due += 1


def solve_batch(requests: list[Request]) -> list[Outcome]:
    outcomes: list[Outcome] = []
    for graph, options in requests:
        try:
            outcomes.append(solve(graph, **options))
        except Exception as error:
            outcomes.append(error)
    return outcomes


def _worker_count(executor: Any) -> int:
    """Executors have no common way to tell."""
    if client := getattr(executor, "_client", None):
        return max(1, sum(client.nthreads().values()))
    return int(getattr(executor, "_max_workers", None) or usable_cores())


def as_completed(
    items: Iterable[Request | T], executor: Executor
) -> Iterator[tuple[int, Outcome | T]]:
    """Each item's number and outcome, as soon as it is known. Other items pass through."""
    numbered, workers = enumerate(items), _worker_count(executor)
    running: dict[Future[list[Outcome]], tuple[int, list[tuple[int, Request]]]] = {}
    sent, more = 0, True
    try:
        while more or running:
            oldest = min((order for order, _ in running.values()), default=sent)
            has_room = len(running) < BATCHES_PER_WORKER * workers
            if more and has_room and sent - oldest < MOST_AHEAD * workers:
                size = min(1 + sent // (BATCHES_PER_WORKER * workers), BATCH_GRAPHS)
                batch, edges, more = [], 0, False
                for number, item in itertools.islice(numbered, size):
                    more = True
                    if not isinstance(item, Request):
                        yield number, item
                        continue
                    batch.append((number, item))
                    if (edges := edges + item.graph.m) >= BATCH_EDGES:
                        break
                if batch:
                    parcels = [Request(without_details(g), options) for _, (g, options) in batch]
                    running[executor.submit(solve_batch, parcels)] = sent, batch
                sent += 1
                done = {future for future in running if future.done()}
            else:
                done = wait(running, return_when=FIRST_COMPLETED).done
            for future in done:
                _, batch = running.pop(future)
                for (number, request), outcome in zip(batch, future.result(), strict=True):
                    if isinstance(outcome, Result):
                        outcome._graph = request.graph
                    yield number, outcome
    finally:
        for future in running:
            future.cancel()

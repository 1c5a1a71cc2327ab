"""The hard pieces of one graph, on an executor.

A running task cannot be stopped or asked for news. So pieces go out with a time limit, and those
that come back open go out again with a longer one.
"""

from __future__ import annotations

import time
import warnings
from concurrent.futures import Executor, Future
from typing import NamedTuple

import numpy as np

from mist._base.counters import Stage
from mist._core import Presolve
from mist._drive import methods
from mist._drive.dispatch import Dispatcher, ExecutorError
from mist._drive.job import Job
from mist._drive.threads import POLL_SECONDS
from mist._improve.handle import Handle

FIRST_SECONDS = 3.0
GROWTH = 3
PAST_ALL_COSTS = 2**60
BATCH_EDGES = 200  # smaller pieces share a task
# A task ends this much before the solve must, so that its answer arrives in time.
TRAVEL_SHARE, LONGEST_TRAVEL = 0.1, 1.0


class Parcel(NamedTuple):
    n: int
    ends: bytes
    costs: bytes  # of the leaves, or the tariffs
    tree: bytes
    edge_costs: bytes | None = None  # where the piece has rates
    fixings: bytes | None = None

    @staticmethod
    def of(handle: Handle) -> Parcel:
        ends, tree = handle.ends().tobytes(), handle.tree().tobytes()
        if handle.is_plain:
            return Parcel(handle.n, ends, handle.costs().tobytes(), tree)
        rates = handle.edge_costs().tobytes(), handle.required().tobytes()
        return Parcel(handle.n, ends, handle.tariffs().tobytes(), tree, *rates)


class Orders(NamedTuple):
    method: str
    presolve: bool
    threads: int
    memory_limit: int
    seed: int
    seconds: float
    deadline: float  # on the wall clock, since a task may wait in a queue
    proving: bool


class Answer(NamedTuple):
    tree: bytes
    bound: int  # on the cost
    grounds: bytes  # for a proof: the steps that give that bound

    def write(self, goal: int) -> bytes:
        return self.grounds


def solve_parcels(parcels: list[Parcel], orders: Orders) -> list[Answer]:
    # Steps must speak of the piece as it was sent. With no reduction it even keeps its numbers.
    plan = methods.METHODS[orders.method]
    presolve = Presolve.COMPONENTS if orders.proving else plan.presolve(orders.presolve)
    answers = []
    for n, ends, costs, start, edge_costs, fixings in parcels:
        seconds = max(0.0, min(orders.seconds / len(parcels), orders.deadline - time.time()))
        weights, limits = costs if edge_costs is None else None, (seconds, orders.memory_limit)
        job = Job(n, ends, weights, fixings, start, False, *limits, orders.seed, None)
        if edge_costs is not None:
            job.set_costs(costs, edge_costs)
        job.prepare(presolve, proving=orders.proving, keeps_unit=orders.proving)
        methods.run(job, orders.method, orders.presolve, orders.threads)
        if job.error:
            raise job.error
        tree, _, bound, _, _ = job.finish()
        if edge_costs is None:
            bound = int(np.frombuffer(costs, np.int64).sum()) - bound
        elif job.hopeless:
            bound = PAST_ALL_COSTS
        answers.append(Answer(tree, bound, job.grounds(0) if orders.proving else b""))
    return answers


def _batches(handles: list[Handle]) -> list[list[Handle]]:
    batches: list[list[Handle]] = []
    edges = BATCH_EDGES
    for handle in sorted(handles, key=lambda handle: -handle.m):
        if edges >= BATCH_EDGES:
            batches.append([])
            edges = 0
        batches[-1].append(handle)
        edges += handle.m
    return batches


def run_on(executor: Executor, job: Job, method: str, presolve: bool, threads: int) -> None:
    dispatcher = Dispatcher(executor)
    methods.open_play(job, method, presolve)
    try:
        _send_out(dispatcher, job, method, presolve, threads)
        return
    except ExecutorError as error:
        if job.settled:
            return
        warnings.warn(f"{error}; finishing in this process", RuntimeWarning, stacklevel=4)
    methods.run(job, method, presolve, threads)


def _send_out(dispatcher: Dispatcher, job: Job, method: str, presolve: bool, threads: int) -> None:
    handles = [] if job.settled else [job.handle(piece, 1) for piece in job.open_pieces()]
    running: dict[Future[list[Answer]], tuple[list[Handle], Orders]] = {}

    def send(batch: list[Handle], orders: Orders) -> None:
        parcels = [Parcel.of(handle) for handle in batch]
        running[dispatcher.submit(solve_parcels, parcels, orders)] = batch, orders

    try:
        for batch in _batches(handles):
            left = batch[0].seconds_left
            deadline = time.time() + left - min(TRAVEL_SHARE * left, LONGEST_TRAVEL)
            limits = (job.memory_limit, job.seed, FIRST_SECONDS * len(batch), deadline)
            send(batch, Orders(method, presolve, threads, *limits, job.proving))
        while running and not job.poll():
            lost, again = None, []
            for future in dispatcher.ended(running, POLL_SECONDS):
                batch, orders = running.pop(future)
                try:
                    answers = dispatcher.result(future)
                except ExecutorError as error:
                    lost = error  # once the answers that did arrive are in
                    continue
                for handle, answer in zip(batch, answers, strict=True):
                    tree = np.frombuffer(answer.tree, np.uint8)
                    handle.suggest(Stage.EXECUTOR, tree.astype(float), 0)
                    handle.raise_bound(Stage.EXECUTOR, answer.bound, answer.write)
                batch = [handle for handle in batch if handle.bound < handle.best]
                if batch and method != "heuristic" and time.time() < orders.deadline:
                    again.append((batch, orders))
            if lost:
                raise lost
            for batch, orders in again:
                send(batch, orders._replace(seconds=GROWTH * orders.seconds, seed=orders.seed + 1))
    finally:
        dispatcher.cancel(running)
        for handle in handles:
            job.add_counts(handle)

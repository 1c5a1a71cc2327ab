"""The hard pieces of one graph, on an executor.

A running task cannot be stopped or asked for news. So pieces go out with a time limit, and those
that come back open go out again with a longer one. A large piece also sends out its districts.
"""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from typing import NamedTuple

import numpy as np

from mist._base.counters import Stage
from mist._core import Presolve
from mist._drive import districts, methods
from mist._drive.dispatch import Dispatcher, ExecutorError
from mist._drive.job import Job
from mist._drive.parcel import Answer, Parcel
from mist._drive.surveying import solve_district
from mist._drive.threads import POLL_SECONDS
from mist._improve.handle import Handle

FIRST_SECONDS = 3.0
GROWTH = 3
BATCH_EDGES = 200  # smaller pieces share a task
SURVEY_VERTICES = 10_000  # and so do districts
# A task ends this much before the solve must, so that its answer arrives in time.
TRAVEL_SHARE, LONGEST_TRAVEL = 0.1, 1.0


class Orders(NamedTuple):
    method: str
    presolve: bool
    threads: int
    memory_limit: int
    seed: int
    seconds: float
    deadline: float  # on the wall clock, since a task may wait in a queue
    proving: bool


def solve_parcels(parcels: list[Parcel], orders: Orders) -> list[Answer]:
    # Steps must speak of the piece as it was sent. With no reduction it even keeps its numbers.
    plan = methods.METHODS[orders.method]
    presolve = Presolve.COMPONENTS if orders.proving else plan.presolve(orders.presolve)
    answers = []
    for parcel in parcels:
        seconds = max(0.0, min(orders.seconds / len(parcels), orders.deadline - time.time()))
        job = parcel.job(seconds, orders.memory_limit, orders.seed)
        job.prepare(presolve, proving=orders.proving, keeps_unit=orders.proving)
        methods.run(job, orders.method, orders.presolve, orders.threads)
        answers.append(Answer(*parcel.outcome(job), job.grounds(0) if orders.proving else b""))
    return answers


def solve_districts(questions: list[districts.Question], orders: Orders) -> list[Answer]:
    return [
        solve_district(question, orders.proving, max(0.0, orders.deadline - time.time()))[0]
        for question in questions
    ]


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
        _Errands(dispatcher, job).run(method, presolve, threads)
        return
    except ExecutorError as error:
        if job.settled:
            return
        warnings.warn(f"{error}; finishing in this process", RuntimeWarning, stacklevel=4)
    methods.run(job, method, presolve, threads)


class _Errands:
    def __init__(self, dispatcher: Dispatcher, job: Job) -> None:
        self.dispatcher, self.job = dispatcher, job
        self.running: dict[Future[list[Answer]], Callable[[list[Answer]], None]] = {}
        self.due: list[tuple[list[Handle], Orders]] = []

    def run(self, method: str, presolve: bool, threads: int) -> None:
        job = self.job
        handles = [] if job.settled else [job.handle(piece, 1) for piece in job.open_pieces()]
        if not handles:
            return
        left = handles[0].seconds_left
        deadline = time.time() + left - min(TRAVEL_SHARE * left, LONGEST_TRAVEL)
        limits = job.memory_limit, job.seed, FIRST_SECONDS, deadline
        orders = Orders(method, presolve, threads, *limits, job.proving)
        self.due = [(b, orders._replace(seconds=FIRST_SECONDS * len(b))) for b in _batches(handles)]
        surveys = [districts.Survey(h) for h in handles if method == "auto" and districts.suit(h)]
        try:
            while not job.poll():
                for survey in surveys:
                    while self.send_districts(survey, orders):
                        pass
                while self.due:
                    self.send_pieces(*self.due.pop(0))
                if not self.running:
                    return
                self.collect()
        finally:
            self.dispatcher.cancel(self.running)
            for handle in handles:
                job.add_counts(handle)

    def collect(self) -> None:
        lost = None
        for future in self.dispatcher.ended(self.running, POLL_SECONDS):
            take = self.running.pop(future)
            try:
                take(self.dispatcher.result(future))
            except ExecutorError as error:
                lost = error  # once the answers that did arrive are in
        if lost:
            raise lost

    def send_pieces(self, batch: list[Handle], orders: Orders) -> None:
        future = self.dispatcher.submit(solve_parcels, list(map(Parcel.of, batch)), orders)
        self.running[future] = partial(self.take_pieces, batch, orders)

    def take_pieces(self, batch: list[Handle], orders: Orders, answers: list[Answer]) -> None:
        for handle, answer in zip(batch, answers, strict=True):
            handle.suggest(Stage.EXECUTOR, np.frombuffer(answer.tree, np.uint8).astype(float), 0)
            handle.raise_bound(Stage.EXECUTOR, answer.bound, answer.write)
        batch = [handle for handle in batch if handle.bound < handle.best]
        if batch and orders.method != "heuristic" and time.time() < orders.deadline:
            longer = orders._replace(seconds=GROWTH * orders.seconds, seed=orders.seed + 1)
            self.due.append((batch, longer))

    def send_districts(self, survey: districts.Survey, orders: Orders) -> bool:
        """False where the survey has none to send for now."""
        batch: list[districts.Attempt] = []
        if survey.handle.is_over() or time.time() >= orders.deadline:
            return False
        while sum(each.question.size for each in batch) < SURVEY_VERTICES and (
            attempt := next(survey.attempts, None)
        ):
            batch.append(attempt)
            if attempt.question.size >= districts.TRUSTED_SIZE:  # it may take long by itself
                break

        def take(answers: list[Answer]) -> None:
            for attempt, answer in zip(batch, answers, strict=True):
                attempt.record(survey.handle, answer)

        if batch:
            questions = [attempt.question for attempt in batch]
            self.running[self.dispatcher.submit(solve_districts, questions, orders)] = take
        return bool(batch)

"""`mist solve`: one graph with its summary, or a suite with a row each."""

from __future__ import annotations

import contextlib
import itertools
import os
from argparse import Namespace
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor

from mist._cli import display, status
from mist._cli.display import LiveLine, Row
from mist._cli.paths import check_paths
from mist._cli.tasks import FAULTS, Options, Task, files_of, tasks_of
from mist._drive import cluster
from mist._drive.methods import method_named
from mist._errors import FormatError, OptionError
from mist._io import writing
from mist._io.atomic import replacing
from mist._io.journal import Journal, digest
from mist._network.graph import Graph
from mist._plot import drawing
from mist._questions.many import Request, as_completed, in_order
from mist._questions.result import Result
from mist._questions.solve import solve


class Run:
    def __init__(self, arguments: Namespace, journal: Journal | None) -> None:
        self.arguments, self.journal = arguments, journal
        self.options = Options(arguments)
        self.interrupted = False

    def key(self, graph: Graph) -> str:
        return digest(graph, self.options.deciding())

    def prepare(self, task: Task) -> Request | Row:
        """What there is to solve, or else the row: an error, or one from the journal."""
        if not isinstance(task.graph, Graph):
            return self.row(task, task.graph)
        wants_files = self.arguments.output or self.arguments.plot
        if self.journal and not wants_files and (row := self.journal.find(self.key(task.graph))):
            return row | {"file": task.file, "index": task.number}
        try:
            return Request(task.graph, self.options.for_graph(task.graph))
        except FAULTS as error:
            return self.row(task, error)

    def row(self, task: Task, outcome: Result | BaseException) -> Row:
        row: Row = {"file": task.file, "index": task.number}
        if not isinstance(outcome, Result):
            if not isinstance(outcome, FAULTS):
                raise outcome
            place = "" if isinstance(outcome, FormatError | OSError) else f"{task.file}: "
            return row | {"error": place + status.describe(outcome)}
        row |= writing.record(outcome)
        if self.journal and not self.interrupted:
            self.journal.add(self.key(outcome._graph), row)
        self.write_files(outcome)
        return row

    def write_files(self, result: Result) -> None:
        if self.arguments.output:
            writing.write_tree(result, self.arguments.output)
        if picture := self.arguments.plot:
            with replacing(picture) as draft:
                drawing.save_picture(result, draft, drawing.picture_format(picture))

    def one_by_one(self, tasks: Iterable[Task], executor: Executor | None) -> Iterator[Row]:
        live = LiveLine() if LiveLine.is_wanted() else None
        for task in tasks:
            request = self.prepare(task)
            if not isinstance(request, Request):
                yield request
                continue
            outcome: Result | BaseException
            try:
                outcome = solve(
                    request.graph, **request.options, on_progress=live, executor=executor
                )
            except KeyboardInterrupt as interrupt:
                if not hasattr(interrupt, "result"):
                    raise
                self.interrupted, outcome = True, interrupt.result
            except FAULTS as error:
                outcome = error
            finally:
                if live:
                    live.clear()
            yield self.row(task, outcome)
            if self.interrupted:
                raise KeyboardInterrupt

    def spread(self, tasks: Iterable[Task], executor: Executor) -> Iterator[tuple[int, Row]]:
        """Rows as they finish, so that the journal never waits for a slow graph before them."""
        waiting: dict[int, Task] = {}

        def requests() -> Iterator[Request | Row]:
            for number, task in enumerate(tasks):
                waiting[number] = task
                yield self.prepare(task)

        for number, outcome in as_completed(requests(), executor):
            task = waiting.pop(number)
            yield number, outcome if isinstance(outcome, dict) else self.row(task, outcome)


def _check(arguments: Namespace, files: list[str]) -> None:
    """Find the user's mistakes before any time is spent."""
    method_named(arguments.method)
    inputs = [*files, arguments.weights, arguments.require, arguments.forbid]
    check_paths(inputs, [arguments.output, arguments.plot, arguments.resume])
    if arguments.output:
        writing.writer_for(arguments.output)
    if arguments.output == "-" and arguments.json:
        raise OptionError("-o - and --json both want standard output")
    if arguments.plot:
        drawing.picture_format(arguments.plot)
        drawing.require_libraries()


def run(arguments: Namespace) -> int:
    files = files_of(arguments)
    _check(arguments, files)
    tasks = tasks_of(files, arguments)
    first = list(itertools.islice(tasks, 2))
    is_suite = len(first) > 1 or os.path.isdir(arguments.files[0])
    if len(first) > 1 and (arguments.output or arguments.plot):
        raise OptionError("-o and --plot take one graph; for several, --json prints every tree")
    tasks = itertools.chain(first, tasks)
    with contextlib.ExitStack() as stack:
        journal = executor = None
        if arguments.resume:
            journal = stack.enter_context(contextlib.closing(Journal(arguments.resume)))
        if arguments.scheduler:
            executor = stack.enter_context(cluster.connected(arguments.scheduler))
            arguments.threads = arguments.threads or 1  # the cluster has given out its cores
        job = Run(arguments, journal)
        if executor and len(first) > 1:
            return _report(in_order(job.spread(tasks, executor)), arguments, is_suite)
        return _report(job.one_by_one(tasks, executor), arguments, is_suite)


def _report(rows: Iterable[Row], arguments: Namespace, is_suite: bool) -> int:
    result = status.DONE
    if is_suite and not arguments.json:
        display.print_heading()
    for row in rows:
        if "error" in row:
            status.complain(row["error"])
            result = status.BAD_INPUT
        if is_suite or ("error" not in row and arguments.json):
            (display.print_json if arguments.json else display.print_row)(row)
        elif "error" not in row and arguments.output != "-":
            display.print_summary(row, weighted=bool(arguments.weights))
    return result

"""A SAT solver that keeps nobody waiting.

python-sat holds the GIL while CaDiCaL runs and cannot interrupt it, and no budget bounds a call:
one round of simplification can take a second. So only small formulas with quick calls are solved
here. The others go to a child process, which repeats the calls so far. CaDiCaL is deterministic,
so the answers do not depend on whether or when a formula moves.
"""

from __future__ import annotations

import contextlib
import marshal
import os
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable

from mist._improve import sat_worker
from mist._improve.sat_worker import Answer, Cadical, Call, Clauses

MOST_CLAUSES_HERE = 12_000
LONGEST_CALL_HERE = 0.08  # seconds
POLL_SECONDS = 0.01
# A graph may have thousands of open pieces. Those that find no place are solved here.
MOST_CHILDREN = 32
CHILDREN: set[int] = set()
GIVEN_UP: Answer = (False, b"")


class Child:
    def __init__(self) -> None:
        """Raises OSError where there can be none."""
        # In a frozen or an embedding program, sys.executable is that program.
        name = os.path.basename(sys.executable or "").lower()
        if getattr(sys, "frozen", False) or not name.startswith("python"):
            raise OSError("no interpreter to start")
        if len(CHILDREN) >= MOST_CHILDREN:
            raise OSError("too many children")
        self.process = subprocess.Popen(
            [sys.executable, "-I", "-S", sat_worker.__file__, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C at a terminal is for the parent alone
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        CHILDREN.add(self.process.pid)

    def ask(self, calls: list[Call], is_over: Callable[[], bool]) -> Answer | None:
        """None if the child has died, or was killed because the answer is no longer wanted."""
        answers: list[Answer] = []

        def exchange() -> None:
            assert self.process.stdin and self.process.stdout
            with contextlib.suppress(OSError, EOFError, ValueError):
                marshal.dump(calls, self.process.stdin)
                self.process.stdin.flush()
                answers.append(marshal.load(self.process.stdout))

        # Not every system can wait on a pipe with a time limit, but all can on a thread.
        courier = threading.Thread(target=exchange, name="mist")
        courier.start()
        while courier.is_alive():
            if is_over():
                self.process.kill()
            courier.join(POLL_SECONDS)
        return answers[0] if answers else None

    def close(self) -> None:
        with contextlib.suppress(OSError), self.process:
            self.process.kill()
        CHILDREN.discard(self.process.pid)


class Solver:
    def __init__(self, is_over: Callable[[], bool]) -> None:
        self.is_over = is_over
        self.here: Cadical | None = None
        self.child: Child | None = None
        self.may_move, self.has_answered = True, False
        self.clause_count = 0
        self.parts: list[bytes] = []  # the clauses since the last call
        self.history: list[Call] = []  # until a child has answered, or none can be had

    def add(self, clauses: Clauses) -> None:
        self.parts.append(marshal.dumps(clauses))
        self.clause_count += len(clauses)
        # Under way, a move costs as much as all calls so far, so then only a slow call is a reason.
        if self.clause_count > MOST_CLAUSES_HERE and not self.history:
            self._move()

    def solve(self, conflicts: int, variables: int) -> Answer:
        """A search that is over, or has lost its child, looks like one that has no model."""
        call, self.parts = (self.parts, conflicts, variables), []
        if self.child:
            if answer := self.child.ask([*self.history, call], self.is_over):
                self.here, self.history = None, []
                self.has_answered = True
                return answer
            self.close()
            if self.is_over():
                return GIVEN_UP
            if self.has_answered:
                message = "the SAT solver's process has died; the other engines go on"
                warnings.warn(message, RuntimeWarning, stacklevel=1)
                return GIVEN_UP
        self.here = self.here or Cadical()
        began = time.thread_time()
        answer = self.here.answer(call)
        if self.may_move:
            self.history.append(call)
            if time.thread_time() - began > LONGEST_CALL_HERE:
                self._move()
        return answer

    def _move(self) -> None:
        if self.may_move:
            self.may_move = False
            with contextlib.suppress(OSError):
                self.child = Child()

    def close(self) -> None:
        child, self.child = self.child, None
        if child:
            child.close()

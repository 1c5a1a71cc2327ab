"""CaDiCaL's side of `sat.Solver`. It also runs as a script, so it imports nothing of mist."""

from __future__ import annotations

import contextlib
import marshal
import sys

Clauses = list[list[int]]
# New clauses in marshalled lists, the conflicts to allow, and how many variables to report.
Call = tuple[list[bytes], int, int]
# Whether there is a model, or None if that is not known yet, and a byte for each variable in it.
Answer = tuple[bool | None, bytes]


class Cadical:
    def __init__(self) -> None:
        from pysat.solvers import Cadical195

        self.solver = Cadical195()

    def answer(self, call: Call) -> Answer:
        parts, conflicts, variables = call
        for part in parts:
            self.solver.append_formula(marshal.loads(part))
        self.solver.conf_budget(conflicts)
        satisfiable = self.solver.solve_limited()
        model = self.solver.get_model()[:variables] if satisfiable else []
        return satisfiable, bytes([literal > 0 for literal in model])


def serve() -> None:
    """Answer the last of each list of calls, until the parent closes the pipe or dies."""
    sys.path[:] = sys.argv[1:]
    cadical = Cadical()
    while True:
        for call in marshal.load(sys.stdin.buffer):
            answer = cadical.answer(call)
        marshal.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    with contextlib.suppress(EOFError):
        serve()

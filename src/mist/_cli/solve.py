"""`mist solve`."""

from __future__ import annotations

from argparse import Namespace

from mist._cli import suite
from mist._cli.resume import ResultEntry
from mist._questions.solve import solve


def run(arguments: Namespace) -> int:
    return suite.run(arguments, suite.Question(solve, ResultEntry, "value"))

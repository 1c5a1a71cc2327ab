"""`mist filter`."""

from __future__ import annotations

import sys
from argparse import Namespace

from mist._base.machine import usable_cores
from mist._cli import status
from mist._questions.stream.pipeline import Pipeline


def run(arguments: Namespace) -> int:
    leaves, threads = arguments.leaves, arguments.threads or usable_cores()
    hamiltonian = None if arguments.hamiltonian is None else arguments.hamiltonian == "yes"
    if arguments.count or hamiltonian is None:
        leaves = leaves or (0, sys.maxsize)
    output = None if arguments.count else sys.stdout.buffer
    counts = Pipeline(arguments.file, leaves, hamiltonian, arguments.forest, threads, output).run()
    for row in sorted(counts.items()) if arguments.count else ():
        print(*row)
    return status.DONE

"""`mist filter`."""

from __future__ import annotations

import sys
from argparse import Namespace

from mist._base.machine import usable_cores
from mist._cli import status
from mist._questions.stream.pipeline import Pipeline


def run(arguments: Namespace) -> int:
    wanted, threads = arguments.leaves or (0, sys.maxsize), arguments.threads or usable_cores()
    output = None if arguments.count else sys.stdout.buffer
    counts = Pipeline(arguments.file, wanted, arguments.forest, threads, output).run()
    for leaves in sorted(counts) if arguments.count else ():
        print(leaves, counts[leaves])
    return status.DONE

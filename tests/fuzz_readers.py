"""Fuzz every reader with atheris, best on a checked build. Anything but a MistError is a find.

python tests/fuzz_readers.py -max_total_time=600
"""

import contextlib
import sys
import tempfile
from pathlib import Path

import atheris
from samples import SAMPLES

with atheris.instrument_imports(include=["mist"]):
    from mist import MistError
    from mist._io import companions, reading
    from mist._io.formats import fast_body
    from mist._questions.stream.fallback import NativeFallback
    from mist._questions.stream.sieve import BlockSolver

fast_body.SAMPLE_ROWS = 3  # so that short inputs reach the native splitter too

FORMATS = [None] * len(reading.FORMATS) + list(reading.FORMATS)
SEEDS = [*SAMPLES.values(), "Ch\n>>graph6<<DQc\n", ":Fa@x^\n", 'a;"b c"\n"b c";d\n', "[[1, 2]]"]


def fuzz(data, path, known):
    if not data:
        return
    path.write_bytes(data[1:])
    with contextlib.suppress(MistError):
        for graph in reading.read_all(path, FORMATS[data[0] % len(FORMATS)]):
            assert len(graph.edges) == graph.m
    for read in (companions.read_edges, companions.read_weights) if data[0] >= 240 else ():
        with contextlib.suppress(MistError):
            read(reading.load(path), known)
    if 230 <= data[0] < 240:
        solver = BlockSolver(0, 99)
        solver.fallback = NativeFallback(forest=True)
        solver.run(data[1:80], 0, True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        corpus, path = Path(folder, "corpus"), Path(folder, "input")
        corpus.mkdir()
        for i, seed in enumerate(SEEDS):
            (corpus / str(i)).write_bytes(b"\0" + seed.encode())
        path.write_text(SAMPLES["plain.txt"])
        known = reading.read(path)
        atheris.Setup([*sys.argv, "-timeout=10", str(corpus)], lambda data: fuzz(data, path, known))
        atheris.Fuzz()


if __name__ == "__main__":
    main()

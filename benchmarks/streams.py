"""`mist filter` beside faultCost, on streams from nauty's geng. Start-up is included."""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

STREAMS = {"-c 10": 3, "-c -D3 14": 9}  # with how often each is timed; the best time counts


def timed(command, path):
    with open(path, "rb") as stream:
        began = time.perf_counter()
        done = subprocess.run(command, stdin=stream, capture_output=True, text=True, check=True)
    return time.perf_counter() - began, done


def compare_streams(faultcost):
    """A table, and the streams on which the counts differ."""
    geng = shutil.which("nauty-geng") or shutil.which("geng") or sys.exit("geng is not installed")
    ours = [sys.executable, "-m", "mist", "filter", "--count", "--threads"]
    commands = [[faultcost, "-m"], [*ours, "1"], [*ours, "2"]]
    text = "| geng | graphs | faultCost, s | mist, s | ratio | two cores, s | gain |\n"
    text, disputed = text + "| --- |" + " --: |" * 6 + "\n", []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graphs.g6")
        for flags, repeats in STREAMS.items():
            subprocess.run([geng, "-q", *flags.split(), path], check=True)
            rounds = [[timed(command, path) for command in commands] for _ in range(repeats)]
            peer, one, two = (
                min(seconds for seconds, _ in own) for own in zip(*rounds, strict=True)
            )
            theirs = Counter()
            for count, leaves in re.findall(
                r"(\d+) graphs with ml number (\d+)", rounds[0][0][1].stderr
            ):
                theirs[max(int(leaves), 2)] += int(count)  # it calls a Hamiltonian graph 1
            expected = "".join(f"{leaves} {count}\n" for leaves, count in sorted(theirs.items()))
            if any(done.stdout != expected for _, done in rounds[0][1:]):
                disputed.append(f"geng {flags}")
            text += f"| `{flags}` | {theirs.total():,} | {peer:.2f} | {one:.2f} | {peer / one:.1f} "
            text += f"| {two:.2f} | {one / two:.2f} |\n"
    return text, disputed

"""`mist filter` beside faultCost, on streams from nauty's geng. Start-up is included."""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

STREAMS = {"-c 10": 3, "-c -D3 14": 15}  # with its rounds; ratios are medians over the rounds


def timed(command, path):
    with open(path, "rb") as stream:
        began = time.perf_counter()
        done = subprocess.run(command, stdin=stream, capture_output=True, text=True, check=True)
    return time.perf_counter() - began, done


def compare_streams(faultcost):
    """A table, and the streams on which the counts differ."""
    geng = shutil.which("nauty-geng") or shutil.which("geng") or sys.exit("geng is not installed")
    ours = [
        shutil.which("mist") or sys.exit("mist is not on the path"),
        "filter",
        "--count",
        "--threads",
    ]
    commands = [[faultcost, "-m"], [*ours, "1"], [*ours, "2"]]
    text = "| geng | graphs | faultCost, s | mist, s | ratio | two cores, s | gain |\n"
    text, disputed = text + "| --- |" + " --: |" * 6 + "\n", []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graphs.g6")
        for flags, repeats in STREAMS.items():
            subprocess.run([geng, "-q", *flags.split(), path], check=True)
            rounds = [[timed(command, path) for command in commands] for _ in range(repeats)]
            times = [[seconds for seconds, _ in runs] for runs in rounds]
            peer, one, two = map(median, zip(*times, strict=True))
            ratio, gain = (median(each[i] / each[i + 1] for each in times) for i in range(2))
            theirs = Counter()
            for count, leaves in re.findall(
                r"(\d+) graphs with ml number (\d+)", rounds[0][0][1].stderr
            ):
                theirs[max(int(leaves), 2)] += int(count)  # it calls a Hamiltonian graph 1
            expected = "".join(f"{leaves} {count}\n" for leaves, count in sorted(theirs.items()))
            if any(done.stdout != expected for _, done in rounds[0][1:]):
                disputed.append(f"geng {flags}")
            text += f"| `{flags}` | {theirs.total():,} | {peer:.2f} | {one:.2f} | {ratio:.1f} "
            text += f"| {two:.2f} | {gain:.2f} |\n"
    return text, disputed

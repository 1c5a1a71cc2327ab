"""Exit statuses, and errors in the command's own words."""

import re
import sys

DONE = 0
NO = 1  # also an invalid tree
BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130

# Messages name arguments as Python spells them.
FLAGS = {
    "forest=True": "--forest",
    "columns=('a', 'b')": "--columns A,B",
    "columns=('0', '1')": "--columns 0,1",
    "snap=": "--snap ",
    "sheet=": "--sheet ",
    "leaf_cost": "--leaf-cost",
    "branch_cost": "--branch-cost",
    "edge_cost": "--edge-cost",
    "max_degree": "--max-degree",
    "memory_limit": "--memory-limit",
    "; use mist.read_all": ", and this command takes one",
}


def _counted_from_one(columns: re.Match[str]) -> str:
    return f"--columns {int(columns[1]) + 1},{int(columns[2]) + 1}"


def describe(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    message = re.sub(r"format='(\w+)'", r"--format \1", str(error))
    message = re.sub(r"columns=\((\d+), (\d+)\)", _counted_from_one, message)
    for argument, flag in FLAGS.items():
        message = message.replace(argument, flag)
    return message


def complain(message: str) -> None:
    from mist._base.wording import printable  # a run that goes well need not wait for it

    print(f"mist: {printable(message)}", file=sys.stderr)


def warn(message: Warning | str, *_: object) -> None:
    complain(f"warning: {describe(message) if isinstance(message, Warning) else message}")

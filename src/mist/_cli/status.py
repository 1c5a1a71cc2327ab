"""Exit statuses, and errors in the command's own words."""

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
    "columns=(0, 1)": "--columns 1,2",
    "format='edgelist'": "--format edgelist",
    "format='mbv'": "--format mbv",
    "format='metis'": "--format metis",
    "memory_limit": "--memory-limit",
    "; use mist.read_all": ", and this command takes one",
}


def describe(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    message = str(error)
    for argument, flag in FLAGS.items():
        message = message.replace(argument, flag)
    return message


def complain(message: str) -> None:
    print(f"mist: {message}", file=sys.stderr)

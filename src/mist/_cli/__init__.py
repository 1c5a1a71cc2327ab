"""The `mist` command. Each subcommand is a module, loaded only when it is asked for."""

import atexit
import gc
import os
import sys
import warnings

from mist._cli import status
from mist._errors import InvalidTreeError, MistError


def main(argv: list[str] | None = None) -> int:
    """Run a command and return its exit status. A user's mistake never shows a traceback."""
    atexit.register(gc.freeze)  # a last collection of garbage would only delay the exit
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    warnings.showwarning = status.warn  # type: ignore[assignment]
    try:
        from mist._cli.arguments import parse

        arguments = parse(argv)
        command = __import__(f"mist._cli.{arguments.command}", fromlist=["run"])
        result: int = command.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        _drop_output()
        return status.DONE
    except KeyboardInterrupt:
        status.complain("interrupted")
        return status.INTERRUPTED
    except (MistError, OSError, MemoryError) as error:
        status.complain(status.describe(error))
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        return status.NO if isinstance(error, InvalidTreeError) else status.BAD_INPUT
    return result


def _drop_output() -> None:
    """Python flushes once more as it exits, and would complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

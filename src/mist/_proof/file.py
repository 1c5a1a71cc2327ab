"""The file of a proof, which appears whole or not at all.

A typical solve takes less time than a flush to disk, so this is leaner than the writers in `_io`.
"""

from __future__ import annotations

import contextlib
import errno
import os
import stat
from typing import Any

from mist._errors import OptionError

# A proof that was quicker to find than this is not flushed to disk. Should the power fail, it is
# as quick to find again, and what is left of it does not check.
WORTH_FLUSHING_SECONDS = 0.1
GZIP_LEVEL = 3
NEW_FILE = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)


class ProofFile:
    """Raises at once where the path cannot be written, so that no solve is wasted."""

    def __init__(self, path: Any, source: Any = None) -> None:
        """`source` is what the graph came from. If that is a file, the proof cannot replace it."""
        if not isinstance(path, str | os.PathLike):
            raise OptionError(f"proof must be a path, not {path!r}")
        self.path = self.target = os.fsdecode(path)
        self.mode: int | None = None
        try:
            status = os.lstat(self.path)
            if stat.S_ISLNK(status.st_mode):
                self.target = os.path.realpath(self.path)
                status = os.stat(self.target)
        except FileNotFoundError:
            pass
        else:
            if stat.S_ISDIR(status.st_mode):
                raise self.error(errno.EISDIR)
            if not stat.S_ISREG(status.st_mode):
                raise OptionError(f"proof: {self.path} is not a regular file")
            if isinstance(source, str | os.PathLike) and os.path.samefile(source, self.path):
                raise OptionError(f"proof: {self.path} is the graph's own file")
            self.mode = stat.S_IMODE(status.st_mode)
        self.folder, name = os.path.split(self.target)
        if not name or not os.access(self.folder or ".", os.W_OK | os.X_OK):
            raise self.error(errno.EACCES if name and os.path.isdir(self.folder) else errno.ENOENT)

    def error(self, number: int) -> OSError:
        return OSError(number, os.strerror(number), self.path)

    def write(self, text: bytes, seconds: float) -> None:
        """`seconds` is how long the proof took to find."""
        if self.path.lower().endswith(".gz"):
            import gzip

            text = gzip.compress(text, GZIP_LEVEL, mtime=0)
        draft = os.path.join(self.folder, f".mist-{os.urandom(8).hex()}.tmp")
        try:
            file = os.open(draft, NEW_FILE, 0o666)
            try:
                rest = memoryview(text)
                while rest:
                    rest = rest[os.write(file, rest) :]
                if seconds >= WORTH_FLUSHING_SECONDS:
                    os.fsync(file)
            finally:
                os.close(file)
            if self.mode is not None:
                os.chmod(draft, self.mode)
            os.replace(draft, self.target)
        except BaseException as error:
            with contextlib.suppress(OSError):
                os.remove(draft)
            if isinstance(error, OSError):
                raise OSError(error.errno, error.strerror, self.path) from None
            raise

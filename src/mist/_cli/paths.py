"""The paths on a command line."""

from __future__ import annotations

import os

from mist._errors import OptionError


def check_paths(inputs: list[str | None], outputs: list[str | None]) -> None:
    """Refuse before the solve what could not be read, or written after it, or must not be."""
    if inputs.count("-") > 1:
        raise OptionError("standard input can be read only once")
    taken = [path for path in inputs if path]
    for path in outputs:
        if path is None or path == "-":
            continue
        folder = os.path.dirname(os.path.realpath(path))
        if not os.path.isdir(folder) or not os.access(folder, os.W_OK):
            raise OptionError(f"{path}: its folder does not exist, or cannot be written to")
        if os.path.exists(path) and not os.path.isfile(path):
            raise OptionError(f"{path}: this is not a regular file")
        if any(_is_same_file(path, other) for other in taken):
            raise OptionError(f"{path}: mist will not overwrite a file that this run also uses")
        taken.append(path)


def check_proof_path(path: str | None) -> None:
    if path == "-":
        raise OptionError("a proof must be a file, and cannot be standard input or output")


def _is_same_file(path: str, other: str) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(0) if other == "-" else os.stat(other))
    except OSError:
        return os.path.realpath(path) == os.path.realpath(other)

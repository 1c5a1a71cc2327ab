"""From the paths on the command line to graphs, each with its options or its error."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterator
from typing import Any, NamedTuple

from mist._errors import FormatError, MistError
from mist._io import companions, reading, stream
from mist._network.graph import Graph

# What one bad file or graph may raise without ending a suite.
FAULTS = (MistError, OSError, MemoryError)


class Task(NamedTuple):
    file: str
    number: int  # among the graphs of its file, from 0
    graph: Graph | BaseException


def files_of(arguments: Namespace) -> list[str]:
    """Folders give the files below them, sorted, without hidden ones and without the journal."""
    journal = arguments.resume and os.path.realpath(arguments.resume)
    files: list[str] = []

    def keep_unreadable(error: OSError) -> None:
        files.append(error.filename)  # it gets a row with its error

    for path in arguments.files:
        if not os.path.isdir(path):
            files.append(path)
            continue
        found = []
        for folder, folders, names in os.walk(path, onerror=keep_unreadable):
            folders[:] = [name for name in folders if name[0] != "."]
            found += [os.path.join(folder, name) for name in names if name[0] != "."]
        found = [file for file in found if os.path.realpath(file) != journal]
        found = [file for file in found if os.path.isfile(file) or not os.path.exists(file)]
        if not found:
            raise FormatError(f"{path}: the folder holds no files")
        files.extend(sorted(found))
    return files


def tasks_of(files: list[str], arguments: Namespace) -> Iterator[Task]:
    for file in files:
        name, number = stream.name_of(file), 0
        try:
            for graph in reading.read_all(file, arguments.format, columns=arguments.columns):
                yield Task(name, number, graph)
                number += 1
        except FAULTS as error:
            yield Task(name, number, error)


class Options:
    """The arguments of `solve`. Companion files are read once, and matched to each graph."""

    def __init__(self, arguments: Namespace) -> None:
        self.common = {
            "method": arguments.method,
            "presolve": not arguments.no_presolve,
            "time_limit": arguments.time_limit,
            "seed": arguments.seed,
            "forest": arguments.forest,
        }
        self.resources = {"threads": arguments.threads, "memory_limit": arguments.memory_limit}
        paths = {
            "weights": arguments.weights,
            "required": arguments.require,
            "forbidden": arguments.forbid,
        }
        self.texts = {name: reading.load(path) for name, path in paths.items() if path}

    def deciding(self) -> dict[str, Any]:
        """All that can change an answer, in a form that JSON takes."""
        return self.common | {name: text.string for name, text in self.texts.items()}

    def for_graph(self, graph: Graph) -> dict[str, Any]:
        options = self.common | self.resources
        for name, text in self.texts.items():
            read = companions.read_weights if name == "weights" else companions.read_edges
            options[name] = read(text, graph)
        return options

"""`mist verify`."""

from __future__ import annotations

from argparse import Namespace

from mist._cli import display, status
from mist._cli.paths import check_paths
from mist._errors import InvalidTreeError
from mist._io.companions import read_edges
from mist._io.reading import load, read
from mist._questions.verify import verify


def run(arguments: Namespace) -> int:
    check_paths([arguments.file, arguments.tree], [])
    graph = read(arguments.file, arguments.format, columns=arguments.columns)
    tree = load(arguments.tree)
    try:
        value = verify(graph, read_edges(tree, graph, is_tree=True), forest=arguments.forest)
    except InvalidTreeError as error:
        message = f"{tree.name}: invalid: {str(error).removeprefix('edges: ')}"
        if arguments.json:
            display.print_json({"valid": False, "error": message})
        raise InvalidTreeError(message) from None
    if arguments.json:
        display.print_json({"valid": True, "n": graph.n, "m": graph.m, "value": value})
    else:
        internal = display.counted(value, "internal vertex", "internal vertices")
        print(f"valid: {internal}, {display.counted(graph.n - value, 'leaf', 'leaves')}")
    return status.DONE

"""`mist verify`."""

from __future__ import annotations

from argparse import Namespace

from mist._base.wording import counted
from mist._cli import display, status
from mist._cli.paths import check_paths
from mist._cli.tasks import choices_of
from mist._errors import InvalidTreeError
from mist._io.companions.links import read_tree
from mist._io.reading import read
from mist._io.source import load
from mist._questions.verify import verify


def run(arguments: Namespace) -> int:
    check_paths([arguments.file, arguments.tree], [])
    graph = read(arguments.file, **choices_of(arguments))
    tree = load(arguments.tree)
    try:
        value = verify(graph, read_tree(tree, graph, arguments.columns), forest=arguments.forest)
    except InvalidTreeError as error:
        message = f"{tree.name}: invalid: {str(error).removeprefix('edges: ')}"
        if arguments.json:
            display.print_json({"valid": False, "error": message})
        raise InvalidTreeError(message) from None
    if arguments.json:
        display.print_json({"valid": True, "n": graph.n, "m": graph.m, "value": value})
    else:
        internal = counted(value, "internal vertex", "internal vertices")
        print(f"valid: {internal}, {counted(graph.n - value, 'leaf', 'leaves')}")
    return status.DONE

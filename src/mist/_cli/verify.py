"""`mist verify`."""

from __future__ import annotations

from argparse import Namespace

from mist._base.wording import counted
from mist._cli import display, status
from mist._cli.paths import check_paths
from mist._cli.summary import cost_lines
from mist._cli.tasks import COSTS, Companions, choices_of, companion_files, given_costs
from mist._errors import InvalidTreeError, OptionError
from mist._io.companions.links import read_tree
from mist._io.reading import read
from mist._io.source import load
from mist._network.constraints import NO_TERMS
from mist._network.costs import checked_usage, costs_of
from mist._questions.source import as_graph
from mist._questions.verify import verify


def run(arguments: Namespace) -> int:
    check_paths([arguments.file, arguments.tree, *companion_files(arguments)], [])
    graph = as_graph(read(arguments.file, **choices_of(arguments)))
    text, options, costs = load(arguments.tree), Companions(arguments).for_graph(graph), None
    if given_costs(arguments):
        if arguments.directed:
            raise OptionError("--directed cannot go with the costs of a design")
        costs = costs_of(graph, NO_TERMS, *map(options.get, COSTS))
    try:
        tree = read_tree(text, graph, arguments.columns)
        value = verify(
            graph, tree, forest=arguments.forest, directed=arguments.directed, root=arguments.root
        )
        usage = costs and checked_usage(graph, costs, tree)
    except InvalidTreeError as error:
        message = f"{text.name}: invalid: {str(error).removeprefix('edges: ')}"
        if arguments.json:
            display.print_json({"valid": False, "error": message})
        raise InvalidTreeError(message) from None
    priced = {"cost": costs.amount(sum(costs.split(*usage)))} if costs and usage else {}
    if arguments.json:
        display.print_json({"valid": True, "n": graph.n, "m": graph.m, "value": value, **priced})
    elif costs and usage:
        print(f"valid: cost {priced['cost']:,}", *cost_lines(costs, *usage), sep="\n")
    else:
        internal = counted(value, "internal vertex", "internal vertices")
        print(f"valid: {internal}, {counted(graph.n - value, 'leaf', 'leaves')}")
    return status.DONE

"""The command line's grammar and its help."""

from __future__ import annotations

import argparse
import sys

from mist import __version__

TYPE_CHECKING = False  # importing typing would delay a short stream
if TYPE_CHECKING:
    from typing import NoReturn

METHODS = "auto, heuristic, dp, subcubic, branch, inclusion-exclusion, treewidth, mip"
FORMATS = (
    "edgelist, mbv, graph6, dimacs, hcp, tsp, stp, mtx, metis, gml, graphml, json, geojson, "
    "epanet, matpower, pajek, konect, matrix, adjlist, planar_code, points, distances"
)
OUTPUTS = (
    "write a .csv, .tsv, .xlsx, .txt, .json, .graphml or .geojson, or copy an .inp or .m with the "
    "unused links closed; - prints the tree"
)
EXIT = (
    'exit status: 0 done, 1 "no" or an invalid tree or proof, 2 bad input or usage,\n'
    "3 undecided in time, 130 interrupted (after writing the best tree)"
)
EXAMPLES = {
    "solve": [
        "mist solve town.inp -o tree.csv --plot tree.png",
        "mist solve town.inp --require kind=pump -o tree.inp --unused close.csv",
        "mist solve town.inp --proof town.proof",
        "mist solve grid.m --time-limit 60 --forbid outages.csv --json",
        "mist solve suite/ --time-limit 10 --resume rows.jsonl",
    ],
    "design": [
        "mist design town.inp --edge-cost length --leaf-cost 900 -o plan.inp",
        "mist design fibre.geojson --edge-cost km --branch-cost sites.csv --max-degree 3",
        "mist design arcs.csv --edge-cost km --directed --root depot",
        "mist design town.inp --edge-cost length --source kind=reservoir -o plan.inp",
        "mist design --points turbines.csv --edge-cost weight --max-degree 3",
        "mist design streets.geojson --split --attach houses.geojson \\",
        "    --edge-cost geometry --own-terminals -o plan.geojson",
    ],
    "tour": [
        "mist tour cities.tsp -o best.tour --proof best.proof",
        "mist tour --points holes.csv --time-limit 60 --plot route.png",
        "mist tour --distances minutes.csv --open --from depot",
    ],
    "decide": ["mist decide town.inp 400 -o witness.csv"],
    "hamilton": [
        "mist hamilton board.hcp --cycle --proof board.proof",
        "mist hamilton town.inp --from J1 --to J9 --time-limit 60 --json",
    ],
    "verify": ["mist verify town.inp tree.csv"],
    "check": [
        "mist check town.inp town.proof",
        "mist check grid.m grid.proof --forbid outages.csv",
        "mist check town.inp town.proof --optimal --tree tree.csv",
    ],
    "filter": ["geng -c 10 | mist filter --count", "geng -c -D3 14 | mist filter --leaves 7:"],
}
BYTE_UNITS = {"K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}


class Formatter(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        # With a width given, argparse does not spend milliseconds on importing shutil.
        super().__init__(prog, max_help_position=28, width=80)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        from mist._base.wording import printable

        super().error(printable(message))


def seconds(word: str) -> float:
    if not float(word) >= 0:
        raise ValueError
    return float(word)


def distance(word: str) -> float:
    if seconds(word) == float("inf"):
        raise ValueError
    return float(word)


def share(word: str) -> float:
    return distance(word[:-1]) / 100 if word.endswith("%") else distance(word)


def count(word: str) -> int:
    if int(word) < 1:
        raise ValueError
    return int(word)


def size(word: str) -> int:
    word = word.upper().removesuffix("B").removesuffix("I")
    unit = BYTE_UNITS.get(word[-1:])
    return int(min(seconds(word[:-1]) * unit if unit else seconds(word), 2.0**62))


def columns(word: str) -> tuple[str, str] | tuple[int, int]:
    u, v = (name.strip() for name in word.split(","))
    return (count(u) - 1, count(v) - 1) if (u + v).isdigit() and (u, v) != ("0", "1") else (u, v)


def leaves(word: str) -> tuple[int, int]:
    low, colon, high = word.partition(":")
    limits = int(low or 0), int((high or sys.maxsize) if colon else low)
    if not 0 <= limits[0] <= limits[1] <= sys.maxsize:
        raise ValueError
    return limits


def _reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    choose = parser.add_mutually_exclusive_group().add_argument
    choose("--format", metavar="F", help=f"{FORMATS} (default: by content)")
    for name, words in (
        ("points", "FILE has x and y, or lon and lat, or GeoJSON points; link all pairs"),
        ("distances", "FILE is a square table of distances, in which inf is no link"),
    ):
        choose(f"--{name}", action="store_const", dest="format", const=name, help=words)
    words = "with --points: euclidean, manhattan or haversine (default: haversine for degrees)"
    add("--metric", metavar="M", help=words)
    add("--columns", type=columns, metavar="A,B", help="a table's ends or x,y; by name or from 1")
    add("--sheet", metavar="NAME", help="which sheet of an Excel file")
    add("--snap", type=distance, metavar="DISTANCE", help="join ends of GeoJSON lines this near")
    add("--split", action="store_true", help="join GeoJSON lines wherever they share a point")
    add("--attach", metavar="FILE", help="points or buildings, each joined to the nearest line")
    add("--with-closed", action="store_true", help="read MATPOWER's branches out of service too")
    add("--json", action="store_true", help="print one JSON object a graph and a line")


def _searching(parser: argparse.ArgumentParser, outputs: str = OUTPUTS) -> None:
    parser.add_argument("-o", "--output", metavar="TREE", help=outputs)
    _proving(parser)


def _proving(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--proof", metavar="FILE", help="write a proof for mist check; .gz compresses it")
    add("--time-limit", type=seconds, metavar="S", help="seconds for each graph")
    _threads(parser)


def _threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=count, metavar="N", help="default: every core")


def _forest(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--forest", action="store_true", help="take each component on its own")


def _weights(parser: argparse.ArgumentParser) -> None:
    words = "rows of vertex and weight; other vertices weigh 1"
    parser.add_argument("--weights", metavar="FILE", help=words)


def _directions(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--directed", action="store_true", help="read arcs, which must point away from a root")
    add("--root", metavar="V", help="the root, with --directed (default: any vertex)")


def _sources(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    words = "a vertex that feeds a tree of its own, or KEY=VALUE; repeatable"
    add("--source", action="append", dest="sources", metavar="V", help=words)
    words = (
        "links that flow may use only from first end to second: as for --forbid, or none "
        "(default: EPANET's pumps, check valves, PRVs and PSVs)"
    )
    add("--one-way", action="append", metavar="LINKS", help=words)


def _costs(parser: argparse.ArgumentParser) -> None:
    add, forms = parser.add_argument, "a number, an attribute, or a file of vertices"
    add("--edge-cost", metavar="C", help="of each link: a number, a column, or geometry")
    add("--leaf-cost", metavar="C", help=f"of each dead end: {forms}")
    add("--branch-cost", metavar="C", help="of each junction of three links or more: likewise")
    add("--max-degree", metavar="D", help="the most links at a vertex: likewise")


def _optional(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    words = "connect only these: a file of vertices, KEY=VALUE, or a vertex; repeatable"
    add("--terminals", action="append", metavar="T", help=words)
    words = "connect only the attached points, or the terminals of a SteinLib or PACE file"
    add("--own-terminals", action="store_true", help=words)
    add("--prize", metavar="C", help="of each vertex, paid if it is left out: as for --leaf-cost")


def _fixed(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    for flag, must in (("--require", "must"), ("--forbid", "must not")):
        words = f"links that the tree {must} use: a file of pairs or ids, or KEY=VALUE; repeatable"
        add(flag, action="append", default=[], metavar="LINKS", help=words)


def _solve(parser: argparse.ArgumentParser) -> None:
    _weights(parser)
    _trees(parser)


def _design(parser: argparse.ArgumentParser) -> None:
    _costs(parser)
    _optional(parser)
    _trees(parser)


def _tour(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--edge-cost",
        metavar="C",
        help="of each link: a number, a column, or geometry (default: weight)",
    )
    add("--open", action="store_true", help="a path, which does not return to its start")
    add("--from", dest="source", metavar="A", help="the first vertex")
    add("--to", dest="target", metavar="B", help="with --open, the last")
    add("--start", metavar="FILE", help="a tour to improve on: as -o writes, or a vertex a line")
    _suite(
        parser, "write a .tour, .csv, .tsv, .xlsx, .txt, .json, .graphml or .geojson; - prints it"
    )
    parser.set_defaults(unused=None)


def _trees(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    _directions(parser)
    _sources(parser)
    _forest(parser)
    add("--unused", metavar="FILE", help="write the links to close, as a table or as .geojson")
    words = "list the K best trees; -o tree.csv then writes tree-1.csv, tree-2.csv, ..."
    add("--alternatives", type=count, metavar="K", help=words)
    _suite(parser, OUTPUTS)


def _suite(parser: argparse.ArgumentParser, outputs: str) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a graph file, a folder, or - for standard input")
    _reading(parser)
    _searching(parser, outputs)
    add("--plot", metavar="PICTURE", help="draw the answer in a .png, .svg or .pdf")
    _fixed(parser)
    add("--gap", type=share, metavar="G", help="stop this near the bound: 0.001 or 0.1%%")
    add("--method", default="auto", metavar="M", help=METHODS)
    add("--no-presolve", action="store_true", help="skip the reductions")
    add("--memory-limit", type=size, metavar="B", help="for dp and treewidth, such as 500M or 4G")
    add("--seed", type=int, default=0, metavar="N", help="for the random choices (default: 0)")
    add("--resume", metavar="JOURNAL", help="keep finished rows here, and skip those that it has")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _decide(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("k", type=int, metavar="K", help="how many internal vertices are wanted")
    _reading(parser)
    _searching(parser)


def _route(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--cycle", action="store_true", help="a Hamiltonian cycle, not a path")
    add("--from", dest="source", metavar="A", help="a Hamiltonian path's first vertex")
    add("--to", dest="target", metavar="B", help="its last vertex")


def _hamilton(parser: argparse.ArgumentParser) -> None:
    _route(parser)
    _reading(parser)
    _proving(parser)


def _verify(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tree", metavar="TREE", help="a file of links, such as -o writes")
    _reading(parser)
    _forest(parser)
    parser.add_argument("--cycle", action="store_true", help="the links are a closed tour")
    _costs(parser)
    _optional(parser)
    words = "links that the tree must not use, and that need no cost; as for solve"
    parser.add_argument("--forbid", action="append", default=[], metavar="LINKS", help=words)
    _directions(parser)
    _sources(parser)


def _check(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("proof", metavar="PROOF", help="what --proof wrote, with the same weights, costs and links")
    _reading(parser)
    _weights(parser)
    _costs(parser)
    _optional(parser)
    _fixed(parser)
    _route(parser)
    _directions(parser)
    _sources(parser)
    add("--forest", action="store_true", help="implied where the graph is disconnected")
    add("--optimal", action="store_true", help="exit 1 unless the proof closes the gap")
    add("--tree", metavar="FILE", help="exit 1 unless this tree is as good as the proof's")


def _filter(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", default="-", metavar="FILE", help="default: standard input")
    add("--leaves", type=leaves, metavar="A:B", help="keep A to B leaves; also A:, :B or A")
    add(
        "--hamiltonian",
        choices=("yes", "no"),
        help="keep those with, or without, a Hamiltonian cycle",
    )
    add(
        "--leaf-critical",
        action="store_true",
        help="keep those where deleting any vertex saves a leaf",
    )
    add(
        "--leaf-stable",
        action="store_true",
        help="keep those where deleting any vertex leaves the minimum leaf number as it is",
    )
    add("--count", action="store_true", help="print lines of LEAVES COUNT, not the graphs")
    _directions(parser)
    _threads(parser)
    _forest(parser)


COMMANDS = {
    "solve": (_solve, "FILE...", "find a spanning tree with the fewest leaves"),
    "design": (_design, "FILE...", "find the cheapest tree, through all vertices or terminals"),
    "tour": (_tour, "FILE...", "find the shortest round trip or path through all vertices"),
    "decide": (_decide, "FILE K", "is there a tree with at least K internal vertices?"),
    "hamilton": (_hamilton, "FILE", "find a path or a cycle through all vertices"),
    "verify": (_verify, "FILE TREE", "check a tree or a tour, and give its value or cost"),
    "check": (_check, "FILE PROOF", "confirm the value and the bound that a proof gives"),
    "filter": (_filter, "[FILE]", "select or count nauty's or plantri's graphs by leaves"),
}


def _epilog(examples: list[str]) -> str:
    return "examples:\n" + "".join(f"  {line}\n" for line in examples) + "\n" + EXIT


def parse(argv: list[str] | None) -> argparse.Namespace:
    argv = sys.argv[1:] if argv is None else argv
    # Abbreviations would turn ambiguous, and break scripts, whenever a flag is added.
    if argv and argv[0] in COMMANDS:
        add_arguments, operands, summary = COMMANDS[argv[0]]
        parser = Parser(
            f"mist {argv[0]}",
            usage=f"%(prog)s {operands} [options]",
            description=summary,
            epilog=_epilog(EXAMPLES[argv[0]]),
            formatter_class=Formatter,
            allow_abbrev=False,
        )
        if operands.split()[0] == "FILE":
            parser.add_argument(
                "file", metavar="FILE", help="a graph file, or - for standard input"
            )
        add_arguments(parser)
        given = argparse.Namespace(command=argv[0], weights=None)
        return parser.parse_intermixed_args(argv[1:], given)
    parser = Parser(
        "mist",
        description="Optimal spanning trees, Steiner trees and tours, with proofs.",
        epilog=_epilog([examples[0] for examples in EXAMPLES.values()]),
        formatter_class=Formatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"mist {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (_, _, summary) in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(argv)
    parser.error("the command must come first")

"""What a person is told about one solved graph."""

from __future__ import annotations

import shlex
from argparse import Namespace
from collections.abc import Iterable, Iterator

import numpy as np

from mist._api.design_result import Design
from mist._api.solution import Solution
from mist._api.tour_result import Tour
from mist._base.wording import counted, printable, some_of
from mist._cli import supply
from mist._network.caveats import left_out_rows
from mist._network.costs import Costs
from mist._network.decimals import MOST_DECIMALS
from mist._network.graph import Graph, Integers, names_at
from mist._network.links import REQUIRED, Flags, closures, count_parallel
from mist._network.naming import captions

MOST_VERTICES, MOST_EDGES, MOST_IDS, MOST_STOPS = 8, 4, 8, 20


class _Captioned(str):
    """A vertex's id with its label, which a message shows as it is."""

    def __repr__(self) -> str:
        return self


def print_summary(file: str, result: Solution, weighted: bool, notes: Iterable[str]) -> None:
    graph, names = result._graph, captions(result._graph)

    def shown(v: int) -> object:
        label = graph._labels[v]
        if graph._details.in_parts and isinstance(label, tuple) and isinstance(label[0], float):
            label = tuple(round(axis, 7) for axis in label)  # a centimetre, in degrees
        return (
            _Captioned(f"{label!r} {names[v]}") if names.get(v, str(label)) != str(label) else label
        )

    leaves, edges = np.flatnonzero(result._degrees < 2), result._ends
    figures = result._figures()
    bound = _figure(figures["bound"])
    verdict = "proved optimal" if figures["optimal"] else f"not proved, the bound is {bound}"
    verdict += f" ({figures['seconds']:.3f} s)"
    pairs = ((shown(u), shown(v)) for u, v in edges[:MOST_EDGES].tolist())
    some_leaves = map(shown, leaves[:MOST_VERTICES].tolist())
    lines = [
        f"{file}: {counted(graph.n, 'vertex', 'vertices')}, {counted(result._input.m, 'edge')}",
        *(
            _cost(result, verdict)
            if isinstance(result, Design)
            else [f"{_value(result, weighted)}: {verdict}"]
        ),
        *(supply.source_lines(result, shown) if result._supply else ()),
        f"leaves: {some_of(some_leaves, len(leaves), MOST_VERTICES)}",
        f"tree:   {some_of(pairs, len(edges), MOST_EDGES)}",
    ]
    if isinstance(result, Tour):
        stops = some_of(map(shown, result._order[:MOST_STOPS].tolist()), graph.n, MOST_STOPS)
        lines[-2:] = [f"order:  {stops}{', and back' * result.closed}"]
    if result._directions and not result._supply:
        lines.insert(2, f"root:   {shown(result._directions[0])!r}")
    if len(missed := result._missed):
        some = map(shown, missed[:MOST_VERTICES].tolist())
        lines.append(f"left out: {some_of(some, len(missed), MOST_VERTICES)}")
    elif graph._details.edge_ids is not None and len(result._unused_rows):
        lines.append(f"unused: {_links(result, result._unused_rows)}")
    if result._supply:
        for deed, rows in supply.changes(result).items():
            which = f"{counted(len(rows), 'link')} ({_links(result, rows)})"
            lines.append(f"{deed + ':':<7} {which if len(rows) else 'none'}")
        notes = [*notes, supply.NOT_MODELLED]
    lines += (f"note: {note}" for note in (*_parallel_links(result), *notes))
    print(*map(printable, lines), sep="\n")


def _value(result: Solution, weighted: bool) -> str:
    leaves = int(np.count_nonzero(result._degrees < 2))
    internal = counted(result._graph.n - leaves, "internal vertex", "internal vertices")
    weight = f" of weight {result._figures()['value']:,}" if weighted else ""
    return f"{internal}{weight}, {counted(leaves, 'leaf', 'leaves')}"


def _figure(amount: float) -> str:
    """A sum of measured lengths has more digits than mean anything. Six decimals are exact."""
    return f"{round(amount, MOST_DECIMALS) if abs(amount) >= 1 else amount:,}"


def _cost(plan: Design, verdict: str) -> Iterator[str]:
    yield f"cost {_figure(plan.cost)}: {verdict}"
    if not isinstance(plan, Tour):
        yield from cost_lines(plan._costs, plan._degrees, plan._link_rows, plan._omitted)
    if plan._is_rounded:
        yield f"  for the search, each cost was rounded to a multiple of {plan.unit:g}"


def cost_lines(costs: Costs, degrees: Integers, rows: Integers, omitted: Flags) -> Iterator[str]:
    counts = list(map(len, costs.paid(degrees, rows, omitted)))
    decimals = None if costs.is_whole else costs.decimals
    amounts = [
        _figure(amount) if decimals is None else f"{amount:,.{decimals}f}"
        for amount in costs.split(degrees, rows, omitted)
    ]
    names = (
        ("length", "link"),
        ("dead ends", "leaf", "leaves"),
        ("junctions", "branch vertex", "branch vertices"),
        ("prizes", "omitted vertex", "omitted vertices"),
    )
    for (name, *nouns), amount, count in zip(names, amounts, counts, strict=False):
        yield f"  {name:<9} {amount:>{max(map(len, amounts))}} for {counted(count, *nouns)}"


def _links(result: Solution, rows: Integers) -> str:
    return some_of(names_at(result._graph, rows[:MOST_IDS].tolist()), len(rows), MOST_IDS)


def _parallel_links(result: Solution) -> Iterator[str]:
    if not result._directions and (count := count_parallel(result._graph)):
        merged = counted(count, "parallel link was", "parallel links were")
        yield f"{merged} merged; all links between two vertices count as one edge"
    if len(rows := result._parallel_rows):
        stay = counted(len(rows), "required link stays", "required links stay")
        yield f"{stay} beside the tree's: {_links(result, rows)}"


def left_out(graph: Graph) -> Iterator[str]:
    if len(rows := left_out_rows(graph)):
        links = counted(len(rows), "link is", "links are")
        names = some_of(names_at(graph, rows[:MOST_IDS].tolist()), len(rows), MOST_IDS)
        yield f"{links} out of service and left out ({names}); --with-closed reads such links too"


def unused_distances(result: Solution, arguments: Namespace) -> list[str]:
    if (
        result._input is result._graph
        or isinstance(result, Tour)
        or vars(arguments).get("edge_cost")
    ):
        return []
    return ["the distances played no part; mist design --edge-cost weight finds the shortest tree"]


def unused_terminals(result: Solution) -> list[str]:
    details = result._graph._details
    has_prizes = details.format == "stp" and details.vertex_data is not None
    if details.terminals is None or isinstance(result, Tour):
        return []
    if result._optional:
        prizes = result._costs.prizes if isinstance(result, Design) else None
        is_unused = has_prizes and not (prizes and prizes.values.any())
        return ["the input's prizes played no part; --prize prize counts them"] * is_unused
    count, flags = len(details.terminals) // 4, ["--own-terminals"] * bool(details.terminals)
    kinds = [counted(count, "terminal")] * bool(count) + ["prizes"] * has_prizes
    flags += ["--prize prize"] * has_prizes
    return [
        f"the tree spans all vertices, though the input has {' and '.join(kinds)}; "
        f"mist design {' '.join(flags)} leaves out those that it can"
    ] * bool(kinds)


def closed_links(result: Solution) -> Iterator[str]:
    """The flag is named only where it would not contradict a required link."""
    rows, is_required = result._kept_rows, result._asked == REQUIRED
    for key, value, is_closed in closures(result._graph):
        if len(used := rows[is_closed[rows]]):
            note = f"the tree uses {counted(len(used), 'link')} marked closed or out of service"
            advice = f"; --forbid {shlex.quote(f'{key}={value}')} keeps such links out"
            if count := int(is_required[used].sum()):
                advice = f", {count:,} of them required" + advice * (count < len(used))
            yield f"{note} ({_links(result, used)}){advice}"

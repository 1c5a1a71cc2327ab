"""The marks on vertices. They shrink where the network is dense."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import KDTree

from mist._network.graph import Floats, Graph, ends_of
from mist._network.naming import captions
from mist._network.records import field, field_names
from mist._network.tree import Tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TREE, LEAF, BRANCH, WATER = "#1b4965", "#f08a24", "#17a398", "#4cc3ff"
ROOT, MISSED, OMITTED = "#7b2cbf", "#e0115f", "#aab1b7"
# For the trees of sources. They are far from the colours of leaves, branches and unused links.
PALETTE = ("#1f63c6", "#3f8f29", "#8e44c9", "#8c5a2b", "#22223b", "#b59a00", "#4fb0e8", "#8a93a3")
STORES = {"tank": ("tanks", "s", 1.0), "reservoir": ("reservoirs", "v", 1.5)}
DRAWING_POINTS = 500  # about the width of a figure, in points
NEIGHBOURS = 4
MOST_LABELLED = 50  # vertices
MOST_NAMED = 20  # sources, in a larger graph


def room_around(points: Floats) -> Floats:
    """The distance, in points on the page, from each vertex to the next few."""
    extent = np.ptp(points, axis=0).max()
    if len(points) <= NEIGHBOURS or not extent:
        return np.full(len(points), np.inf)
    # Many vertices in one place would make the search quadratic.
    places, place_of = np.unique(points, axis=0, return_inverse=True)
    distances = KDTree(places).query(places, [min(NEIGHBOURS + 1, len(places))])[0][:, 0]
    return np.asarray(distances[place_of.ravel()] * DRAWING_POINTS / extent)


def colours_of(tree: Tree) -> Any:
    """For each vertex, that of its source. Where colours repeat, trees that touch still differ."""
    if not tree._supply:
        return np.full(tree._graph.n, TREE)
    pairs = tree._feeders[ends_of(tree._graph)]
    pairs = pairs[~tree._omitted[pairs].any(axis=1)]
    earlier: dict[int, list[int]] = {}
    for low, high in np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0).tolist():
        earlier.setdefault(high, []).append(low)
    chosen = np.zeros(tree._graph.n, int)
    for i, source in enumerate(tree._sources.tolist()):
        taken = set(chosen[earlier.get(source, [])].tolist())
        turns = [(i + step) % len(PALETTE) for step in range(len(PALETTE))]
        chosen[source] = next((each for each in turns if each not in taken), turns[0])
    return np.array(PALETTE)[chosen[tree._feeders]]


def mark_vertices(ax: Axes, tree: Tree, points: Floats, colours: Any, scale: float) -> None:
    graph, degrees, room = tree._graph, tree._degrees, room_around(points)
    sources = tree._sources

    def scatter(chosen: Any, width: float, share: float, **style: Any) -> None:
        widths = np.clip(share * room[chosen], 0.3 * width, width)
        x, y = points[chosen].T
        ax.scatter(x, y, s=widths**2, **{"linewidths": 0, "zorder": 3, **style})

    if graph.n <= 4 * MOST_LABELLED:
        passed = (degrees == 2) & ~tree._omitted
        scatter(passed, 2.2 * scale, 0.4, c=colours[passed] if tree._supply else TREE)
    if tree._optional:
        is_terminal, missed = np.frombuffer(tree._optional[0], np.bool_).copy(), tree._missed
        is_terminal[sources] = False
        if graph.n <= 4 * MOST_LABELLED:
            scatter(np.setdiff1d(np.flatnonzero(tree._omitted), missed), 2 * scale, 0.4, c=OMITTED)
        if is_terminal.any():
            ring = {"facecolors": "none", "edgecolors": TREE, "linewidths": 0.2 + 0.3 * scale}
            scatter(
                is_terminal,
                1 + 5.5 * scale,
                0.8,
                label=f"terminals ({is_terminal.sum():,})",
                **ring,
            )
        if len(missed):
            label = f"left out ({len(missed):,})"
            scatter(missed, 3 + 4 * scale, np.inf, c=MISSED, marker="X", label=label, zorder=3.2)
    for kind, (name, marker, size) in STORES.items():
        chosen = _of_kind(graph, kind)
        chosen[sources] = False
        if chosen.any():
            label, width = f"{name} ({chosen.sum():,})", size * (3.5 + 4 * scale)
            edge = {"edgecolors": TREE, "linewidths": 0.6, "zorder": 2.5}
            scatter(chosen, width, np.inf, c=WATER, marker=marker, label=label, **edge)
    if len(sources):
        width = (12 + 4 * scale) / max(1, len(sources) / MOST_NAMED) ** 0.3
        edge = {"edgecolors": "black", "linewidths": 0.7, "zorder": 4}
        label = f"sources ({len(sources):,})"
        scatter(sources, width, np.inf, c=colours[sources], marker="*", label=label, **edge)
    for chosen, name, colour, marker, width, share in (
        (degrees > 2, "branch vertices", BRANCH, "s", 0.5 + 2.8 * scale, 0.35),
        (degrees < 2, "leaves", LEAF, "o", 0.8 + 3.8 * scale, 0.55),
    ):
        if chosen.any() or not hasattr(tree, "order"):  # a tour has no branch vertices to count
            label = f"{name} ({chosen.sum():,})"
            scatter(chosen, width, share, c=colour, marker=marker, label=label)
    if graph.n <= MOST_LABELLED:
        _name(ax, graph, range(graph.n), points)
    elif 0 < len(sources) <= MOST_NAMED:
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}
        _name(ax, graph, sources.tolist(), points, bbox=box, fontweight="bold", zorder=3.5)


def _name(ax: Axes, graph: Graph, vertices: Iterable[int], points: Floats, **style: Any) -> None:
    """A vertex of a map that is known only by its position gets no name."""
    names = captions(graph)
    for v in vertices:
        if graph._details.in_parts and graph._labels[v] == tuple(points[v]):
            continue
        name = "".join(filter(str.isprintable, names.get(v, str(graph._labels[v]))))[:24]
        ax.annotate(name, points[v], (6, 6), textcoords="offset points", parse_math=False, **style)


def mark_directions(
    ax: Axes, tree: Tree, courses: list[Any], points: Floats, colours: Any, scale: float
) -> None:
    """An arrowhead halfway along each link's course, and a star at the root."""
    tails = np.frombuffer(tree._graph._rows, np.int32)[::2][tree._link_rows]
    middles = np.array([course[len(course) // 2 - 1 :][:2] for course in courses]).reshape(-1, 2, 2)
    steps = (middles[:, 1] - middles[:, 0]) * np.where(tails == tree._ends[:, 0], 1, -1)[:, None]
    steps /= np.maximum(np.hypot(*steps.T), 1e-300)[:, None]
    length = 4 + 2.2 * scale  # in points
    shape = {"headwidth": 8, "headlength": 10, "headaxislength": 8.5, "minlength": 0}
    size = {"units": "inches", "width": length / 720, "scale_units": "inches", "scale": 72 / length}
    style: dict[str, Any] = {"angles": "xy", "pivot": "middle", **shape, **size}
    if len(steps):
        ax.quiver(*middles.mean(axis=1).T, *steps.T, color=colours[tree._ends[:, 0]], **style)
    if not tree._supply:
        x, y = points[np.setdiff1d(tree._inside, tree._ends[:, 1])].T
        ax.scatter(x, y, s=(8 + 5 * scale) ** 2, c=ROOT, marker="*", label="root", zorder=4)


def _of_kind(graph: Graph, kind: str) -> Any:
    """EPANET's `kind`, or the `type` that WNTR's graphs have."""
    data, chosen = graph._details.vertex_data, np.zeros(graph.n, bool)
    for name in {"kind", "type"}.intersection(field_names(data)):
        chosen |= [str(value).lower() == kind for value in field(data, name)]
    return chosen

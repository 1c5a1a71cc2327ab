"""The marks on vertices. They shrink where the network is dense."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import KDTree

from mist._network.graph import Floats, Graph
from mist._network.naming import captions
from mist._network.records import field, field_names
from mist._network.tree import Tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TREE, LEAF, BRANCH, SOURCE = "#1b4965", "#f08a24", "#17a398", "#4cc3ff"
ROOT = "#7b2cbf"
SOURCES = {"tank": ("tanks", "s", 1.0), "reservoir": ("reservoirs", "v", 1.5)}
DRAWING_POINTS = 500  # about the width of a figure, in points
NEIGHBOURS = 4
MOST_LABELLED = 50  # vertices


def room_around(points: Floats) -> Floats:
    """The distance, in points on the page, from each vertex to the next few."""
    extent = np.ptp(points, axis=0).max()
    if len(points) <= NEIGHBOURS or not extent:
        return np.full(len(points), np.inf)
    # Many vertices in one place would make the search quadratic.
    places, place_of = np.unique(points, axis=0, return_inverse=True)
    distances = KDTree(places).query(places, [min(NEIGHBOURS + 1, len(places))])[0][:, 0]
    return np.asarray(distances[place_of.ravel()] * DRAWING_POINTS / extent)


def mark_vertices(ax: Axes, tree: Tree, points: Floats, scale: float) -> None:
    graph, degrees, room = tree._graph, tree._degrees, room_around(points)

    def scatter(chosen: Any, width: float, share: float, **style: Any) -> None:
        widths = np.clip(share * room[chosen], 0.3 * width, width)
        x, y = points[chosen].T
        ax.scatter(x, y, s=widths**2, **{"linewidths": 0, "zorder": 3, **style})

    if graph.n <= 4 * MOST_LABELLED:
        scatter(degrees == 2, 2.2 * scale, 0.4, c=TREE)
    for kind, (name, marker, size) in SOURCES.items():
        if (chosen := _of_kind(graph, kind)).any():
            label, width = f"{name} ({chosen.sum():,})", size * (3.5 + 4 * scale)
            edge = {"edgecolors": TREE, "linewidths": 0.6, "zorder": 2.5}
            scatter(chosen, width, np.inf, c=SOURCE, marker=marker, label=label, **edge)
    for chosen, name, colour, marker, width, share in (
        (degrees > 2, "branch vertices", BRANCH, "s", 0.5 + 2.8 * scale, 0.35),
        (degrees < 2, "leaves", LEAF, "o", 0.8 + 3.8 * scale, 0.55),
    ):
        scatter(chosen, width, share, c=colour, marker=marker, label=f"{name} ({chosen.sum():,})")
    if graph.n <= MOST_LABELLED:
        names = captions(graph)
        for v, (x, y) in enumerate(points):
            name = "".join(filter(str.isprintable, names.get(v, str(graph._labels[v]))))[:24]
            ax.annotate(name, (x, y), (6, 6), textcoords="offset points", parse_math=False)


def mark_directions(ax: Axes, tree: Tree, courses: list[Any], points: Floats, scale: float) -> None:
    """An arrowhead halfway along each link's course, and a star at the root."""
    sources = np.frombuffer(tree._graph._rows, np.int32)[::2][tree.edge_indices]
    middles = np.array([course[len(course) // 2 - 1 :][:2] for course in courses]).reshape(-1, 2, 2)
    steps = (middles[:, 1] - middles[:, 0]) * np.where(sources == tree._ends[:, 0], 1, -1)[:, None]
    steps /= np.maximum(np.hypot(*steps.T), 1e-300)[:, None]
    length = 4 + 2.2 * scale  # in points
    shape = {"headwidth": 8, "headlength": 10, "headaxislength": 8.5, "minlength": 0}
    size = {"units": "inches", "width": length / 720, "scale_units": "inches", "scale": 72 / length}
    style: dict[str, Any] = {"angles": "xy", "pivot": "middle", "color": TREE, **shape, **size}
    if len(steps):
        ax.quiver(*middles.mean(axis=1).T, *steps.T, **style)
    x, y = points[np.setdiff1d(np.arange(len(points)), tree._ends[:, 1])].T
    ax.scatter(x, y, s=(8 + 5 * scale) ** 2, c=ROOT, marker="*", label="root", zorder=4)


def _of_kind(graph: Graph, kind: str) -> Any:
    """EPANET's `kind`, or the `type` that WNTR's graphs have."""
    data, chosen = graph._details.vertex_data, np.zeros(graph.n, bool)
    for name in {"kind", "type"}.intersection(field_names(data)):
        chosen |= [str(value).lower() == kind for value in field(data, name)]
    return chosen

"""Drawing a result."""

from __future__ import annotations

import importlib.util
import os
from typing import TYPE_CHECKING, Any

import numpy as np

from mist._errors import MissingExtraError, OptionError
from mist._network.graph import ends_of
from mist._network.tree import Tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TREE, UNUSED, LEAF, BRANCH = "#1b4965", "#c3c8ce", "#e4572e", "#17a398"
FIGURE_INCHES = (9, 7)
MOST_LABELLED = 50  # vertices
PICTURE_FORMATS = ("png", "svg", "pdf")


def require_libraries() -> None:
    for name in ("matplotlib", "scipy"):
        if importlib.util.find_spec(name) is None:
            raise MissingExtraError(
                f"plotting needs {name}, from mist's 'plot' extra: pip install matplotlib scipy"
            )


def plot(result: Tree, ax: Axes | None = None, positions: Any = None) -> Axes:
    """Draw the tree bold over the unused edges, with its leaves and branch vertices marked.

    ``positions`` maps each vertex to (x, y). Without it, the input's coordinates are used where it
    has them, and a layout otherwise. Draws on ``ax`` or on a new figure, and returns the axes.
    Needs the ``plot`` extra.
    """
    require_libraries()
    from matplotlib.collections import LineCollection

    from mist._plot.layout import positions_of

    if not isinstance(result, Tree):
        raise OptionError(f"plot takes the result of mist.solve, not {type(result).__name__!r}")
    graph, degrees = result._graph, result._degrees
    points = positions_of(graph, positions)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=FIGURE_INCHES, layout="constrained")[1]
    scale = float(np.clip(13 / graph.n**0.37, 0.25, 3))  # of lines and marks, in points
    segments, used = points[ends_of(graph)], result._flags
    for chosen, name, colour, width in (
        (~used, "unused edges", UNUSED, max(0.4, 0.55 * scale)),
        (used, "tree edges", TREE, max(0.55, 1.1 * scale)),
    ):
        lines = LineCollection(list(segments[chosen]), colors=colour, linewidths=width, zorder=1)
        lines.set(label=f"{name} ({chosen.sum():,})", capstyle="round")
        ax.add_collection(lines)
    if graph.n <= 4 * MOST_LABELLED:
        x, y = points[degrees == 2].T
        ax.scatter(x, y, s=5 * scale**2, c=TREE, linewidths=0)
    for chosen, name, colour, marker, area in (
        (degrees > 2, "branch vertices", BRANCH, "s", 1 + 10 * scale**2),
        (degrees < 2, "leaves", LEAF, "o", 2 + 16 * scale**2),
    ):
        x, y = points[chosen].T
        label = f"{name} ({chosen.sum():,})"
        ax.scatter(x, y, area, colour, marker=marker, linewidths=0, label=label)
    if graph.n <= MOST_LABELLED:
        for label, (x, y) in zip(graph._labels, points, strict=True):
            name = "".join(filter(str.isprintable, str(label)))[:24]
            ax.annotate(name, (x, y), (6, 6), textcoords="offset points", parse_math=False)
    _frame(ax, result)
    return ax


def _frame(ax: Axes, result: Tree) -> None:
    ax.set_title(result._headline())
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set_axis_off()
    legend = ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False)
    # The key keeps one size however fine the drawing is.
    for handle, width in zip(legend.legend_handles, (1.5, 3, 0, 0), strict=False):
        if width:
            handle.set(linewidth=width)  # type: ignore[union-attr]
        else:
            handle.set(sizes=[45])  # type: ignore[union-attr]


def picture_format(path: str) -> str:
    extension = os.path.splitext(path)[1][1:].lower()
    if extension not in PICTURE_FORMATS:
        raise OptionError(f"{path}: a picture must end in .{', .'.join(PICTURE_FORMATS)}")
    return extension


def save_picture(result: Tree, path: str, format: str) -> None:
    """Without pyplot, so that no screen is needed."""
    require_libraries()
    from matplotlib.figure import Figure

    figure = Figure(figsize=FIGURE_INCHES, layout="constrained")
    plot(result, figure.subplots())
    figure.savefig(path, format=format, dpi=130 if result._graph.n < 3000 else 220)

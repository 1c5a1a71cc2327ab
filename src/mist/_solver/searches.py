"""The exact methods that Python drives. Each yields the steps that it has done so far, often."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from mist._exact.hamilton.paths import PathSeeker
from mist._handle import Handle
from mist._solver.lns import solve_restricted
from mist._solver.scheduler import load
from mist._solver.techniques import SEPARATORS, TECHNIQUES

if TYPE_CHECKING:
    from mist._exact.branch_and_cut.search_tree import SearchTree

ARBORESCENCES = "mist._exact.branch_and_cut.trees.formulation:Arborescences"
TOURS = "mist._exact.branch_and_cut.tours.formulation:Tours"
STEINER_TREES = "mist._exact.branch_and_cut.steiner.formulation:SteinerTrees"


def formulation_for(handle: Handle) -> str:
    data = handle.instance()
    if data.prizes is not None:
        return STEINER_TREES
    if data.degree_costs is None or data.ways is not None:
        return ARBORESCENCES
    most_edges = np.minimum(np.bincount(data.ends.ravel()), data.degree_costs[:, 3])
    return TOURS if most_edges.max() <= 2 else ARBORESCENCES


def search_tree_for(handle: Handle, root: int | None = None, *start: object) -> SearchTree:
    from mist._exact.branch_and_cut.search_tree import SearchTree

    module, _, name = formulation_for(handle).partition(":")
    return SearchTree(getattr(import_module(module), name)(handle, root, *start))


def branch_and_cut(handle: Handle, shared: dict[str, Any]) -> Generator[int, None, None]:
    """A formulation has the separators of the table that lie in its package."""
    from mist._exact.branch_and_cut.search import BranchAndCut

    with shared["lock"]:
        if "tree" not in shared:
            shared["tree"] = search_tree_for(handle, None, *shared.get("handed over", ()))
    package = type(shared["tree"].formulation).__module__.rpartition(".")[0]
    rows = [row for row in SEPARATORS if (row.start or "").rpartition(".")[0] == package]
    rows = [row for row in rows if row.suits(handle.features)]
    separators = [load(row) for row in rows if row.writes_proofs or not handle.job.proving]
    has_rins = TECHNIQUES["large neighbourhood search"].suits(handle.features)
    rins = partial(solve_restricted, handle) if has_rins else None
    return BranchAndCut(handle, shared["tree"], separators, rins).run()


def seek_path(handle: Handle, shared: object, mode: int = 0) -> Iterator[int]:
    seeker = PathSeeker(handle, mode)
    while seeker.take_turn():
        yield handle.steps


seek_path_otherwise = partial(seek_path, mode=1)

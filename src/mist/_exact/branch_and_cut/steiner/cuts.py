"""The separators for optional vertices."""

from __future__ import annotations

import numpy as np

from mist._exact.branch_and_cut.relaxation import Relaxation
from mist._exact.branch_and_cut.rows import LEAST_VIOLATION, NO_ROWS, Rows
from mist._exact.branch_and_cut.steiner.formulation import SteinerTrees
from mist._exact.branch_and_cut.trees import zero_half_cuts
from mist._exact.branch_and_cut.trees.max_flow import violated_cuts

MOST_HALVINGS = 8  # of the way from the inner point to the LP's, in one round


def connectivity(trees: SteinerTrees, lp: Relaxation) -> Rows:
    """An arc enters each set that lacks the root and has v, unless v is omitted.

    Cuts are first sought halfway to an inner point, which has some of every arc (Ben-Ameur and
    Neto's in-out search). Those have few arcs, and leave the LP fewer ways out. Where there is
    none, the inner point moves there. Vertices without a prize are tried last.
    """
    omitted, arcs = lp.x[trees.omitted], 2 * trees.m
    order = np.random.default_rng(trees.handle.draw()).permutation(trees.n)
    order = order[np.argsort(omitted[order].round(3), kind="stable")].astype(np.int32)
    order = order[omitted[order] < 1 - LEAST_VIOLATION]
    wanted, point = order[trees.data.prizes[order] > 0], lp.x.copy()
    for _ in range(MOST_HALVINGS):
        point[:arcs] = (lp.x[:arcs] + trees.inner_point) / 2
        cuts = trees.entering(violated_cuts(trees.handle, trees.root, point, wanted), lp.x)
        if cuts.size:
            return cuts
        trees.inner_point = point[:arcs].copy()
    return trees.entering(violated_cuts(trees.handle, trees.root, lp.x, order), lp.x)


def stars(trees: SteinerTrees, lp: Relaxation) -> Rows:
    return trees.stars.violated(lp.x).violated_once(lp.x)


def zero_halves(trees: SteinerTrees, lp: Relaxation) -> Rows:
    """They close the gaps that costs on degrees open. Without those the LP is tight enough."""
    return zero_half_cuts.separate(trees, lp) if trees.has_degree_costs else NO_ROWS

"""Connectivity cuts: some arc enters every vertex set that lacks the root."""

from __future__ import annotations

from mist._exact.branch_and_cut.relaxation import Relaxation
from mist._exact.branch_and_cut.rows import Rows
from mist._exact.branch_and_cut.trees.edmonds import arc_weights, cuts_of_lightest_tree
from mist._exact.branch_and_cut.trees.formulation import Arborescences
from mist._exact.branch_and_cut.trees.max_flow import violated_cuts


def separate(formulation: Arborescences, lp: Relaxation) -> Rows:
    handle, root, arcs = formulation.handle, formulation.root, 2 * formulation.m
    x = lp.x[:arcs]
    lists = violated_cuts(handle, root, x)
    if lists:
        weights = arc_weights(lp.rows, lp.multipliers(), lp.lp_costs[:arcs])
        lists += cuts_of_lightest_tree(handle, root, weights, lp.upper[:arcs], x)
    return formulation.entering(lists, lp.x)

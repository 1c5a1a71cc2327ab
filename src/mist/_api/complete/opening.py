"""The first trees of a complete graph, or the reason why it has none."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from mist._api.complete.incumbent import Incumbent
from mist._api.complete.relaxation import degree_ranges, minimum_forest
from mist._api.launch import prepared
from mist._api.options import Options
from mist._api.refusals import NO_TREE_WITHIN_LIMITS
from mist._complete import candidates
from mist._complete.pairs import NO_PAIRS, Pairs, among, united
from mist._complete.pricing import Pricer
from mist._complete.question import Complete
from mist._errors import InfeasibleError
from mist._model.instance import Fixing
from mist._network import links
from mist._network.costs import Costs, costs_from
from mist._network.graph import UNDIRECTED, Graph, components, from_numbers
from mist._network.sources import Supply
from mist._network.terms import Terms, instance_of


class Sparse(NamedTuple):
    """An ordinary design, on some of the pairs."""

    graph: Graph
    terms: Terms
    costs: Costs


def restricted(question: Complete, pairs: Pairs) -> Sparse:
    graph, fixings, asked = from_numbers(question.labels, pairs.tobytes(), UNDIRECTED), None, None
    musts, bans = among(pairs, question.required), among(pairs, question.forbidden)
    if musts.any() or bans.any():
        fixings = (Fixing.REQUIRED * musts + Fixing.FORBIDDEN * bans).astype(np.uint8).tobytes()
        wishes = np.select([musts, bans], [links.ONE_OF_THESE, links.FORBIDDEN], links.FREE)
        asked = wishes.astype(np.uint8).tobytes()
    sources, limit = question.sources, question.limit.tobytes()
    terms = Terms(None, fixings, asked, None, None if sources is None else Supply(sources))
    lengths = np.where(bans, 0, question.distances.between(pairs))
    costs = costs_from(graph, question.leaf, question.branch, lengths, limit, asked, None, sources)
    return Sparse(graph, terms, costs)


def check_feasible(question: Complete, options: Options, forest: Pairs) -> None:
    """Raise where no more pairs could help. The forest connects all that the pairs do."""
    n, labels = len(question.limit), question.labels
    fewest, most = degree_ranges(question, forest)
    has_all = among(question.required, forest).all()
    if not has_all or len(forest) + len(question.ties) < n - 1:
        banned = question.forbidden[question.distances.between(question.forbidden) < math.inf]
        graph, terms, _ = restricted(question, united(forest, question.required, banned))
        prepared(graph, terms, instance_of(graph, terms), options)
    for v in np.flatnonzero(fewest > most)[:1].tolist():
        raise InfeasibleError(
            f"no tree keeps to max_degree: {labels[v]!r} may have degree {most[v]}, and has at "
            f"least {fewest[v]} in every tree"
        )
    if most.sum() < 2 * len(forest):
        raise InfeasibleError(
            f"no tree keeps to max_degree: the limits sum to {most.sum():,}, and the degrees of a "
            f"tree to {2 * len(forest):,}"
        )


def first_trees(best: Incumbent, pricer: Pricer) -> tuple[Pairs, Pairs]:
    """Candidate pairs, and the minimum spanning forest. Offers that and a greedy tree."""
    question, n = best.question, pricer.n
    zeros, no_limit = np.zeros(n), np.full(n, n, np.int32)
    pairs = candidates.nearest(question, pricer)
    pairs = united(pairs, candidates.greedy_tree(question, pricer, pairs, no_limit, zeros))
    forest = minimum_forest(question, pricer, pairs)
    check_feasible(question, best.options, forest)
    best.offer(forest)
    if best.cost is None:
        greedy = candidates.greedy_tree(question, pricer, forest, question.limit, zeros)
        if len(greedy) == len(forest):
            best.offer(greedy)
        elif question.distances.metric != "table" and not len(question.forbidden):
            raise InfeasibleError(NO_TREE_WITHIN_LIMITS)  # with all pairs, greed cannot fail
        pairs = united(pairs, greedy)
    return united(pairs, forest, question.required), forest


def offer_start(best: Incumbent, start: Pairs, forest: Pairs) -> Pairs:
    """Mended, so that it has the required pairs and no forbidden one."""
    question, n = best.question, len(best.question.limit)
    pairs = np.concatenate((question.ties, question.required, question.usable(start), forest))
    tree = pairs[components(n, pairs)[1]][len(question.ties) :]
    best.offer(tree)
    return tree


def hasty_tree(best: Incumbent, pricer: Pricer) -> None:
    """Offer any tree, since there is no time to look for near pairs."""
    question, n = best.question, pricer.n
    tree = candidates.greedy_tree(question, pricer, NO_PAIRS, question.limit, np.zeros(n))
    has_all = among(question.required, tree).all()
    if has_all and len(tree) + len(question.ties) == n - 1:
        best.offer(tree)
        if question.start is not None:
            offer_start(best, question.start, tree)

"""Held and Karp's ascent on a complete graph, and a good tree to measure it against.

The subgradient method works on the candidate pairs. Pricing then adds those that its multipliers
have made attractive, and the method goes on until that changes little.
"""

from __future__ import annotations

import math
import time

import numpy as np

from mist._api.complete import listing
from mist._api.complete.improvement import improve, runs_for
from mist._api.complete.incumbent import Incumbent
from mist._api.complete.jobs import Candidates
from mist._api.complete.relaxation import least_reduced, priced
from mist._complete.candidates import greedy_tree
from mist._complete.pairs import Pairs, united
from mist._complete.pricing import Pricer

MOST_ROUNDS = 8
ASCENT_SHARE, SEARCH_SHARE = 0.3, 0.7  # of the time that is left
SETTLED = 0.03  # pricing may take this share of the gap from the bound, and no round follows
DEAR_BRANCH = 2  # a branch is dear if it costs more than so many edges of median length
PATHS_SHARE = 0.4  # of the time that is left, for the search without dear branches
# Steps for each vertex.
FIRST_SEARCH, ASCENT, LAST_SEARCH = 20_000, 80_000, 150_000


def ascend(best: Incumbent, pricer: Pricer, pairs: Pairs, forest: Pairs) -> None:
    """Raise the bound and improve the tree. `forest` is the minimum spanning forest."""
    question, candidates = best.question, Candidates(best, pairs, forest)
    multipliers = candidates.multipliers
    best.raise_bound(priced(question, pricer, pairs, candidates.units, multipliers)[0])
    deadline = time.monotonic() + ASCENT_SHARE * best.seconds_left
    for _ in range(MOST_ROUNDS):
        if best.tell() or best.is_over() or time.monotonic() > deadline:
            break
        improve(candidates, FIRST_SEARCH, 1, (time.monotonic() * 2 + deadline) / 3)
        candidates.choose_units()
        hoped = candidates.raise_multipliers(ASCENT, deadline)
        bound, pairs = priced(question, pricer, candidates.pairs, candidates.units, multipliers)
        best.raise_bound(bound)
        if best.is_over():
            break
        nearest = least_reduced(question, pricer, bound, listing.ALPHA_NEAREST)[0]
        nearest = united(nearest, bound.forest)
        greedy = greedy_tree(question, pricer, nearest, question.limit, multipliers)
        if len(greedy) == len(forest):
            best.offer(greedy)
        candidates.pairs = united(pairs, nearest)
        if hoped - bound.cost() <= SETTLED * ((best.cost or math.inf) - bound.cost()):
            break
    if not best.is_over():
        deadline = time.monotonic() + SEARCH_SHARE * best.seconds_left
        improve(candidates, LAST_SEARCH, runs_for(question), deadline, best.options.threads)


def try_without_branches(best: Incumbent, pricer: Pricer, pairs: Pairs, forest: Pairs) -> None:
    """Where branches are dear, a good tree is nearly a path. Limits lead the multipliers there, and
    costs do not, since one vertex could pay for a branch and take all edges."""
    question, lengths = best.question, best.question.distances.between(forest)
    is_dear = (question.branch > DEAR_BRANCH * np.median(lengths)) & (question.limit > 2)
    fewest = np.maximum(np.bincount(question.required.ravel(), minlength=pricer.n), 2)
    limit = np.where(is_dear, fewest, question.limit).astype(np.int32)
    if 2 * np.count_nonzero(is_dear) < pricer.n or best.is_over():
        return
    tree = greedy_tree(question, pricer, forest, limit, np.zeros(pricer.n))
    if len(tree) == len(forest):
        other = best.within(limit, PATHS_SHARE)
        other.offer(tree)
        try:
            ascend(other, pricer, united(pairs, tree), forest)
        finally:
            best.error, best.counts = best.error or other.error, best.counts + other.counts
            best.offer(tree if other.tree is None else other.tree)

"""From a complete graph to a sparse one that the pipeline solves, and back.

A tree either keeps to the listed pairs, and then the pipeline's bound holds for it, or it has a
pair outside, and then pricing gives a bound. Where the second is the lower, more pairs are listed.
"""

from __future__ import annotations

import contextlib
import copy
import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from mist._api.complete import listing as listings
from mist._api.complete.ascent import ascend, try_without_branches
from mist._api.complete.incumbent import Incumbent, as_number
from mist._api.complete.listing import Listing
from mist._api.complete.opening import Sparse, first_trees, hasty_tree, offer_start, restricted
from mist._api.design_result import Design
from mist._api.launch import NO_START, delivered
from mist._api.options import Options
from mist._api.refinement import Attempt, Reporter, solved
from mist._api.refusals import NO_TREE_WITHIN_LIMITS, NO_TREE_YET
from mist._api.result import Progress
from mist._api.solution import Finished
from mist._complete.pairs import among, united
from mist._complete.pricing import Pricer
from mist._complete.question import Complete, as_tree_question
from mist._errors import InfeasibleError, LimitError
from mist._model.instance import Feature
from mist._network.costs import Costs
from mist._network.decimals import Exact
from mist._network.directions import ANY_ROOT
from mist._network.graph import Graph
from mist._network.rounding import Scale
from mist._network.terms import Terms
from mist._solver import scheduler

D = TypeVar("D", bound=Design)

ALL_PAIRS = 12  # vertices: up to here nothing is worth pricing
MOST_PROVED = 10_000  # vertices, since the checker looks at every pair
MOST_LISTED = 4_000_000  # pairs, past which a listing does not grow
GRACE_SECONDS = 0.5  # even a shorter time limit leaves these for a first tree and bound


class Outcome(NamedTuple):
    """The pipeline's solve of a listing, and the bound that follows for all pairs."""

    listing: Listing
    sparse: Sparse
    attempt: Attempt
    bound: Exact


def listings_for(best: Incumbent) -> Iterator[Listing]:
    """Each is asked for only if the one before has left a gap."""
    question, n = best.question, len(best.question.limit)
    pricer = Pricer(question.distances, question.is_closed)
    pricer.deadline = max(best.deadline, best.began + GRACE_SECONDS)
    try:
        pairs, forest = first_trees(best, pricer)
    except TimeoutError:
        hasty_tree(best, pricer)
        return
    is_allowed = (np.bincount(forest.ravel(), minlength=n) <= question.limit).all()
    if is_allowed and not (question.leaf.any() or question.branch.any()):
        yield Listing(forest, None, None)
        return
    if question.start is not None:
        pairs = united(pairs, offer_start(best, question.start, forest))
    size = listings.first_size(n)
    if n <= ALL_PAIRS:
        yield Listing(question.usable(united(np.column_stack(np.triu_indices(n, 1)))))
        return
    with contextlib.suppress(TimeoutError):
        if len(forest):
            try_without_branches(best, pricer, pairs, forest)
        if (question.limit >= n - 1).all() and (found := listings.untraded(best, pricer, forest)):
            yield found
            return
        ascend(best, pricer, pairs, forest)
        while best.bound and not best.is_over():
            yield listings.survivors(best, pricer, best.bound, size)
            if size >= MOST_LISTED:
                return
            size = min(listings.GROWTH * size, MOST_LISTED)


def solve_listing(best: Incumbent, listing: Listing, seconds: float) -> Outcome | None:
    """None where presolve finds that these pairs allow no tree."""
    sparse, options = restricted(best.question, listing.pairs), copy.copy(best.options)
    options.time_limit = None if seconds == math.inf else seconds
    outside = math.inf if listing.outside is None else listing.outside
    start = NO_START if best.tree is None else (among(listing.pairs, best.tree).tobytes(), ANY_ROOT)

    def report(progress: Progress) -> bool:
        return best.tell(progress.value, min(progress.bound, as_number(outside)))

    reporter = Reporter(report, sparse.costs) if best.on_progress else None
    multipliers = best.bound.given_multipliers() if best.bound else None
    try:
        attempt = solved(*sparse, options, start, reporter, None, multipliers)
    except InfeasibleError:
        return None
    best.error = best.error or attempt.job.error
    best.count(attempt.finished[5])
    if attempt.cost is None:
        return None if attempt.job.infeasible else Outcome(listing, sparse, attempt, 0)
    best.offer(listing.pairs[np.frombuffer(attempt.finished[0], np.uint8) > 0])
    bound = attempt.bound if listing.outside is None else min(attempt.bound, listing.outside)
    bound = min(max(bound, best.least), attempt.cost)
    # Whole costs here do not show that all are, so the bound may not be rounded up later.
    return Outcome(listing, sparse, attempt, math.floor(bound) if sparse.costs.is_whole else bound)


def search(best: Incumbent) -> Outcome | None:
    last = None
    for listing in listings_for(best):
        outcome = solve_listing(best, listing, best.seconds_left)
        if outcome is None and listing.outside is None:
            raise InfeasibleError(NO_TREE_WITHIN_LIMITS)
        if outcome is None:
            continue
        attempt, last = outcome.attempt, _better(last, outcome, best.options.proof is not None)
        # More pairs help only where the bound on the others is what leaves the gap.
        if not _closes(best, outcome, attempt.bound) or _closes(best, outcome, outcome.bound):
            break
    return last


def _closes(best: Incumbent, outcome: Outcome, bound: Exact) -> bool:
    (graph, _, costs), (tree, root, cost, *_) = outcome.sparse, outcome.attempt.finished
    return cost is not None and (
        best.is_enough(cost, bound) or costs.is_optimal(graph, tree, root, cost, bound)
    )


def _better(earlier: Outcome | None, later: Outcome, proving: bool) -> Outcome:
    """The later tree is no worse. A proof has the tree and the bound of one solve."""
    if earlier is None or earlier.attempt.cost is None:
        return later
    if not proving:
        return later._replace(bound=max(earlier.bound, later.bound))
    return min(later, earlier, key=lambda each: each.attempt.cost - each.bound)


def designed_complete(
    question: Complete,
    options: Options,
    on_progress: Callable[[Progress], bool | None] | None,
    result: Callable[[Graph, Terms, Finished, Costs, Scale], D],
) -> D:
    """`result` gets a sparse graph that holds the tree, and a bound that holds for all pairs. For a
    closed tour the graph has the twin of vertex 0 as its last vertex."""
    if options.proof is not None and question.distances.n > MOST_PROVED:
        raise LimitError(
            f"a proof for {question.distances.n:,} vertices would be too large to check, since the "
            f"checker looks at every pair; the limit is {MOST_PROVED:,}"
        )
    scheduler.check_features(options.method, Feature.COSTS)
    best, outcome = Incumbent(as_tree_question(question), options, on_progress), None
    try:
        outcome = search(best)
    except KeyboardInterrupt as interrupt:
        best.error = interrupt
    if best.cost is not None and (outcome is None or outcome.attempt.cost is None):
        outcome = solve_listing(best, listings.bare(best), 0)
    if outcome is None or outcome.attempt.cost is None:
        if isinstance(best.error, KeyboardInterrupt):
            best.error.result = None  # type: ignore[attr-defined]
        raise best.error or TimeoutError(NO_TREE_YET)
    listing, (graph, terms, costs), (job, scale, (tree, root, cost, *_), *_), bound = outcome
    best.tell(costs.amount(cost), costs.amount(bound))
    job.error, seconds = best.error, time.monotonic() - best.began
    if options.proof is not None:
        options.proof.scale = listing.steps(graph.n, scale, bound) + scale.step()
    finished = tree, root, cost, bound, seconds, best.counts.tobytes()
    return delivered(result(graph, terms, finished, costs, scale), job, options.proof)

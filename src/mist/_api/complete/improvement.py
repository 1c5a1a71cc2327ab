"""Better trees for a complete graph, by runs of chained Lin-Kernighan and partition crossover."""

from __future__ import annotations

import math
from concurrent.futures import Executor, ThreadPoolExecutor, wait

import numpy as np

from mist._api.complete.jobs import Candidates
from mist._api.complete.relaxation import CAP
from mist._complete.crossover import crossed
from mist._complete.local_search import LocalSearch
from mist._complete.pairs import Pairs, keys_of, united
from mist._complete.question import Complete
from mist._handle import Handle
from mist._solver.job import Job
from mist._solver.techniques import TECHNIQUES
from mist._solver.threads import POLL_SECONDS

# Between two looks at the searches' trees.
STEPS_PER_SLICE, STEPS_PER_VERTEX_IN_SLICE = 10_000_000, 20_000
KEPT_SHARE = 0.8  # of the edges that the greedy start of a later run tries first
VERTICES_FOR_A_RUN, MOST_RUNS = 350, 24


def runs_for(question: Complete) -> int:
    """The exact methods mend a small tree soon enough, and a large tour never."""
    n = len(question.limit)
    return min(1 + n * n // VERTICES_FOR_A_RUN**2, MOST_RUNS) if question.limit.max() <= 2 else 1


def improve(
    candidates: Candidates, steps: int, runs: int, deadline: float, threads: int = 1
) -> None:
    """Each thread makes so many runs, of `steps` for each vertex. A run that still gains goes on at
    the cost of later ones. Those start afresh, since on clusters runs end far apart."""
    if (job := candidates.job(deadline)) is None:
        return
    best, row = candidates.best, TECHNIQUES["Lin-Kernighan"].index
    question, factor = best.question, 10.0**candidates.units.decimals
    oracle = question.distances, len(question.limit), factor, CAP, keys_of(question.forbidden)

    def search(handle: Handle, is_fresh: bool) -> LocalSearch:
        scores = np.random.default_rng(handle.draw()).random(handle.m) < KEPT_SHARE
        return LocalSearch(handle, *oracle, scores.astype(np.float32) if is_fresh else None)

    with ThreadPoolExecutor(threads, "mist") as pool:
        try:
            for index in job.open_components():
                run = steps * job.size_of(index)[0]
                left = runs * run
                while left > 0 and not job.poll() and not best.is_over():
                    handles = [job.handle(index, row) for _ in range(threads)]
                    searches = [search(handle, left < runs * run) for handle in handles]
                    left -= _advance(candidates, job, searches, run, max(left, 2 * run), pool)
                    for handle in handles:
                        job.add_counts(handle)
        finally:
            job.stop()
    candidates.finish(job)


def _advance(
    candidates: Candidates,
    job: Job,
    searches: list[LocalSearch],
    fewest: int,
    most: int,
    pool: Executor,
) -> int:
    """Until half of all steps have passed since the last gain. Returns the steps."""
    n = len(candidates.multipliers)
    turn = min(fewest, max(STEPS_PER_SLICE, STEPS_PER_VERTEX_IN_SLICE * n))
    done, gained_at, least = 0, 0, [math.inf] * len(searches)
    while done < min(max(fewest, 2 * gained_at), most):
        running = [pool.submit(search.advance, turn) for search in searches]
        while wait(running, POLL_SECONDS).not_done:
            job.poll()
        done += turn
        for i, future in enumerate(running):
            if future.result() < least[i]:
                least[i], gained_at = future.result(), done
                _adopt(candidates, searches[i].tree())
        if job.poll() or candidates.best.is_over():
            break
    return done


def _adopt(candidates: Candidates, part: Pairs) -> None:
    """Put `part` in place of its component in the best tree. Offer that, and their crossovers."""
    best = candidates.best
    known = candidates.forest if best.tree is None else best.tree
    is_covered = np.bincount(part.ravel(), minlength=len(candidates.multipliers)) > 0
    found, has_cost = united(part, known[~is_covered[known].any(axis=1)]), best.cost is not None
    best.offer(found)
    if has_cost:
        best.offer(crossed(best.question, known, found))
        best.offer(crossed(best.question, found, known))

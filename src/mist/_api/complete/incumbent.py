"""The best tree and bound of a complete graph so far, and whether the solve should go on."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._api.complete.relaxation import Bound
from mist._api.options import Options
from mist._api.result import Progress
from mist._complete.pairs import Pairs, united
from mist._complete.question import Complete, Floats
from mist._network.decimals import Exact, decimals_of, total
from mist._network.rounding import LOSS


class Incumbent:
    """`tree` may break the limits as long as `cost` is None."""

    def __init__(
        self, question: Complete, options: Options, on_progress: Callable[[Progress], Any] | None
    ) -> None:
        self.question, self.options, self.on_progress = question, options, on_progress
        self.began = time.monotonic()
        self.deadline = self.began + (
            math.inf if options.time_limit is None else options.time_limit
        )
        self.tree: Pairs | None = None
        self.cost: Exact | None = None
        self.bound: Bound | None = None
        self.is_short = True  # has the tree only costs of up to six decimals?
        self.told = Progress(0.0, math.inf, 0)
        self.has_stopped = False
        self.error: BaseException | None = None  # Ctrl-C, or what `on_progress` raised
        self.counts: Any = 0  # the raw counters of all jobs

    @property
    def seconds_left(self) -> float:
        return 0 if self.has_stopped or self.error else max(self.deadline - time.monotonic(), 0)

    @property
    def least(self) -> Exact:
        return self.bound.cost() if self.bound else 0

    def within(self, limit: NDArray[np.int32], share: float) -> Incumbent:
        """For a search under lower limits, in a share of the time. Its bound does not hold for this
        question, so its progress reports repeat this incumbent's figures."""
        report = (lambda _: self.tell()) if self.on_progress else None
        other = Incumbent(self.question._replace(limit=limit), self.options, report)
        other.deadline = other.began + share * self.seconds_left
        return other

    def paid_by(self, tree: Pairs) -> Floats:
        question = self.question
        degrees = np.bincount(tree.ravel(), minlength=len(question.limit))
        vertices = question.leaf[degrees < 2], question.branch[degrees > 2]
        return np.concatenate((*vertices, question.distances.between(tree), [0.0]))

    def offer(self, tree: Pairs) -> None:
        """A spanning tree or forest with the required pairs."""
        tree, limit = united(tree), self.question.limit
        if (np.bincount(tree.ravel(), minlength=len(limit)) > limit).any():
            self.tree = tree if self.cost is None else self.tree
            return
        cost = total(paid := self.paid_by(tree))
        if self.cost is None or cost <= self.cost:
            self.tree, self.cost, self.is_short = tree, cost, decimals_of(paid) is not None

    def raise_bound(self, bound: Bound) -> None:
        if (
            self.bound is None
            or bound.value * bound.units.unit >= self.bound.value * self.bound.units.unit
        ):
            self.bound = bound

    def is_enough(self, cost: Any, bound: Any) -> bool:
        """Is that within the gap that was asked for, or the tolerance that rounding needs?"""
        share = max(self.options.gap or 0, 0 if self.is_short else LOSS)
        return cost is not None and cost - bound <= Fraction(float(share)) * bound

    def is_over(self) -> bool:
        return not self.seconds_left or self.is_enough(self.cost, self.least)

    def tell(self, value: Any = math.inf, bound: Any = 0) -> bool:
        """Report these figures, or better ones that are known. True once the caller says stop."""
        if self.on_progress is not None and not (self.has_stopped or self.error):
            value = min(
                value, self.told.value, math.inf if self.cost is None else as_number(self.cost)
            )
            bound = min(max(bound, self.told.bound, as_number(self.least)), value)
            self.told = Progress(time.monotonic() - self.began, value, bound)
            try:
                self.has_stopped = bool(self.on_progress(self.told))
            except BaseException as error:
                self.error = error
        return self.has_stopped or self.error is not None

    def count(self, counts: bytes) -> None:
        self.counts = self.counts + np.frombuffer(counts, np.int64)


def as_number(cost: Exact | float) -> int | float:
    return cost if isinstance(cost, float) else int(cost) if cost.denominator == 1 else float(cost)

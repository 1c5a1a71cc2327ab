"""The bound by districts, for a large plain piece whose leaves have local causes.

A district is a set of vertices with their edges, whose other ends are free. Any tree of the piece
is a forest there, which grows into a spanning one of the district without a new leaf. So the optima
of disjoint districts add up to a bound.

Districts are tried around the leaves of the best tree, at growing sizes, until each leaf lies in
one whose bound accounts for it. Each is a small solve of its own, so the work is about linear.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mist._base.counters import Stage
from mist._bound.surveyor import Surveyor
from mist._drive.parcel import Answer, Parcel
from mist._exact.cycles.paths import may_have_a_path
from mist._improve.handle import Handle

Numbers = NDArray[np.int32]
Flags = NDArray[np.uint8]

LEAST_VERTICES = 1_000  # of a piece
FIRST_SIZE, GROWTH = 40, 2.5
MOST_SWELLING = 4  # of a ball, by the districts that it meets
LARGEST_SHARE = 0.15  # of the piece
# From this size on, a district's cheaper tree is likely to be more than an effect of its rim.
TRUSTED_SIZE = 500
TRUSTED_SHARE = 0.02  # on a smaller piece, where it costs little to try
MOST_LAG = 2  # a gap so many times that of other bounds shows that the causes are not local
NOBODY = -1


class District(NamedTuple):
    inner: Numbers
    bound: int
    steps: bytes  # of its proof


class Question(NamedTuple):
    parcel: Parcel
    floor: int  # a tree that costs no more ends the search
    size: int  # of the district, for the effort


class Attempt(NamedTuple):
    question: Question
    record: Callable[[Handle, Answer], None]


def suit(handle: Handle) -> bool:
    is_large = handle.is_plain and handle.n >= LEAST_VERTICES
    return is_large and not handle.directions() and not may_have_a_path(handle)


class Survey:
    """One thread at a time may use it."""

    def __init__(self, handle: Handle) -> None:
        self.handle, self.ends, self.costs = handle, handle.ends(), handle.costs()
        self.surveyor = Surveyor(self.ends, self.costs)
        # Replaced whole at each change, so that a proof can be written at any time.
        self.districts: dict[int, District] = {}  # by their first vertices
        self.owner = np.full(handle.n, NOBODY)
        self.bound = self.unanswered = 0
        self.to_mend: list[Numbers] = []  # the edges of districts that had a cheaper tree
        self.is_mended = np.zeros(handle.n, bool)  # in this pass
        self.attempts = self.passes()

    def passes(self) -> Iterator[Attempt | None]:
        """None while a pass waits for its answers. Each larger size comes after the smaller ones
        again, since the leaves that are left may have moved."""
        growing = (int(FIRST_SIZE * GROWTH**i) for i in itertools.count())
        sizes = list(itertools.takewhile(lambda s: s < LARGEST_SHARE * self.handle.n, growing))
        for size in (size for top in range(len(sizes)) for size in sizes[: top + 1]):
            yield from self.one_pass(size)
            while self.unanswered or self.to_mend:
                yield from self.mendings() if self.to_mend else [None]
            best, bound = self.handle.best, self.handle.bound
            if size >= TRUSTED_SIZE and best - self.bound > MOST_LAG * (best - bound):
                return

    def one_pass(self, size: int) -> Iterator[Attempt]:
        tree = self.handle.tree()
        paid = self.costs * (np.bincount(self.ends[tree > 0].ravel()) < 2)
        is_tried, self.is_mended = np.zeros((2, self.handle.n), bool)
        for leaf in np.flatnonzero(paid).tolist():
            home = self.districts.get(self.owner[leaf])
            if is_tried[leaf] or (home and home.bound >= paid[home.inner].sum()):
                continue
            ball = self.surveyor.ball(leaf, size)
            is_tried[ball[: size // 4]] = True
            ball = ball[self.costs[ball] > 0]
            met = self.met_by(ball)
            inner = np.concatenate([ball[self.owner[ball] == NOBODY], *(d.inner for d in met)])
            if len(inner) <= MOST_SWELLING * size:
                yield self.bounding(inner, tree, sum(d.bound for d in met), int(paid[inner].sum()))
            yield from self.mendings()

    def met_by(self, vertices: Numbers) -> list[District]:
        names = np.unique(self.owner[vertices]).tolist()
        return [self.districts[name] for name in names if name != NOBODY]

    def bounding(self, inner: Numbers, tree: Flags, floor: int, paid: int) -> Attempt:
        """`floor` is what districts give for these vertices already, and `paid` is the tree's."""
        vertices, edges, ends = self.surveyor.cut_out(inner)
        costs = self.costs[vertices] * (np.arange(len(vertices)) < len(inner))

        def record(handle: Handle, answer: Answer) -> None:
            self.unanswered -= 1
            self.admit(handle, inner, vertices, answer)
            trusted = min(TRUSTED_SIZE, TRUSTED_SHARE * handle.n)
            is_new = 2 * np.count_nonzero(self.is_mended[inner]) < len(inner)
            if answer.bound < paid and len(inner) >= trusted and is_new:
                self.is_mended[inner] = True
                self.to_mend.append(edges)

        self.unanswered += 1
        parcel = Parcel(len(vertices), ends.tobytes(), costs.tobytes(), tree[edges].tobytes())
        return Attempt(Question(parcel, floor, len(inner)), record)

    def admit(self, handle: Handle, inner: Numbers, vertices: Numbers, answer: Answer) -> None:
        """A district replaces those that it meets, where that raises the sum."""
        met = self.met_by(inner)
        if (gain := answer.bound - sum(d.bound for d in met)) <= 0:
            return
        districts, steps = self.districts.copy(), b""
        for each in met:
            del districts[int(each.inner[0])]
            self.owner[each.inner] = NOBODY
        if answer.grounds:
            numbers = " ".join(map(str, [len(inner), *vertices.tolist()]))
            steps = f"district {numbers}\n".encode() + answer.grounds + b"back\n"
        districts[int(inner[0])] = District(inner, answer.bound, steps)
        self.districts, self.owner[inner], self.bound = districts, inner[0], self.bound + gain
        handle.raise_bound(Stage.DISTRICTS, self.bound, self.write)

    def mendings(self) -> Iterator[Attempt]:
        while self.to_mend:
            yield self.mending(self.to_mend.pop())

    def mending(self, edges: Numbers) -> Attempt:
        """Seek a better tree among these edges and the best tree's. The rules shrink the rest."""
        best, tree = self.handle.best, self.handle.tree()
        allowed = tree > 0
        allowed[edges] = True

        def record(handle: Handle, answer: Answer) -> None:
            self.unanswered -= 1
            scores = np.zeros(handle.m)
            scores[allowed] = np.frombuffer(answer.tree, np.uint8)
            handle.suggest(Stage.DISTRICTS, scores, 0)

        self.unanswered += 1
        ends, start = self.ends[allowed].tobytes(), tree[allowed].tobytes()
        parcel = Parcel(self.handle.n, ends, self.costs.tobytes(), start)
        return Attempt(Question(parcel, best - 1, len(edges) // 2), record)

    def write(self, goal: int) -> bytes:
        return b"".join(each.steps for each in self.districts.values()) + b"total\n"

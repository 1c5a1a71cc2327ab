"""What the search needs to know of an integer programme.

Columns are 0 or 1. Columns and rows are numbered together, columns first. The *items* are the
columns and the first rows: each is an integer in every tree, so the search can split on it or fix
it. All later rows are the same in every node, and the cuts come last.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from mist._exact.branch_and_cut.objective import Objective
from mist._exact.branch_and_cut.proof_log import Combination, ProofLog
from mist._exact.branch_and_cut.rows import NO_ROWS, Array, Rows
from mist._handle import Handle


class Formulation(ABC):
    """Each worker has a shallow copy, with a handle of its own."""

    handle: Handle
    objective: Objective
    proof_log: ProofLog | None
    root: int = 0  # given the same one, another process builds the same programme
    rows: Rows  # those that are no cuts
    lower: Array  # of the columns and those rows
    upper: Array
    item_names: Array  # for a proof
    edges: slice  # the items that are the edges, or where they are rows, minus the edges
    appeal: Array  # for each item, how early a split on it is tried; 0 is never
    has_costs = True  # or else only leaves cost, and many points tie

    # Cutting ends once so many rounds, at the root and at a node, gain this share of the gap.
    patience = 4, 1
    gap_share = 0.1
    haste = 1  # divides the root's patience where other workers wait for nodes
    rounds_per_bound = 1  # a bound prices all columns, which can cost more than a round
    uses_pool = True  # or else the separators keep their own
    idle_rounds = 3  # a cut that has been slack for this long leaves the LP

    @abstractmethod
    def edge_values(self, x: Array) -> Array: ...

    @abstractmethod
    def columns_of(self, edges: Array) -> Array:
        """From a value for each edge to one for each of the first columns, which stand for them."""

    def first_part(self) -> Array:
        """The columns and rows that HiGHS starts with. The others come in when they matter."""
        return np.ones(len(self.lower), bool)

    def first_cuts(self) -> Rows:
        return NO_ROWS

    def completed(self, rows: Rows, columns: Array) -> Rows:
        """The same rows, with all their entries in these columns. They may lack any others."""
        return rows

    def combined(self, rows: Rows, y: Array, upper: Array) -> tuple[Array, Array]:
        """As `Rows.combined`, for whole rows. Columns whose `upper` is 0 may be left out."""
        return rows.combined(y, len(self.objective.costs))

    def paid(self, lower: Array, upper: Array) -> tuple[int, Combination]:
        """The cost of what is fixed less all that the rest can save, and its sum for a proof."""
        costs = self.objective.costs
        taken = np.where(costs < 0, upper[: len(costs)], lower[: len(costs)]) > 0
        return int(costs[taken].sum()), Combination(1, costs[:0], costs[:0])

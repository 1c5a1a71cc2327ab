"""`check`. This hands the caller's question to the checker, in numbers."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mist._check.costs import Arcs, Rates, Tariff
from mist._check.proof import Question, confirm
from mist._errors import OptionError
from mist._network.checks import disconnection
from mist._network.constraints import terms_of
from mist._network.costs import costs_of
from mist._network.directions import directed_terms
from mist._network.graph import ends_of
from mist._network.naming import vertex_numbers
from mist._network.twin import with_twin
from mist._proof.file import as_path
from mist._questions.launch import check_directed
from mist._questions.source import as_graph
from mist._reduce.model import Fixing


@dataclass(frozen=True)
class Claim:
    """What a proof confirms: its tree has ``value``, and no tree has more than ``bound``.

    For a design the tree has ``cost``, which ``value`` repeats, and no tree is below ``bound``.
    """

    __module__ = "mist"

    value: Any
    bound: Any
    cost: Any = field(default=None, repr=False)

    @property
    def optimal(self) -> bool:
        return bool(self.value == self.bound)


def check(
    graph: Any,
    proof: str | os.PathLike[str],
    *,
    weights: Mapping[Any, int] | Callable[[Any], int] | Iterable[int] | None = None,
    required: Iterable[Any] = (),
    forbidden: Iterable[Any] = (),
    forest: bool = True,
    source: Any = None,
    target: Any = None,
    cycle: bool = False,
    directed: bool = False,
    root: Any = None,
    leaf_cost: Any = None,
    branch_cost: Any = None,
    edge_cost: Any = None,
    max_degree: Any = None,
) -> Claim:
    """Confirm a file that ``proof=`` wrote, with a short checker that does not use the solver.

    Parameters
    ----------
    graph, weights, required, forbidden, directed, root
        As they were given to `solve`. The proof is never asked for them.
    proof
        The path of the proof, which may be gzipped.
    forest
        The claim on a disconnected graph is about spanning forests. False refuses such a graph.
    source, target
        As they were given to `hamiltonian_path`. They weigh 0, so that with n > 2 vertices there
        is such a path if ``value == n - 2``, and none if ``bound < n - 2``.
    cycle
        For a proof from `hamiltonian_cycle`. It is about the graph with one vertex doubled, so
        that with n > 2 there is such a cycle if ``value == n - 1``, and none if ``bound < n - 1``.
    leaf_cost, branch_cost, edge_cost, max_degree
        As they were given to `design`. Any one of them makes the claim about a design.

    Raises
    ------
    InvalidProofError
        Naming the first step that is wrong.

    Examples
    --------
    >>> import mist, os, tempfile
    >>> star = [(0, 1), (0, 2), (0, 3)]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = mist.solve(star, proof=os.path.join(folder, "star.proof"))
    ...     mist.check(star, os.path.join(folder, "star.proof"))
    Claim(value=1, bound=1)
    """
    path = as_path(proof)
    graph = as_graph(graph, directed)
    if not forest and (error := disconnection(graph)):
        raise error
    given, arcs = (leaf_cost, branch_cost, edge_cost, max_degree), None
    if directed or root is not None:
        check_directed(directed, False)
        if cycle or any(each is not None for each in (source, target, *given)):
            raise OptionError("directed cannot go with a path, a cycle or the costs of a design")
        terms, directions = directed_terms(graph, root, weights, required, forbidden)
        pairs = {(u, v) for u, v in directions.arcs(graph).tolist()}
        arcs = Arcs(pairs, None if root is None else directions.root) if graph.n > 1 else None
    else:
        terms = terms_of(graph, weights, required, forbidden)
    free = vertex_numbers(graph, [end for end in (source, target) if end is not None])
    if cycle:
        if any(each is not None for each in (weights, source, target, terms.fixings, *given)):
            raise OptionError("a cycle has no ends, weights, costs or fixed links")
        graph, free = with_twin(graph)
    ends = np.sort(ends_of(graph), axis=1)
    fixings = np.frombuffer(terms.fixings or bytes(graph.m), np.uint8)
    chosen = ends, ends[fixings == Fixing.REQUIRED], ends[fixings == Fixing.FORBIDDEN]
    edges, musts, must_nots = ({(u, v) for u, v in some.tolist()} for some in chosen)

    def confirmed(weights: list[int], more: Rates | Arcs | None = None) -> tuple[int, int]:
        with open(path, "rb") as file:
            return confirm(Question(weights, edges, musts, must_nots), file, more)

    if all(each is None for each in given):
        numbers = _listed(terms.weights) if terms.weights else [1] * graph.n
        for v in free:
            numbers[v] = 0
        return Claim(*confirmed(numbers, arcs))
    if any(each is not None for each in (weights, source, target)):
        raise OptionError("weights, source and target cannot go with the costs of a design")
    costs = costs_of(graph, terms, *given)
    if costs.only_leaves:
        cost, bound = (costs.all_leaves - value for value in confirmed(_listed(costs.leaf)))
    else:
        tariffs = dict(enumerate(map(Tariff._make, costs.tariffs().tolist())))
        by_edge = {(u, v): c for (u, v), c in zip(ends.tolist(), _listed(costs.edge), strict=True)}
        cost, bound = confirmed([1] * graph.n, Rates(tariffs, by_edge, musts))
    return Claim(costs.amount(cost), costs.amount(max(bound, 0)), costs.amount(cost))


def _listed(numbers: bytes) -> list[int]:
    return memoryview(numbers).cast("q").tolist()

"""`check`. This hands the caller's question to the checker, in numbers."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mist._check.proof import Question, confirm
from mist._network.checks import disconnection
from mist._network.constraints import terms_of
from mist._network.graph import ends_of
from mist._network.naming import vertex_numbers
from mist._proof.file import as_path
from mist._questions.source import as_graph
from mist._reduce.model import Fixing


@dataclass(frozen=True)
class Claim:
    """What a proof confirms: its tree has ``value``, and no tree has more than ``bound``."""

    __module__ = "mist"

    value: int
    bound: int

    @property
    def optimal(self) -> bool:
        return self.value == self.bound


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
) -> Claim:
    """Confirm a file that ``proof=`` wrote, with a short checker that does not use the solver.

    Parameters
    ----------
    graph, weights, required, forbidden
        As they were given to `solve`. The proof is never asked for them.
    proof
        The path of the proof, which may be gzipped.
    forest
        The claim on a disconnected graph is about spanning forests. False refuses such a graph.
    source, target
        As they were given to `hamiltonian_path`. They weigh 0, so that with n > 2 vertices there
        is such a path if ``value == n - 2``, and none if ``bound < n - 2``.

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
    graph = as_graph(graph)
    if not forest and (error := disconnection(graph)):
        raise error
    terms = terms_of(graph, weights, required, forbidden)
    costs = np.frombuffer(terms.weights, np.int64).tolist() if terms.weights else [1] * graph.n
    for v in vertex_numbers(graph, [end for end in (source, target) if end is not None]):
        costs[v] = 0
    ends = np.sort(ends_of(graph), axis=1)
    fixings = np.frombuffer(terms.fixings or bytes(graph.m), np.uint8)
    edges = ends, ends[fixings == Fixing.REQUIRED], ends[fixings == Fixing.FORBIDDEN]
    question = Question(costs, *({(u, v) for u, v in some.tolist()} for some in edges))
    with open(path, "rb") as file:
        return Claim(*confirm(question, file))

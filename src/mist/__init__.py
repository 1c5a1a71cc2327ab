"""Optimal spanning trees, Steiner trees and tours, with proofs.

>>> import mist
>>> mist.solve([(0, 1), (1, 2), (2, 0), (2, 3)])
<mist.Result: value 2, optimal, 2 leaves of 4 vertices>

The names in ``__all__``, ``native.pxd`` and ``mist.h`` are the whole public interface.
"""

from mist._errors import (
    DisconnectedError,
    FormatError,
    GraphError,
    InfeasibleError,
    InvalidProofError,
    InvalidTreeError,
    LimitError,
    MistError,
)

__version__ = "0.2.0"
__all__ = [
    "Claim",
    "Decision",
    "Design",
    "DisconnectedError",
    "FormatError",
    "Graph",
    "GraphError",
    "InfeasibleError",
    "InvalidProofError",
    "InvalidTreeError",
    "LimitError",
    "Link",
    "MistError",
    "Model",
    "Progress",
    "Result",
    "Tour",
    "alternatives",
    "check",
    "decide",
    "design",
    "from_distances",
    "from_points",
    "get_include",
    "hamiltonian_cycle",
    "hamiltonian_path",
    "plot",
    "read",
    "read_all",
    "solve",
    "solve_many",
    "tour",
    "verify",
]

# These load on first use: `mist filter` gets through a small stream before numpy would be up.
_HOMES = {
    "Claim": "_api.check",
    "Decision": "_api.result",
    "Design": "_api.design_result",
    "Graph": "_network.graph",
    "Link": "_network.graph",
    "Model": "_api.model",
    "Progress": "_api.result",
    "Result": "_api.result",
    "Tour": "_api.tour_result",
    "alternatives": "_api.alternatives",
    "check": "_api.check",
    "decide": "_api.decide",
    "design": "_api.design",
    "from_distances": "_api.complete_graphs",
    "from_points": "_api.complete_graphs",
    "get_include": "_api.include",
    "hamiltonian_cycle": "_api.paths",
    "hamiltonian_path": "_api.paths",
    "plot": "_plot.drawing",
    "read": "_io.reading",
    "read_all": "_io.reading",
    "solve": "_api.solve",
    "solve_many": "_api.many",
    "tour": "_api.tour",
    "verify": "_api.verify",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mist._api.alternatives import alternatives
    from mist._api.check import Claim, check
    from mist._api.complete_graphs import from_distances, from_points
    from mist._api.decide import decide
    from mist._api.design import design
    from mist._api.design_result import Design
    from mist._api.include import get_include
    from mist._api.many import solve_many
    from mist._api.model import Model
    from mist._api.paths import hamiltonian_cycle, hamiltonian_path
    from mist._api.result import Decision, Progress, Result
    from mist._api.solve import solve
    from mist._api.tour import tour
    from mist._api.tour_result import Tour
    from mist._api.verify import verify
    from mist._io.reading import read, read_all
    from mist._network.graph import Graph, Link
    from mist._plot.drawing import plot
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'mist' has no attribute {name!r}")
        value = globals()[name] = getattr(__import__(f"mist.{_HOMES[name]}", fromlist=[name]), name)
        return value

    def __dir__() -> list[str]:
        return sorted([*__all__, "__version__"])


del TYPE_CHECKING

"""Every error that mist raises on purpose."""


class MistError(Exception):
    """The base of all of mist's errors."""

    __module__ = "mist"


class GraphError(MistError, ValueError):
    """The graph, or a weight or an edge named with it, cannot be used."""

    __module__ = "mist"


class DisconnectedError(GraphError):
    """The graph has no spanning tree. ``forest=True`` solves each component."""

    __module__ = "mist"


class FormatError(MistError, ValueError):
    """A file is malformed, ambiguous or past a limit."""

    __module__ = "mist"


class InfeasibleError(MistError, ValueError):
    """No spanning tree keeps to the required and forbidden edges, or to the degree limits."""

    __module__ = "mist"


class InvalidTreeError(MistError, ValueError):
    """The edges are no spanning tree of the graph."""

    __module__ = "mist"


class InvalidProofError(MistError, ValueError):
    """The proof does not hold for this graph. The message names the step."""

    __module__ = "mist"


class LimitError(MistError):
    """The named engine cannot take this graph: its size, degree, weights or memory."""

    __module__ = "mist"


class OptionError(MistError, ValueError):
    """An argument is out of range. Callers catch it as one of its bases."""


class MissingExtraError(MistError, ImportError):
    """An optional dependency is not installed. Callers catch it as one of its bases."""

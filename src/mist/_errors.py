"""Every error that mist raises on purpose."""


class MistError(Exception):
    """The base of all of mist's errors."""


class GraphError(MistError, ValueError):
    """The graph, or a weight or an edge named with it, cannot be used."""


class DisconnectedError(GraphError):
    """No tree reaches all vertices, or all terminals. ``forest=True`` spans each component."""


class FormatError(MistError, ValueError):
    """A file is malformed, ambiguous or past a limit."""


class InfeasibleError(MistError, ValueError):
    """No tree or tour keeps to the required and forbidden edges, or to the degree limits."""


class InvalidTreeError(MistError, ValueError):
    """The edges are not the tree, forest or tour of the graph that was asked for."""


class InvalidProofError(MistError, ValueError):
    """The proof does not hold for this graph. The message names the step."""


class LimitError(MistError):
    """The named engine cannot take this graph, or the call needs too many pairs of points."""


# The errors above are public, so tracebacks and pickles name them as members of `mist`.
for _error in (MistError, *MistError.__subclasses__(), DisconnectedError):
    _error.__module__ = "mist"


class OptionError(MistError, ValueError):
    """An argument is out of range. Callers catch it as one of its bases."""


class MissingExtraError(MistError, ImportError):
    """An optional dependency is not installed. Callers catch it as one of its bases."""

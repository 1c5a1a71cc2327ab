"""Results from the journal of `--resume`, and the keys under which new ones go there."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from mist._cli.tasks import Options
from mist._errors import MistError
from mist._io.companions.vocabulary import Vocabulary
from mist._io.companions.weights import table_of
from mist._io.formats import node_link
from mist._io.journal import Journal, digest
from mist._network import links
from mist._network.constraints import start_array, terms_of
from mist._network.graph import Graph
from mist._questions.result import Result
from mist._reduce.model import Fixing


class Entry:
    """One graph's place in the journal. `request` has the arguments of its solve."""

    def __init__(self, graph: Graph, options: Options, request: dict[str, Any]) -> None:
        self.graph, self.options = graph, options
        self.terms = terms_of(graph, *map(request.get, ("weights", "required", "forbidden")))
        settings = dict(options.common)
        for name, array in (("weights", self.terms.weights), ("fixings", self.terms.fixings)):
            if array is not None:
                settings[name] = hashlib.sha256(array).hexdigest()
        self.key = digest(graph, settings)

    def find(self, journal: Journal) -> Result | None:
        for key in self._keys() if journal.places else ():
            if (row := journal.find(key)) and (result := self._restored(row)):
                return result
        return None

    def _keys(self) -> Iterator[str]:
        """Older rows go by the text of the files beside the graph, and some lack its links' ids."""
        yield self.key
        given = {name: each for name, each in self.options.fixed.items() if each}
        given |= {"weights": [self.options.weights]} if self.options.weights else {}
        texts = {name: each[0] for name, each in given.items() if len(each) == 1}
        strings = {name: text.string for name, text in texts.items() if not isinstance(text, str)}
        if len(strings) == len(given) and self._files_mean_what_they_did():
            if strings:
                yield digest(self.graph, self.options.common | strings)
            if self.graph._details.edge_ids is not None:
                yield digest(self.graph, self.options.common | strings, with_ids=False)

    def _files_mean_what_they_did(self) -> bool:
        """A header's order was ignored, and to forbid a link was to forbid those beside it too."""
        text = self.options.weights
        is_table = text and not node_link.matches(text.head)
        if text and is_table and table_of(Vocabulary(self.graph, text)).is_reordered:
            return False
        if self.terms.links is None:
            return True
        banned = links.edges_of_links(self.graph)[
            np.frombuffer(self.terms.links, np.uint8) == links.FORBIDDEN
        ]
        fixings = np.frombuffer(self.terms.fixings or bytes(self.graph.m), np.uint8)
        return bool((fixings[banned[banned >= 0]] == Fixing.FORBIDDEN).all())

    def _restored(self, row: dict[str, Any]) -> Result | None:
        """None unless the row's tree keeps to the terms and has the row's value."""
        graph, (weights, fixings, asked) = self.graph, self.terms
        try:
            edges = [
                [tuple(v) if isinstance(v, list) else v for v in edge] for edge in row["edges"]
            ]
            result = Result(
                graph, start_array(graph, edges), row["value"], row["bound"], 0, b"", asked
            )
            result.stats = {"seconds": row["seconds"]}
        except (MistError, LookupError, TypeError):
            return None
        kinds, is_internal = (
            np.frombuffer(fixings or bytes(graph.m), np.uint8),
            result._degrees >= 2,
        )
        value = (np.frombuffer(weights, np.int64)[is_internal] if weights else is_internal).sum()
        is_broken = kinds == np.where(result._flags, Fixing.FORBIDDEN, Fixing.REQUIRED)
        return result if value == result.value and not is_broken.any() else None

"""A list of links in a format other than a table."""

from __future__ import annotations

from typing import Any

import numpy as np

from mist._errors import FormatError, InvalidTreeError
from mist._io import reading
from mist._io.companions.vocabulary import Vocabulary
from mist._io.formats import epanet, geojson, node_link
from mist._network.graph import Graph, components
from mist._network.lines import Line, lines_in
from mist._network.links import edges_of_links
from mist._network.places import points_of
from mist._network.records import field_names


def links_in(words: Vocabulary, format: str, is_tree: bool) -> list[Any]:
    """Pairs, with their ids where there are any."""
    text = words.text
    if format == "geojson":
        return _drawn_links(words)
    listed = next(reading.FORMATS[format].read(text), None)
    if listed is None:
        raise text.error(1, "the file holds no graph")
    listed._details = listed._details._replace(format=format)
    edges = edges_of_links(listed)
    rows = np.flatnonzero(edges >= 0)
    if is_tree and format == "epanet":
        rows = _rows_in_use(listed, epanet.marked_unused(text))
    if is_tree and format in ("json", "graphml"):
        firsts = np.unique(edges, return_index=True)[1]
        for row in np.flatnonzero((edges < 0) | ~np.isin(range(len(edges)), firsts)):
            raise InvalidTreeError(f"edge {row} is a loop, or is listed twice")
    elif is_tree:  # links in parallel, and an edge's two directions, are one edge
        rows = rows[np.sort(np.unique(edges[rows], return_index=True)[1])]
    links = [listed.links[row] for row in rows.tolist()]
    ids = [link.id for link in links]
    if format == "json" and ids == [None] * len(ids):
        ids = _edge_ids(words) or ids
    elif (
        format == "json"
        and (beside := _edge_ids(words))
        and list(map(str, beside)) != list(map(str, ids))
    ):
        raise InvalidTreeError('its "edge_ids" are not the ids of its "links"')
    # Keys, names and row numbers may be this file's own.
    is_binding = format in ("json", "graphml", "epanet") and "key" not in field_names(
        listed._details.edge_data
    )
    if not (is_binding or any(each in words.link for each in ids)) or (
        format == "matpower" and not is_tree
    ):
        ids = [None] * len(ids)
    return [
        words.item(link.source, link.target, each) for link, each in zip(links, ids, strict=True)
    ]


def _edge_ids(words: Vocabulary) -> list[Any] | None:
    """What a result's record has beside its `edges`."""
    document = next(node_link.documents(words.text))
    ids = document.get("edge_ids") if isinstance(document, dict) else None
    if not isinstance(ids, list) or not isinstance(document.get("edges"), list):
        return None
    if len(ids) != len(document["edges"]):
        raise InvalidTreeError('it has not as many "edge_ids" as "edges"')
    return [None if each == "" else each for each in ids]


def _rows_in_use(model: Graph, marked: set[str]) -> Any:
    """The open links. A tree's pump or valve may start closed, so one that bears no mark of mist's
    counts too, where it joins what would be apart."""
    links = list(model.links)
    rows = [i for i, link in enumerate(links) if link.data["status"] != "closed"]
    idle = [
        i
        for i, link in enumerate(links)
        if link.data["status"] == "closed" and link.data["kind"] != "pipe" and link.id not in marked
    ]
    ends = np.frombuffer(model._rows, np.int32).reshape(-1, 2)
    joins = components(model.n, ends[rows + idle])[1][len(rows) :]
    return np.array(rows + [i for i, does in zip(idle, joins, strict=True) if does], np.intp)


def _drawn_links(words: Vocabulary) -> list[Any]:
    """By the properties that `mist` writes, or else by id, or else by where the lines end."""
    text, graph = words.text, words.graph
    document = geojson.document_of(text)
    records = [
        each.get("properties") for each in document.get("features") or () if isinstance(each, dict)
    ]
    named = [
        each for each in records if isinstance(each, dict) and {"source", "target"} <= set(each)
    ]
    is_own = all(
        isinstance(each, dict) and ("role" in each or "source" in each) for each in records
    )
    if is_own and records and all(words.is_vertex(str(each["source"])) for each in named):
        return [words.item(each["source"], each["target"], each.get("id")) for each in named]
    try:
        lines = lines_in(document)
    except FormatError as error:
        raise text.error(None, str(error)) from None
    points = points_of(graph)
    places = (
        {} if points is None else dict(zip(map(tuple, points.tolist()), graph._labels, strict=True))
    )

    def item(line: Line) -> Any:
        tips = [tuple(line.course[end][:2]) for end in (0, -1)]
        if line.id is not None and line.id in words.link:
            return words.link(line.id)
        u, v = (places.get(tip, tip) for tip in tips)
        return words.item(u, v, line.id)

    items = {}
    for i, line in enumerate(lines):  # the parts of a line go by one id
        found = item(line)
        items[i if isinstance(found, tuple) else (line.feature, found)] = found
    return list(items.values())

"""Which links the caller means: by pair, id, key, `Link` or KEY=VALUE."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mist._base import gate
from mist._base.warning import warn
from mist._base.wording import some_of
from mist._errors import GraphError, MistError
from mist._network.adapters import in_stable_order
from mist._network.caveats import warn_of_left_out
from mist._network.fixings import ends_of_pairs
from mist._network.graph import Graph, Integers, Label, Link, ends_at, ids_at, to_bytes
from mist._network.headings import folded
from mist._network.links import edges_of_links, marks_closed
from mist._network.naming import Vertices
from mist._network.notation import number_or
from mist._network.records import field, field_names, is_missing
from mist._network.tree import Tree

ANY_LINK = NO_TAIL = -1
MEMBER = re.compile(r"""'([^']*)'|"([^"]*)"|([^,\s][^,]*)""")


class Selection(NamedTuple):
    """An entry for each pair and each link that was named, in their order."""

    edges: Integers  # -1 for a link that is no edge
    links: Integers  # ANY_LINK for a pair
    tails: Integers  # the vertex that was named first, or NO_TAIL


def select(graph: Graph, items: Any, name: str, error: type[MistError]) -> Selection:
    """`name` is the argument that `items` came in."""
    finder = _Finder(graph, name)
    finder.tries_ids &= not _is_graph(items)
    items = listed_links(items)
    if not isinstance(items, Iterable):
        raise error(f"{name} must be links or pairs of vertices, not {reprlib.repr(items)}")
    try:
        return finder.select(items)
    except GraphError as cause:
        raise error(f"{name}: {cause}") from None


def _is_graph(items: Any) -> bool:
    return isinstance(items, Tree | Graph) or (hasattr(items, "adj") and hasattr(items, "edges"))


def listed_links(items: Any) -> Any:
    """The items that an argument stands for. One that is no collection of links stays as it is."""
    if _is_graph(items):
        return items.edges if isinstance(items, Tree | Graph) else items.edges()
    if isinstance(items, np.ndarray):
        return items.tolist()
    return [items] if isinstance(items, str | Link) else items


def edges_of_pairs(graph: Graph, items: Any) -> bytes | None:
    """A short cut for `select`: the int32 edges, where all items are plainly edges."""
    if (ends := ends_of_pairs(graph._labels, items)) is None or not ends:
        return ends
    edges = gate.locate(graph._pairs, ends)
    return None if -1 in memoryview(edges).cast("i") or has_tuple_ids(graph) else edges


def links_named(graph: Graph, items: Iterable[Any], name: str) -> list[list[int]]:
    """For each item, all links that it can mean."""
    finder, found = _Finder(graph, name), []
    finder.is_tree = False
    try:
        for i, item in enumerate(items):
            is_pair = isinstance(item, tuple | frozenset) and len(item) == 2
            rows = finder.between(*item) if is_pair else []
            if not is_pair or ((finder.tries_ids or not rows) and finder.means_id(item)):
                rows = finder.rows_of(item, i)
            elif not rows:
                raise GraphError(f"{item!r} is not an edge of the graph")
            found.append(rows)
    except GraphError as cause:
        raise GraphError(f"{name}: {cause}") from None
    return found


def names_links(items: Any) -> bool:
    """Is any of the items more than a pair of vertices?"""
    if isinstance(items, str | Link):
        return True
    if not isinstance(items, Collection) or hasattr(items, "adj"):
        return False
    return any(isinstance(i, str) or not isinstance(i, Collection) or len(i) != 2 for i in items)


def has_tuple_ids(graph: Graph) -> bool:
    """Is any link's id a tuple? The ids of a file never are."""
    details = graph._details
    ids = details.edge_keys if details.edge_ids is None else details.edge_ids
    return ids is not None and not details.format and tuple in set(map(type, ids))


class _Finder:
    def __init__(self, graph: Graph, name: str) -> None:
        self.graph, self.rows = graph, range(len(graph._rows) // 8)
        self.name, self.is_tree = name, name not in ("required", "forbidden", "one_way")
        self.tries_ids = has_tuple_ids(graph)  # may two items be an id, and no pair?

    @cached_property
    def vertices(self) -> Vertices:
        return Vertices(self.graph)

    @cached_property
    def edges(self) -> Integers:
        return edges_of_links(self.graph)

    @cached_property
    def ids(self) -> list[Any]:
        return ids_at(self.graph, self.rows)

    @cached_property
    def by_id(self) -> dict[Any, list[int]]:
        rows: dict[Any, list[int]] = {}
        for row, link_id in enumerate(self.ids):
            if link_id is not None:
                rows.setdefault(link_id, []).append(row)
        return rows

    @cached_property
    def by_ends(self) -> dict[frozenset[Label], list[int]]:
        rows: dict[frozenset[Label], list[int]] = {}
        for row, ends in enumerate(ends_at(self.graph, self.rows)):
            rows.setdefault(frozenset(ends), []).append(row)
        return rows

    def select(self, items: Iterable[Any]) -> Selection:
        """Try the items as they are first. If that fails, they may be ids, or one tuple id."""
        listed = list(in_stable_order(items))
        try:
            return self.selection(listed)
        except GraphError:
            if isinstance(items, tuple) and self.with_id(items):
                listed = [items]
            elif self.tries_ids or not self.by_id:
                raise
        self.tries_ids = True
        return self.selection(listed)

    def with_id(self, name: Any) -> list[int]:
        return next((self.by_id[each] for each in self.as_ids(name) if each in self.by_id), [])

    def means_id(self, item: Any) -> bool:
        """Two vertices that a link joins are always that pair."""
        if not (rows := self.with_id(item)):
            return False
        if not (between := self.between(*item)):
            return True
        if set(rows).isdisjoint(between):
            other = (*ends_at(self.graph, rows[:1])[0], item)
            warn(
                f"{self.name}: {item!r} is taken as a pair of vertices, but is also the id of "
                f"another link; name that one as {other!r}"
            )
        return False

    def selection(self, items: Iterable[Any]) -> Selection:
        ends: list[Label] = []
        rows: list[int] = []
        firsts: dict[int, Label] = {}  # by place
        for i, item in enumerate(items):
            if isinstance(item, np.ndarray):
                item = item.tolist()
            if isinstance(item, Iterable) and not isinstance(item, tuple | str | bytes | Mapping):
                item = tuple(in_stable_order(item))
            is_pair = isinstance(item, tuple) and len(item) == 2
            if is_pair and not (self.tries_ids and self.means_id(item)):
                ends += item
                rows.append(ANY_LINK)
            else:
                found = self.rows_of(item, i)
                if self.is_keyed(item):
                    firsts |= dict.fromkeys(range(len(rows), len(rows) + len(found)), item[0])
                rows += found
        links = np.array(rows, np.intp)
        edges = np.empty(len(rows), np.intp)
        tails = np.full(len(rows), NO_TAIL)
        if ends:
            numbers = self.vertices.numbers_of(ends)
            edges[links == ANY_LINK] = self.edges_between(ends, to_bytes(numbers))
            tails[links == ANY_LINK] = numbers[::2]
        for place, label in firsts.items():
            tails[place] = NO_TAIL if (v := self.vertices.find(label)) is None else v
        if len(ends) < 2 * len(rows):
            edges[links != ANY_LINK] = self.edges[links[links != ANY_LINK]]
        return Selection(edges, links, tails)

    def edges_between(self, ends: list[Label], pairs: bytes) -> Integers:
        found = np.frombuffer(gate.locate(self.graph._pairs, pairs), np.int32)
        for i in np.flatnonzero(found < 0):
            pair = ends[2 * i], ends[2 * i + 1]
            may_be_idle = self.name in ("forbidden", "one_way")  # a loop, or out of service
            if not (may_be_idle and self.between(*pair)):
                raise GraphError(f"{pair!r} is not an edge of the graph")
        return found

    def rows_of(self, item: Any, place: int) -> list[int]:
        if isinstance(item, Link):
            return self.like(item)
        if self.is_keyed(item):
            return self.keyed(*item)
        rows = self.with_id(item)
        if not rows and (item is None or isinstance(item, tuple | Mapping)):
            raise GraphError(
                f"row {place} is {reprlib.repr(item)}, not a pair of vertices or a link"
            )
        if rows:
            if len(set(self.edges[rows].tolist())) > 1 and not self.graph._details.in_parts:
                raise GraphError(
                    f"{item!r} is the id of {len(rows):,} links; name one with its two ends too"
                )
            return self.once(rows)
        if isinstance(item, str) and "=" in item:
            key, _, value = item.partition("=")
            return self.matching(key.strip(), value.strip())
        if not self.by_id:
            raise GraphError(f"{item!r} is not a pair of vertices, and the links have no ids")
        raise GraphError(f"{item!r} is not the id of a link")

    def is_keyed(self, item: Any) -> bool:
        """Is it two ends and an id? Three items may also be one id."""
        if not (isinstance(item, tuple) and len(item) == 3 and self.by_id):
            return False
        return not self.with_id(item) or bool(self.between_with_id(*item))

    def as_ids(self, name: Any) -> list[Any]:
        """What `name` may be among the ids. A file has a tuple as text, and JSON as a list."""
        if not isinstance(name, tuple | list):
            if self.graph._details.format:
                return [str(name)]
            return [name] if isinstance(name, Hashable) else []
        if self.graph._details.format:
            return _as_text(name)
        try:
            hash(name := _nested(name, tuple))
        except TypeError:
            return []
        return [name]

    def once(self, rows: list[int]) -> list[int]:
        """In a tree, one id that parallel links share stands for one of them."""
        return list({self.edges[row]: row for row in rows}.values()) if self.is_tree else rows

    def between(self, u: Label, v: Label) -> list[int]:
        numbers = self.vertices.find(u), self.vertices.find(v)
        ends = (
            name if number is None else self.graph._labels[number]
            for name, number in zip((u, v), numbers, strict=True)
        )
        return self.by_ends.get(frozenset(ends), [])

    def between_with_id(self, u: Label, v: Label, key: Any) -> list[int]:
        """A link that was read from a written tree has its id as text."""
        between, wanted = self.between(u, v), self.as_ids(key)
        if rows := [row for row in between if self.ids[row] in wanted]:
            return rows
        tuples = (row for row in between if isinstance(self.ids[row], tuple))
        return [row for row in tuples if key in _as_text(self.ids[row])]

    def keyed(self, u: Label, v: Label, key: Any) -> list[int]:
        between = self.between(u, v)
        if not between:
            self.vertices.numbers_of([u, v])
            raise GraphError(f"{(u, v)!r} is not an edge of the graph")
        if rows := self.between_with_id(u, v, key):
            details = self.graph._details
            if details.edge_keys is not None and not details.two_way:  # each direction has its keys
                tails, tail = memoryview(self.graph._rows).cast("i")[::2], self.vertices.find(u)
                rows = [row for row in rows if tails[row] == tail] or rows
            return self.once(rows)
        ids = [self.ids[row] for row in between if self.ids[row] is not None]
        there = f"; there is {some_of(ids, len(ids))}" if ids else ""
        raise GraphError(f"no link between {u!r} and {v!r} has the id {key!r}{there}")

    def like(self, link: Link) -> list[int]:
        """A link may come from another reading of the file, or from another version of it."""
        row = link._row
        fits = 0 <= row < len(self.ids) and self.ids[row] == link.id
        if fits and ends_at(self.graph, [row]) == [(link.source, link.target)]:
            return [row]
        if link.id is not None:
            return self.keyed(link.source, link.target, link.id)
        rows = self.between(link.source, link.target)
        if len(rows) != 1:
            fault = "could be any of several parallel links" if rows else "is not in the graph"
            raise GraphError(f"{link!r} {fault}")
        return rows

    def column(self, key: str) -> Sequence[Any]:
        details = self.graph._details
        names = field_names(details.edge_data)
        for spell in (str, folded):
            for name in names:
                if spell(name) == spell(key):
                    return field(details.edge_data, name)
        if self.by_id and folded(key) in ("id", folded(details.id_name)):
            return self.ids
        there = f"they have {some_of(names, len(names), 30)}" if names else "they have no data"
        raise GraphError(f"no link has {key!r}; {there}")

    def matching(self, key: str, value: str) -> list[int]:
        rows = rows_with(column := self.column(key), value)
        # A mistyped value must not pass for a constraint, but a network may have nothing closed.
        if not rows and not (self.name == "forbidden" and marks_closed(key, value)):
            raise GraphError(f"no link has {no_match(column, key, value)}")
        if self.name == "required":
            warn_of_left_out(self.graph, [i for i in rows if self.edges[i] < 0], self.name)
        return [i for i in rows if self.edges[i] >= 0]


def rows_with(cells: Sequence[Any], value: str) -> list[int]:
    """The cells that hold this value, as text in any letter case, or else as a number.

    A list holds each of its members, as where OSMnx has merged ways. A file has it as text.
    """
    column = _words(cells)
    members = {word: [word, *_members(word)] for word in set(column)}
    wanted = {w for w in members if value.casefold() in map(str.casefold, members[w])}
    if not wanted:  # EPANET's diameter 100 is the number 100.0
        number = number_or(value, np.nan, decimal_comma=False)
        wanted = {
            word
            for word, own in members.items()
            if any(number_or(each, None, decimal_comma=False) == number for each in own)
        }
    return [i for i, word in enumerate(column) if word in wanted]


def _members(word: str) -> list[str]:
    is_list = word.startswith("[") and word.endswith("]")
    return list(map("".join, MEMBER.findall(word[1:-1]))) if is_list else []


def no_match(cells: Sequence[Any], key: str, value: str) -> str:
    words = list(dict.fromkeys(_words(cells)))
    return f"{key}={value}; the values are {some_of(words, len(words))}"


def _words(cells: Sequence[Any]) -> list[str]:
    plain = (cell.tolist() if isinstance(cell, np.ndarray) else cell for cell in cells)
    return ["" if is_missing(cell) else str(cell) for cell in plain]


def _as_text(value: Any) -> list[str]:
    return [str(_nested(value, tuple)), str(_nested(value, list))]


def _nested(value: Any, kind: type[Any]) -> Any:
    """With `kind` for each tuple and list in it."""
    if isinstance(value, tuple | list):
        return kind(_nested(each, kind) for each in value)
    return value.item() if isinstance(value, np.generic) else value

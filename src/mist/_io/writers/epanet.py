"""An EPANET model with the unused links closed, and all else byte for byte.

New entries of [STATUS] go last, where they override all others. Whatever would reopen an unused
link becomes a comment. The tree's pumps and valves are left alone, since `Open` would reset a
pump's speed and disable a valve's setting.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from mist._base.wording import counted, some_of
from mist._errors import OptionError
from mist._io.formats.epanet import (
    LINKS,
    NODES,
    UNUSED,
    WORD,
    Statement,
    pipe_status_word,
    statements,
    statuses,
)
from mist._io.writers.copies import Copy, copy_of
from mist._io.writers.listing import Listing, Written
from mist._io.writers.water_supply import is_one_way, supply_notes
from mist._network.graph import Graph, ids_at
from mist._network.records import field

LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
COMMENT = ";mist: "


class _Model:
    def __init__(self, copy: Copy) -> None:
        self.copy, self.lines = copy, LINE.findall(copy.text)
        ending = re.search(r"\r*\n|\r", copy.text)
        self.ending = ending[0] if ending else "\n"
        # Files that were joined have a byte-order mark in the middle.
        self.statements = list(statements(line.replace("\xef\xbb\xbf", "") for line in self.lines))
        self.links = {each.words[0]: each for each in self.within(*LINKS)}

    def within(self, *sections: str) -> list[Statement]:
        return [each for each in self.statements if each.section in sections and each.words]

    def word_span(self, statement: Statement, i: int) -> tuple[int, int]:
        return list(WORD.finditer(self.lines[statement.line - 1].partition(";")[0]))[i].span()

    def edited(self, statement: Statement, first: int, last: int, words: str) -> str:
        """The line, with `words` in place of those from `first` to `last`."""
        line: str = self.lines[statement.line - 1]
        start, end = self.word_span(statement, first)[0], self.word_span(statement, last)[1]
        return line[:start] + words + line[end:]

    def comment_out(self, statement: Statement, instead: str = "") -> None:
        line = self.lines[statement.line - 1]
        if instead and not line.endswith(("\r", "\n")):
            line += self.ending
        self.lines[statement.line - 1] = COMMENT + line + instead

    def status_entry(self, name: str, status: str, comment: str) -> str:
        """After a quoted id with blanks, EPANET reads as far into the comment as the id is long,
        and takes a word there for the end of a range of links. So it finds only blanks."""
        link = self.links[name]
        spelling = self.lines[link.line - 1][slice(*self.word_span(link, 0))]
        blanks = ";" + " " * max(20, len(spelling.encode())) if spelling[0] == '"' else ""
        return f" {spelling} {status} {blanks}{comment}"

    def closed_by_controls(self) -> set[str]:
        """Also by the actions of rules."""
        orders = [(each.words[1:2], each.words[2:3]) for each in self.within("CONTROLS")]
        for rule in self.rules():
            actions = _actions(rule, "THEN") + _actions(rule, "ELSE")
            orders += [(action.words[2:3], action.words[-1:]) for action in actions]
        return {name[0] for name, order in orders if name and "".join(order).upper() == "CLOSED"}

    def take_back_marks(self) -> list[Statement]:
        """The input may be a copy itself. Returns the other entries of [STATUS]."""
        entries = []
        for entry in self.within("STATUS"):
            if UNUSED in self.lines[entry.line - 1]:
                self.lines[entry.line - 1] = ""
            else:
                entries.append(entry)
        return entries

    def drop_check_valve(self, name: str) -> None:
        """[STATUS] may not name a pipe that has one."""
        pipe = self.links[name]
        i = pipe_status_word(pipe.words) or 0
        self.lines[pipe.line - 1] = self.edited(pipe, i, i, "Closed")

    def drop_pattern(self, name: str) -> bool:
        pump = self.links[name]
        for i in range(3, len(pump.words) - 1, 2):
            if pump.section == "PUMPS" and pump.words[i].upper().startswith("PATT"):
                self.comment_out(pump, self.edited(pump, i, i + 1, ""))
                return True
        return False

    def drop_controls(self, unused: set[str]) -> int:
        controls = [c for c in self.within("CONTROLS") if unused.intersection(c.words[1:2])]
        for control in controls:
            self.comment_out(control)
        return len(controls)

    def rules(self) -> Iterator[list[Statement]]:
        clauses = self.within("RULES")
        starts = [i for i, each in enumerate(clauses) if each.words[0].upper() == "RULE"]
        return (clauses[start:end] for start, end in itertools.pairwise([*starts, len(clauses)]))

    def drop_actions(self, rule: list[Statement], unused: set[str]) -> bool:
        """A rule's actions on other links stay."""
        then, otherwise = _actions(rule, "THEN"), _actions(rule, "ELSE")
        dropped = [action for action in then + otherwise if unused.intersection(action.words[2:3])]
        if dropped and len(dropped) == len(then + otherwise):
            for clause in rule:
                self.comment_out(clause)
            return True
        for actions, keyword in ((then, "THEN"), (otherwise, "ELSE")):
            kept = [action for action in actions if action not in dropped]
            if kept and kept[0] is not actions[0]:
                self.comment_out(kept[0], self.edited(kept[0], 0, 0, keyword))
            for action in (action for action in actions if action in dropped):
                # ELSE needs a THEN, and to close what is closed does no harm.
                is_needed = keyword == "THEN" and not kept and action is actions[0]
                idle = self.edited(action, min(3, len(action.words) - 1), -1, "STATUS IS CLOSED")
                self.comment_out(action, idle if is_needed else "")
        return bool(dropped)

    def with_status(self, entries: list[str]) -> bytes:
        last = self.statements[-1]
        end = last.line - 1 if last.section == "END" else len(self.lines)
        before = "".join(self.lines[:end])
        if entries and not before.endswith(("\r", "\n")):
            before += self.ending
        added = "".join(line + self.ending for line in ("[STATUS]", *entries)) if entries else ""
        return self.copy.with_text(before + added + "".join(self.lines[end:]))


def _actions(rule: list[Statement], keyword: str) -> list[Statement]:
    clauses = list(itertools.dropwhile(lambda clause: clause.words[0].upper() != keyword, rule))
    more = itertools.takewhile(lambda clause: clause.words[0].upper() == "AND", clauses[1:])
    return [*clauses[:1], *more]


def check(graph: Graph) -> _Model:
    model = _Model(copy_of(graph, "epanet", "an EPANET model"))
    if len(model.links) != len(graph.links):
        raise OptionError("the model holds bytes that mist cannot edit around; save it as UTF-8")
    return model


def one_way_flags(graph: Graph) -> bytes:
    """For each link, whether it is a pump, a check valve, a PRV or a PSV."""
    links = zip(check(graph).links.values(), field(graph._details.edge_data, "status"), strict=True)
    return bytes(status == "cv" or is_one_way(link) for link, status in links)


def write(listing: Listing) -> Written:
    model, graph = check(listing.graph), listing.graph
    names = list(model.links)
    ids = dict(zip(names, ids_at(graph, range(len(names))), strict=True))
    unused = [names[row] for row in listing.tree._unused_rows.tolist()]
    kept = [names[row] for row in sorted(listing.tree._kept_rows.tolist())]
    status = statuses(model.links, model.take_back_marks())
    opened = [n for n in kept if status[n] == "closed" and model.links[n].section == "PIPES"]
    entries = [model.status_entry(name, "Closed", UNUSED) for name in unused]
    entries += [model.status_entry(name, "Open", f"{COMMENT}in the tree") for name in opened]
    checked = [name for name in unused if status[name] == "cv"]
    for name in checked:
        model.drop_check_valve(name)
    patterned = [name for name in unused if model.drop_pattern(name)]
    closed = set(unused)
    controls = model.drop_controls(closed)
    rules = sum(model.drop_actions(rule, closed) for rule in model.rules())
    changes = (
        ("opened {} that the tree uses", "closed pipe", opened),
        ("took the check valve out of {}", "unused pipe", checked),
        ("commented out the pattern of {}", "unused pump", patterned),
    )
    notes = [
        f"{deed.format(counted(len(links), noun))}: {some_of(map(ids.get, links), len(links))}"
        for deed, noun, links in changes
        if links
    ]
    if controls:
        notes.append(f"commented out {counted(controls, 'control')} of unused links")
    if rules:
        notes.append(f"commented out the actions on unused links in {counted(rules, 'rule')}")
    nodes = model.within(*NODES)
    labels = dict(zip((node.words[0] for node in nodes), map(str, graph._labels), strict=False))
    switched = {n for n in kept if status[n] == "closed"}.difference(opened)
    switched |= model.closed_by_controls()
    omitted = {nodes[v].words[0] for v in listing.tree._omitted.nonzero()[0].tolist()}
    notes += supply_notes(nodes, model.links, status, kept, switched, (labels | ids).get, omitted)
    return Written(model.with_status(entries), notes)

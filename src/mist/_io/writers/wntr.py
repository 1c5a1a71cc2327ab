"""The changes that make a WNTR model the tree. They are those of a written EPANET copy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from mist._base.wording import counted, some_of
from mist._io.formats.epanet import Statement
from mist._io.writers.changes import Change, Changes
from mist._io.writers.water_supply import supply_notes
from mist._network.graph import ids_at, labels_at
from mist._network.tree import Tree
from mist._network.wntr import CLOSED, OPEN, ends_of, link_data, starts_closed


def changes(tree: Tree, model: Any) -> Changes:
    names = set(map(str, ids_at(tree._graph, tree._kept_rows.tolist())))
    kept = [link for name, link in model.links() if name in names]
    unused = [link for name, link in model.links() if name not in names]
    opened = [link for link in kept if link.link_type == "Pipe" and starts_closed(link)]
    # EPANET cannot close a pipe that has a check valve, and a pattern would start a pump again.
    checked = [link for link in unused if link.link_type == "Pipe" and link.check_valve]
    patterned = [link for link in unused if link.link_type == "Pump" and link.speed_pattern_name]
    steps = [_set(link, "initial_status", CLOSED) for link in unused]
    steps += [_set(link, "initial_status", OPEN) for link in opened]
    steps += [_set(link, "check_valve", False) for link in checked]
    steps += [_set(link.speed_timeseries, "pattern_name", None) for link in patterned]
    controlled, on_controls = _without_actions(model, set(map(id, unused)))
    deeds = (
        ("opened {} that the tree uses", "closed pipe", [link.name for link in opened]),
        ("took the check valve out of {}", "unused pipe", [link.name for link in checked]),
        ("took the pattern off {}", "unused pump", [link.name for link in patterned]),
        ("removed the actions on unused links from {}", "control", controlled),
    )
    notes = [
        f"{deed.format(counted(len(which), noun))}: {some_of(which, len(which))}"
        for deed, noun, which in deeds
        if which
    ]
    omitted = set(map(str, labels_at(tree._graph, tree._omitted.nonzero()[0])))
    return Changes(steps + on_controls, [*notes, *_supply_notes(model, kept, omitted)])


def _set(owner: Any, name: str, value: Any) -> Change:
    return Change(partial(setattr, owner, name), getattr(owner, name), value)


def _without_actions(model: Any, unused: set[int]) -> tuple[list[str], list[Change]]:
    """The controls and rules that act on unused links, and the changes that end this."""

    def others(actions: list[Any]) -> list[Any]:
        return [action for action in actions if id(action.target()[0]) not in unused]

    def set_controls(controls: dict[str, Any]) -> None:
        for name in model.control_name_list:
            model.remove_control(name)
        for name, control in controls.items():
            model.add_control(name, control)

    controls, steps = dict(model.controls()), []
    names = [name for name, each in controls.items() if others(each.actions()) != each.actions()]
    left = {name: each for name, each in controls.items() if name not in names}
    for name in (name for name in names if others(controls[name].actions())):
        rule = left[name] = controls[name]
        then, otherwise = others(rule._then_actions), others(rule._else_actions)
        # ELSE needs a THEN, and to close what is closed does no harm.
        then = then or [type(a)(a.target()[0], "status", CLOSED) for a in rule._then_actions[:1]]
        steps.append(Change(rule.update_then_actions, rule._then_actions, then))
        steps.append(Change(rule.update_else_actions, rule._else_actions, otherwise))
    in_order = {name: each for name, each in controls.items() if name in left}
    return names, [*steps, Change(set_controls, controls, in_order)]


def _supply_notes(model: Any, kept: list[Any], omitted: set[str]) -> Iterator[str]:
    """`supply_notes` takes each node and link as its line in an EPANET file."""

    def statement(kind: str, *words: Any) -> Statement:
        return Statement(0, f"{kind.upper()}S", list(map(str, words)))

    nodes = [
        statement(node.node_type, name, 0, _demand(node) if node.node_type == "Junction" else 0)
        for name, node in model.nodes()
    ]
    links = {
        name: statement(link.link_type, name, *ends_of(link), 0, getattr(link, "valve_type", ""))
        for name, link in model.links()
    }
    status = {name: link_data(link)["status"] for name, link in model.links()}
    switched = {link.name for link in kept if link.link_type != "Pipe" and starts_closed(link)}
    for action in (each for _, control in model.controls() for each in control.actions()):
        target, attribute = action.target()
        if attribute == "status" and int(action._value) == CLOSED:
            switched.add(target.name)
    return supply_notes(nodes, links, status, [link.name for link in kept], switched, str, omitted)


def _demand(junction: Any) -> float:
    return float(sum(each.base_value for each in junction.demand_timeseries_list))

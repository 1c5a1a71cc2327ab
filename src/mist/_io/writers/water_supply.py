"""Where water no longer flows in an EPANET or WNTR model that is made a tree."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator

from mist._base.wording import counted, some_of
from mist._io.formats.epanet import Statement

ONE_WAY_VALVES = ("PRV", "PSV")


def supply_notes(
    nodes: list[Statement],
    links: dict[str, Statement],
    status: dict[str, str],
    kept: list[str],
    switched: Collection[str],
    shown: Callable[[str], object],
    omitted: set[str],
) -> Iterator[str]:
    """Notes on the nodes that water no longer reaches once only the tree is open.

    `switched` links are closed at the start or by a control. A node that the whole model does not
    feed either gets no note.
    """
    one_way = {name for name, link in links.items() if status[name] == "cv" or is_one_way(link)}

    def reached(sources: list[str], names: Iterable[str]) -> set[str]:
        around: dict[str, list[str]] = {}
        for name in names:
            _, u, v = links[name].words[:3]
            around.setdefault(u, []).append(v)
            if name not in one_way:
                around.setdefault(v, []).append(u)
        found, queue = set(sources), list(sources)
        for u in queue:
            queue += (fresh := [v for v in dict.fromkeys(around.get(u, ())) if v not in found])
            found.update(fresh)
        return found

    def listed(names: list[str]) -> str:
        return some_of(map(shown, names), len(names))

    def barring(names: Iterable[str], fed: set[str]) -> list[str]:
        return [name for name in names if len(fed.intersection(links[name].words[1:3])) == 1]

    def against(fed: set[str]) -> str:
        names = barring(kept, fed)
        what = counted(
            len(names), "check valve, pump, PRV or PSV", "check valves, pumps, PRVs or PSVs"
        )
        if not names:
            return "the plan parts the network among its sources"
        return f"the tree runs against {what} ({listed(names)})"

    def junctions(names: set[str]) -> str:
        lost = [each.words[0] for each in nodes if each.words[0] in names]
        return f"{counted(len(lost), 'node')}: {listed(lost)}"

    springs = [each.words[0] for each in nodes if _is_spring(each)]
    sources = springs + [each.words[0] for each in nodes if each.section == "TANKS"]
    fed = reached(sources, kept)
    if omitted:
        yield f"the tree leaves out {junctions(omitted)}; EPANET cannot meet a demand there"
    if dry := reached(sources, links) - fed - omitted:
        remedy = "make the reservoirs and tanks the sources, and leave these links one-way"
        remedy = remedy if barring(kept, fed) else "a source must be a reservoir or a tank"
        yield f"{against(fed)}, so no water reaches {junctions(dry)}; {remedy}"
    refilled = reached(springs, kept)
    if draining := (reached(springs, links) & fed) - refilled - omitted:
        yield f"{against(refilled)}, so only tanks that never refill feed {junctions(draining)}"
    steady = reached(sources, (name for name in kept if name not in switched))
    if unsteady := fed - steady:
        names = barring((name for name in kept if name in switched), steady)
        yield (
            f"the tree depends on {counted(len(names), 'link')} that the model can close "
            f"({listed(names)}), and then no water reaches "
            f"{junctions(unsteady)}"
        )


def is_one_way(link: Statement) -> bool:
    kind = "".join(link.words[4:5]).upper()
    return link.section == "PUMPS" or (link.section == "VALVES" and kind in ONE_WAY_VALVES)


def _is_spring(node: Statement) -> bool:
    """A reservoir, or a junction whose demand is negative, as a well's is."""
    demand = "".join(node.words[2:3]) if node.section == "JUNCTIONS" else ""
    return node.section == "RESERVOIRS" or (demand[:1] == "-" and bool(demand.strip("-0.")))

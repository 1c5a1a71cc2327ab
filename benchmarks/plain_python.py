"""The paper's two algorithms in plain Python, over the same bit masks, to measure Cython against.

They return the value alone, and so do a little less than the engines.
"""


def members(mask):
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def masks_of(edges):
    adjacent = [0] * (max(map(max, edges)) + 1)
    for u, v in edges:
        adjacent[u] |= 1 << v
        adjacent[v] |= 1 << u
    return adjacent


def by_table(edges):
    adjacent, stage = masks_of(edges), {(0, 1 << u | 1 << v) for u, v in edges}
    for _ in range(len(adjacent) - 2):
        previous, stage = stage, set()
        for internal, leaves in previous:
            outside, beside = ~(internal | leaves), 0
            for y in members(internal):
                beside |= adjacent[y]
            for x in members(beside & outside):
                stage.add((internal, leaves | 1 << x))
            for y in members(leaves):
                for x in members(adjacent[y] & outside):
                    stage.add((internal | 1 << y, leaves ^ 1 << y | 1 << x))
    return max(internal.bit_count() for internal, _ in stage)


class Node:
    """A node of the subcubic search, with the engine's incremental rules under the same names."""

    def __init__(self, adjacent, chosen, live, tree, offset, unchecked):
        self.adjacent, self.chosen, self.unchecked = adjacent[:], chosen[:], unchecked[:]
        self.live, self.tree, self.offset = live, tree, offset

    def child(self, choose=(), delete=()):
        node = Node(self.adjacent, self.chosen, self.live, self.tree, self.offset, self.unchecked)
        for edge in choose:
            node.choose(*edge)
        for edge in delete:
            node.delete(*edge)
        return node

    def d(self, v):
        return self.adjacent[v].bit_count()

    def touch(self, changed):
        for v in members(changed):
            changed |= self.adjacent[v]
        self.unchecked = [mask | changed for mask in self.unchecked]
        return True

    def delete(self, u, v):
        self.adjacent[u] &= ~(1 << v)
        self.adjacent[v] &= ~(1 << u)
        return self.touch(1 << u | 1 << v)

    def choose(self, u, v):
        self.chosen[u] |= 1 << v
        self.chosen[v] |= 1 << u
        changed = 1 << u | 1 << v
        if self.tree & changed:
            changed |= (self.chosen[u] | self.chosen[v]) & ~self.tree
            self.tree |= changed
        return self.touch(changed)

    def cycle(self, u):
        inside = self.adjacent[u] & ~self.chosen[u] & self.tree
        return inside and self.delete(u, next(members(inside)))

    def bridge(self, v):
        part, waiting, doors = 1 << v, [v], []
        while waiting and len(doors) < 2:
            v = waiting.pop()
            doors += [(u, v) for u in members(self.adjacent[v] & self.tree)]
            fresh = self.adjacent[v] & ~self.tree & ~part
            part |= fresh
            waiting += members(fresh)
        if not doors:
            self.live = 0
            return True
        self.unchecked[1] &= ~part
        return len(doors) == 1 and self.choose(*doors[0])

    def deg1(self, u):
        return self.d(u) == 1 and not self.chosen[u] and self.choose(u, *members(self.adjacent[u]))

    def pending(self, v):
        if self.d(v) < 2 or self.chosen[v].bit_count() != self.d(v) - 1:
            return False
        self.live ^= self.chosen[v]
        self.adjacent[v] ^= self.chosen[v]
        self.chosen[v], self.offset = 0, self.offset + 1
        return self.touch(1 << v)

    def cons_deg2(self, w):
        if self.d(w) != 2 or self.chosen[w]:
            return False
        v, z = members(self.adjacent[w])
        if self.d(v) != 2 and self.d(z) != 2:
            return False
        self.live, self.offset = self.live ^ 1 << w, self.offset + 1
        self.adjacent[v] = self.adjacent[v] ^ 1 << w | 1 << z
        self.adjacent[z] = self.adjacent[z] ^ 1 << w | 1 << v
        return self.touch(1 << v | 1 << z)

    def deg2(self, u):
        outside = self.adjacent[u] & ~self.tree
        return self.d(u) == 2 and outside and self.choose(u, next(members(outside)))

    def delete_edge_from_internal(self, v):
        inside = members(self.adjacent[v] & self.tree)
        return any(self.chosen[u].bit_count() == 2 and self.delete(u, v) for u in inside)

    def attach(self, v):
        return (self.adjacent[v] & self.tree).bit_count() > 1 and self.delete_edge_from_internal(v)

    def attach2(self, v):
        return self.chosen[v] and self.delete_edge_from_internal(v)

    def special(self, v):
        inside, outside = self.adjacent[v] & self.tree, self.adjacent[v] & ~self.tree
        if inside.bit_count() != 1 or outside.bit_count() != 1:
            return False
        return self.chosen[outside.bit_length() - 1] and self.choose(inside.bit_length() - 1, v)

    RULES = (cycle, bridge, deg1, pending, cons_deg2, deg2, attach, attach2, special)

    def apply_first(self):
        for i, rule in enumerate(self.RULES):
            self.unchecked[i] &= self.tree if i in (0, 5) else self.live ^ self.tree
            while low := self.unchecked[i] & -self.unchecked[i]:
                self.unchecked[i] ^= low
                if rule(self, low.bit_length() - 1):
                    return True
        return False

    def case(self, edge):
        a, b = edge
        others = (self.adjacent[b] & self.tree).bit_count() > 1
        return [others, self.d(b) == 2, self.chosen[b] != 0, self.chosen[a].bit_count() == 1]

    def value(self):
        """The search with no bound, as the paper analyses it."""
        while self.live and self.apply_first():
            pass
        if not self.live:
            return 0
        if self.tree == self.live:
            return self.offset + sum(self.chosen[v].bit_count() > 1 for v in members(self.live))
        tree = self.tree
        boundary = ((a, b) for a in members(tree) for b in members(self.adjacent[a] & ~tree))
        a, b = ab = max(boundary, key=self.case)
        if any(self.case(ab)):
            return max(self.child([ab]).value(), self.child(delete=[ab]).value())
        bc, bx = ((b, c) for c in members(self.adjacent[b] ^ 1 << a))
        children = self.child(delete=[ab]), self.child([ab, bc], [bx]), self.child([ab, bx], [bc])
        return max(child.value() for child in children)


def by_subcubic_search(edges):
    adjacent = masks_of(edges)
    everyone = (1 << len(adjacent)) - 1
    root = min(range(len(adjacent)), key=lambda v: (adjacent[v].bit_count() - 2) % 3)
    start = Node(adjacent, [0] * len(adjacent), everyone, 1 << root, 0, [everyone] * 9)
    around = list(members(adjacent[root]))
    pairs = [[(root, u), (root, v)] for u in around for v in around if u < v]
    return max(start.child(pair).value() for pair in pairs)

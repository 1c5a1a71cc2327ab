"""With optional vertices: from one pass of presolve to the next, and back to a whole tree."""
from mist._base.arena cimport Mark, rewind, take
from mist._base.graph cimport Ends, link
from mist._base.unionfind cimport find, singletons
from mist._model.optional_vertices cimport drop_stray_edges, reached_from_root
from mist._presolve.presolver cimport append_simple


cdef int carry_over(
    Presolver* presolver, const Instance* block, const Flag* is_gone, Vertex* merged, Instance* rest
) except -1 nogil:
    """Copy what the root reaches without the edges that are gone, and settle all other prizes.
    `merged` has sets of terminals that become one. Either may be NULL. Returns True."""
    cdef Arena* arena = &presolver.context.arena
    cdef Mark mark = arena.top
    cdef Instance current = block[0]
    cdef Ends* ends = <Ends*>take(arena, block.graph.m, sizeof(Ends))
    cdef Vertex v
    cdef Edge e
    if gives_up(presolver, block):
        return True
    link(&current.graph, arena)  # a rule may have moved the ends of edges
    cdef const Flag* reached = reached_from_root(&current, is_gone, arena)
    if gives_up(presolver, block):
        return True
    if merged == NULL:
        merged = singletons(arena, block.graph.n)
    cdef Vertex root = find(merged, block.root)
    for e in range(block.graph.m):
        ends[e] = block.graph.ends[e]
        if (is_gone and is_gone[e]) or not (reached[ends[e].u] and reached[ends[e].v]):
            ends[e] = Ends(root, root)
        ends[e] = Ends(find(merged, ends[e].u), find(merged, ends[e].v))
    rest.root, rest.has_hub = 0, block.has_hub
    for v in range(block.graph.n):
        if not reached[v]:
            presolver.settled += block.prize[v]
            merged[v] = root
        rest.root += v < root and merged[v] < 0
    append_simple(block, merged, ends, arena, rest)
    rewind(arena, mark)
    return True


cdef int complete_steiner_tree(
    const Presolver* presolver, const Instance* instance, Arena* arena, Flag* tree
) except -1 nogil:
    """Add the paths that edges stand for. What presolve has hung on an omitted vertex goes."""
    cdef Edge e, following
    for e in range(instance.graph.m):
        following = presolver.along[e]
        while tree[e] and not tree[following]:
            tree[following] = True
            following = presolver.along[following]
    return drop_stray_edges(instance, arena, tree)

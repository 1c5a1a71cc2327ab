# Every rule puts an edge into the tree and contracts it, or deletes an edge. So each edge that is
# left keeps its number in the input, and lifting a piece's tree back is a look-up.
from libc.stdint cimport INT32_MAX

from mist._base.arena cimport Arena, take, take_nones
from mist._base.context cimport Context
from mist._base.graph cimport Ends, Graph
from mist._base.piece cimport Piece
from mist._base.rates cimport Rates, Tariff, allocate_rates
from mist._base.types cimport NONE, Cost, Edge, Flag, Vertex
from mist._proof.text cimport Text


cdef struct Sheet:
    # A graph under reduction, perhaps of several components.
    Graph graph
    Cost* cost         # all 0 where there are rates
    Rates rates
    Edge* origin
    Vertex* name       # with a proof: each vertex's number in the model; else NULL
    bint is_directed   # each edge is an arc from u to v, and one vertex of a component has none in
    Vertex hub         # or NONE


cdef struct Reduction:
    # The optimum of the input is `settled` plus the optima of the pieces.
    Arena* store       # holds the pieces
    Context* context
    Flag* tree         # for each input edge: have the rules put it into the tree?
    Cost settled
    Piece* pieces
    int piece_count
    int piece_room
    bint keep_degrees  # use no rule that can raise a degree
    Text* proof        # takes a step for each rule that is applied; may be NULL


cdef inline int allocate_sheet(
    Sheet* sheet, Arena* arena, Vertex n, Edge m, bint with_rates
) except -1 nogil:
    """An empty sheet with room for n vertices and m edges."""
    sheet.graph = Graph(0, 0, <Ends*>take(arena, m, sizeof(Ends)), NULL, NULL)
    sheet.cost = <Cost*>take(arena, n, sizeof(Cost))
    sheet.origin = <Edge*>take(arena, m, sizeof(Edge))
    sheet.name, sheet.is_directed, sheet.hub = NULL, False, NONE
    sheet.rates = Rates(NULL, NULL, NULL)
    return allocate_rates(&sheet.rates, arena, n, m) if with_rates else 0


cdef inline int allocate_names(Sheet* sheet, Reduction* reduction, Vertex n) except -1 nogil:
    if reduction.proof:
        sheet.name = <Vertex*>take(&reduction.context.arena, n, sizeof(Vertex))
    return 0


cdef inline Vertex add_vertex(Sheet* sheet, Cost cost) noexcept nogil:
    sheet.cost[sheet.graph.n] = cost
    sheet.graph.n += 1
    return sheet.graph.n - 1


cdef inline void add_edge(Sheet* sheet, Vertex u, Vertex v, Edge origin) noexcept nogil:
    sheet.graph.ends[sheet.graph.m] = Ends(u, v)
    sheet.origin[sheet.graph.m] = origin
    sheet.graph.m += 1


cdef inline void make_free(Tariff* tariff) noexcept nogil:
    tariff.at[0] = tariff.at[1] = tariff.at[2] = 0
    tariff.limit = INT32_MAX


cdef inline bint is_free(const Sheet* sheet, Vertex v) noexcept nogil:
    cdef const Tariff* tariff = &sheet.rates.tariff[v]
    return tariff.limit == INT32_MAX and tariff.at[0] | tariff.at[1] | tariff.at[2] == 0


cdef inline void copy_edge_rates(Sheet* to, Edge place, const Sheet* sheet, Edge e) noexcept nogil:
    to.rates.edge[place], to.rates.required[place] = sheet.rates.edge[e], sheet.rates.required[e]


cdef inline bint displaces(const Sheet* sheet, Edge e, const Sheet* to, Edge place) noexcept nogil:
    """Parallel edges do the same to the degrees, so a required or else a cheapest one stays."""
    if sheet.rates.required[e] or to.rates.required[place]:
        return sheet.rates.required[e]
    return sheet.rates.edge[e] < to.rates.edge[place]


cdef inline int append_simple(
    const Sheet* block, const Vertex* merged, const Ends* ends, Arena* arena, Sheet* rest
) except -1 nogil:
    """Copy the leaders of `merged` and the edges between them to `rest`, without loops and with
    one of each set of parallel edges."""
    cdef Vertex* renamed = <Vertex*>take(arena, block.graph.n, sizeof(Vertex))
    cdef Edge* last_to = <Edge*>take_nones(arena, block.graph.n, sizeof(Edge))
    cdef Edge* head = <Edge*>take_nones(arena, block.graph.n, sizeof(Edge))
    cdef Edge* following = <Edge*>take(arena, block.graph.m, sizeof(Edge))
    cdef bint with_rates = block.rates.tariff != NULL
    cdef Vertex u, v
    cdef Edge e, first
    for v in range(block.graph.n):
        if merged[v] < 0:
            renamed[v] = add_vertex(rest, block.cost[v])
            if rest.name:
                rest.name[renamed[v]] = block.name[v]
            if with_rates:
                rest.rates.tariff[renamed[v]] = block.rates.tariff[v]
    for e in range(block.graph.m):
        u = min(ends[e].u, ends[e].v)
        following[e], head[u] = head[u], e
    for u in range(block.graph.n):
        e, first = head[u], rest.graph.m
        while e != NONE:
            v = max(ends[e].u, ends[e].v)
            if v != u and last_to[v] < first:
                last_to[v] = rest.graph.m
                add_edge(rest, renamed[u], renamed[v], block.origin[e])
                if with_rates:
                    copy_edge_rates(rest, last_to[v], block, e)
            elif v != u and with_rates and displaces(block, e, rest, last_to[v]):
                rest.origin[last_to[v]] = block.origin[e]
                copy_edge_rates(rest, last_to[v], block, e)
            e = following[e]
    return 0

# Every rule puts an edge into the tree and contracts it, or deletes an edge. So each edge that is
# left keeps its number in the input, and lifting a piece's tree back is a look-up.
from mist._base.arena cimport Arena, take
from mist._base.context cimport Context
from mist._base.graph cimport Ends, Graph
from mist._base.piece cimport Piece
from mist._base.types cimport Cost, Edge, Flag, Vertex
from mist._proof.text cimport Text


cdef struct Sheet:
    # A graph under reduction, perhaps of several components.
    Graph graph
    Cost* cost
    Edge* origin
    Vertex* name       # with a proof: each vertex's number in the model; else NULL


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


cdef inline int allocate_sheet(Sheet* sheet, Arena* arena, Vertex n, Edge m) except -1 nogil:
    """An empty sheet with room for n vertices and m edges."""
    sheet.graph = Graph(0, 0, <Ends*>take(arena, m, sizeof(Ends)), NULL, NULL)
    sheet.cost = <Cost*>take(arena, n, sizeof(Cost))
    sheet.origin = <Edge*>take(arena, m, sizeof(Edge))
    sheet.name = NULL
    return 0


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

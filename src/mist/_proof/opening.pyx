"""A proof's first steps: the version, the question, the tree and the unit."""
from libc.stdint cimport INT64_MAX, uint64_t

from mist._base.bits cimport scramble
from mist._base.edgeset cimport key_of
from mist._base.types cimport Edge, Vertex
from mist._proof.text cimport end_step, put_number, put_pair, put_word


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    x = scramble(x + 1)
    return x ^ x >> 32


cdef uint64_t digest_of(const Graph* graph, const Rates* rates) noexcept nogil:
    cdef uint64_t digest = 0, mixed
    cdef Vertex v
    cdef Edge e
    cdef Cost cost
    for v in range(graph.n):
        mixed = mix(v)
        for cost in rates.tariff[v].at:
            mixed = mix(mixed + cost)
        digest += mix(mixed + rates.tariff[v].limit)
    for e in range(graph.m):
        digest += mix(mix(key_of(graph.ends[e])) + rates.edge[e])
    return digest


cdef uint64_t digest_of_arcs(const Graph* graph, const Directions* directions) noexcept nogil:
    cdef const Vertex* tails = <const Vertex*>graph.ends
    cdef uint64_t digest = mix(directions.root + 1)
    cdef Edge a
    for a in range(2 * graph.m):
        if directions.ways[a >> 1] >> (a & 1) & 1:
            digest += mix(<uint64_t>tails[a] << 32 | tails[a ^ 1])
    return digest


cdef int put_opening(
    Text* text, const Graph* graph, const Cost* weight, Cost unit, const Rates* rates,
    const Flag* fixing, const Directions* directions, const Flag* tree, Vertex root,
) except -1 nogil:
    """Weights are multiples of `unit`. NULL weights are all 1, and NULL fixings all 0."""
    cdef uint64_t digest = 0
    cdef Vertex v
    cdef Edge e
    for v in range(graph.n):
        digest += mix(mix(v) + (weight[v] * unit if weight else 1))
    for e in range(graph.m):
        digest += mix(mix(key_of(graph.ends[e])) + (fixing[e] if fixing else 0))
    if rates.tariff:
        digest += digest_of(graph, rates)
    put_word(text, "mist-proof 1\n")
    if directions.ways:
        digest += digest_of_arcs(graph, directions)
        put_word(text, "out-tree")
    else:
        put_word(text, "design" if rates.tariff else "leaves")
    put_pair(text, graph.n, graph.m)
    put_number(text, digest & INT64_MAX)
    put_word(text, "\ntree")
    for e in range(graph.m):
        if tree[e]:
            put_pair(text, graph.ends[e].u, graph.ends[e].v)
    if directions.ways:
        put_word(text, "\nfrom")
        put_number(text, root)
    if unit > 1:
        put_word(text, "\nunit")
        put_number(text, unit)
    return end_step(text)

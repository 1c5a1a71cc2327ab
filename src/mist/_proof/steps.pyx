"""The steps that open a proof, that name a part, and that give a component's bound."""
from libc.stdint cimport INT32_MAX, INT64_MAX, uint64_t

from mist._base.bits cimport scramble
from mist._base.edgeset cimport key_of
from mist._base.graph cimport Ends
from mist._base.types cimport Edge
from mist._model.component cimport BY_FIRST_BOUND, BY_STEPS
from mist._model.instance cimport (
    BACKWARD, FORWARD, arc_cost, fixing_of, has_costs, is_directed, is_terminal, leaf_cost_of,
)
from mist._proof.text cimport end_step, put_bytes, put_number, put_pair, put_step, put_word


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    x = scramble(x + 1)
    return x ^ x >> 32


cdef uint64_t digest_of(const Instance* instance) noexcept nogil:
    """As `docs/proof-format/` defines it."""
    cdef const Vertex* tails = <const Vertex*>instance.graph.ends
    cdef uint64_t digest = mix(instance.root + 1) if is_directed(instance) else 0, mixed
    cdef Vertex v
    cdef Edge e, a
    cdef Cost cost
    for v in range(instance.graph.n):
        mixed = mix(v)
        digest += mix(mixed + (1 if has_costs(instance) else leaf_cost_of(instance, v)))
        if has_costs(instance):
            for cost in instance.degree_costs[v].at:
                mixed = mix(mixed + cost)
            digest += mix(mixed + instance.degree_costs[v].limit)
        if not is_terminal(instance, v):
            digest += mix(mix(mix(v)) + instance.prize[v])
    for e in range(instance.graph.m):
        mixed = mix(key_of(instance.graph.ends[e]))
        digest += mix(mixed + fixing_of(instance, e))
        if has_costs(instance) and not is_directed(instance):
            digest += mix(mixed + instance.edge_cost[e])
    for a in range(2 * instance.graph.m if is_directed(instance) else 0):
        if instance.ways[a >> 1] >> (a & 1) & 1:
            mixed = mix(<uint64_t>tails[a] << 32 | tails[a ^ 1])
            if has_costs(instance):
                mixed = mix(mixed + arc_cost(instance, a >> 1, BACKWARD if a & 1 else FORWARD))
            digest += mixed
    return digest & INT64_MAX


cdef int put_opening(
    Text* text, const Instance* instance, const Flag* tree, Vertex root, Cost unit
) except -1 nogil:
    cdef Edge e
    put_word(text, "mist-proof 1\n")
    if instance.prize:
        put_word(text, "steiner")
    elif is_directed(instance):
        put_word(text, "out-design" if has_costs(instance) else "out-tree")
    else:
        put_word(text, "design" if has_costs(instance) else "leaves")
    put_pair(text, instance.graph.n, instance.graph.m)
    put_number(text, digest_of(instance))
    put_word(text, "\ntree")
    for e in range(instance.graph.m):
        if tree[e]:
            put_pair(text, instance.graph.ends[e].u, instance.graph.ends[e].v)
    if is_directed(instance) or instance.prize:
        put_word(text, "\nfrom")
        put_number(text, root)
    if unit > 1:
        put_word(text, "\nunit")
        put_number(text, unit)
    return end_step(text)


cdef int put_part(Text* text, const Vertex* name, Vertex n) except -1 nogil:
    """Two parts share at most one vertex, so its two lowest name a part."""
    cdef Vertex first = INT32_MAX, second = INT32_MAX, v
    for v in name[:n]:
        if v < second:
            first, second = min(first, v), max(first, v)
    return put_step(text, "part", first, second)


cdef int put_multipliers(
    Text* text, const char* word, const Component* component, const int64_t* multiplier
) except -1 nogil:
    """Begin a step with a scale and the multipliers, which are all 0 for NULL."""
    cdef Vertex v
    put_word(text, word)
    put_number(text, 1 << component.multipliers.shift)
    for v in range(component.instance.graph.n):
        put_number(text, multiplier[v] if multiplier else 0)
    return 0


cdef int put_component(Text* text, const Component* component) except -1 nogil:
    """True where its certificate must follow. Its vertices are numbered as they first appear in its
    edges, or with optional vertices in rising order, just as in the format."""
    cdef const Vertex* name = component.instance.name
    cdef Ends ends
    if not has_costs(&component.instance) and component.bound == 0:
        return False
    if component.instance.prize == NULL:
        put_part(text, name, component.instance.graph.n)
    if component.certificate.basis == BY_FIRST_BOUND:
        if component.instance.prize or not has_costs(&component.instance):
            put_word(text, "least\n" if component.instance.prize else "ends\n")
            return False
    put_word(text, "reached" if component.instance.prize else "piece")
    put_number(text, component.bound)
    for ends in component.instance.graph.ends[:component.instance.graph.m]:
        put_pair(text, name[ends.u], name[ends.v])
    end_step(text)
    return True


cdef int put_certificate(Text* text, const Component* component) except -1 nogil:
    """The steps that follow `piece`, where native code keeps them."""
    cdef const void* data = component.certificate.buffer.data
    if component.certificate.basis == BY_STEPS:
        return put_bytes(text, <const char*>data, component.certificate.size)
    put_multipliers(text, "prices", component, <const int64_t*>data)
    return end_step(text)

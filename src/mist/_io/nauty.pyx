from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memset

from mist._base.bits cimport bit, bit_length

from mist._base import limits

cdef int64_t MOST_VERTICES = limits.VERTICES
cdef int64_t MOST_EDGES = limits.EDGES


cdef struct Bits:
    const unsigned char* next
    int64_t left     # in the whole line
    uint64_t buffer
    int buffered


cdef inline uint64_t take_bits(Bits* bits, int count) noexcept nogil:
    """The next `count` bits, 58 at most, first one highest."""
    while bits.buffered < count:
        bits.buffer = bits.buffer << 6 | (bits.next[0] - 63)
        bits.next += 1
        bits.buffered += 6
    bits.buffered -= count
    bits.left -= count
    return bits.buffer >> bits.buffered & (bit(count) - 1)


cdef inline Bits bits_of(const unsigned char* text, int64_t length) noexcept nogil:
    return Bits(text, 6 * length, 0, 0)


cdef inline int64_t graph6_length(int64_t n) noexcept nogil:
    return (n * (n - 1) // 2 + 5) // 6


cdef Fault parse_line(const unsigned char* text, int64_t length, Line* line) noexcept nogil:
    cdef const unsigned char* end = text + length
    cdef bint bad = False
    cdef int64_t i
    while text < end and (end - 1)[0] <= b" ":
        end -= 1
    while text < end and text[0] <= b" ":
        text += 1
    if text < end and text[0] == b">":
        if end - text >= 10 and memcmp(text, b">>graph6<<", 10) == 0:
            text += 10
        elif end - text >= 11 and memcmp(text, b">>sparse6<<", 11) == 0:
            text += 11
    if text == end:
        return BLANK
    line.sparse = text[0] == b":"
    text += line.sparse
    line.body = text
    for i in range(end - text):
        bad |= <unsigned char>(text[i] - 63) > 63
    if bad:
        return BAD_BYTE
    # The size takes one byte, or three after one 126, or six after two.
    cdef int marks = 0
    while marks < 2 and text < end and text[0] == 126:
        marks += 1
        text += 1
    cdef int size_bytes = 3 * marks if marks else 1
    if end - text < size_bytes:
        return NO_SIZE
    cdef Bits bits = bits_of(text, size_bytes)
    line.n = take_bits(&bits, 6 * size_bytes)
    line.body = text + size_bytes
    line.length = end - line.body
    if line.n > MOST_VERTICES:
        return TOO_LARGE
    return SOUND if line.sparse or line.length == graph6_length(line.n) else WRONG_LENGTH


cdef inline bint next_sparse_edge(Bits* bits, int64_t n, int width, Ends* edge) noexcept nogil:
    """Pairs of a bit and a vertex x: the bit moves on to the next v, and then x is either a later
    v to jump to, or a neighbour. `edge.v` carries v from call to call."""
    cdef int64_t x
    while bits.left > width:
        edge.v += take_bits(bits, 1)
        x = take_bits(bits, width)
        if edge.v >= n or x >= n:
            break
        if x <= edge.v:
            edge.u = x
            return True
        edge.v = x
    return False


cdef int64_t decode_edges(const Line* line, Ends* ends) noexcept nogil:
    """Count the edges of a sound line, and list them unless `ends` is NULL."""
    cdef Bits bits = bits_of(line.body, line.length)
    cdef Ends edge = Ends(0, 0)
    cdef int64_t m = 0
    cdef Vertex u, v
    cdef int width = bit_length(max(line.n - 1, 0))
    if line.sparse:
        while next_sparse_edge(&bits, line.n, width, &edge):
            if ends:
                ends[m] = edge
            m += 1
        return m
    for v in range(line.n):
        for u in range(v):
            if take_bits(&bits, 1):
                if ends:
                    ends[m] = Ends(u, v)
                m += 1
    return m


cdef void decode_masks(const Line* line, Mask* adjacent) noexcept nogil:
    """The neighbour sets of a sound line with 1 to 64 vertices, without loops."""
    cdef Bits bits = bits_of(line.body, line.length)
    cdef Ends edge = Ends(0, 0)
    cdef Vertex n = line.n, u, v
    cdef Mask column, joined
    cdef int width = bit_length(n - 1)
    memset(adjacent, 0, n * sizeof(Mask))
    if line.sparse:
        while next_sparse_edge(&bits, n, width, &edge):
            if edge.u != edge.v:
                adjacent[edge.u] |= bit(edge.v)
                adjacent[edge.v] |= bit(edge.u)
        return
    for v in range(1, n):
        column = take_bits(&bits, v // 2) << (v - v // 2)
        column |= take_bits(&bits, v - v // 2)
        for u in range(v):
            joined = column >> (v - 1 - u) & 1
            adjacent[u] |= joined << v
            adjacent[v] |= joined << u


def decode(bytes text) -> tuple | None:
    """The vertex count and int32 pairs of one line, or None if it is blank. Raises ValueError."""
    cdef Line line
    cdef Fault fault = parse_line(text, len(text), &line)
    if fault == BLANK:
        return None
    if fault == BAD_BYTE:
        odd = next(c for c in text[line.body - <const unsigned char*>text:] if not 63 <= c <= 126)
        kind = {";": " (incremental sparse6)", "&": " (digraph6)"}.get(chr(odd), "")
        raise ValueError(f"{chr(odd)!r}{kind} has no place in graph6 or sparse6")
    if fault == NO_SIZE:
        raise ValueError("the line ends within its number of vertices")
    if fault == WRONG_LENGTH:
        raise ValueError(
            f"graph6 needs {graph6_length(line.n):,} bytes after the size for {line.n:,} vertices, "
            f"but the line has {line.length:,}"
        )
    if fault == TOO_LARGE:
        raise ValueError(f"{line.n:,} vertices are past the limit of {MOST_VERTICES:,}")
    cdef int64_t m = decode_edges(&line, NULL)
    if m > MOST_EDGES:
        raise ValueError(f"{m:,} edges are past the limit of {MOST_EDGES:,}")
    cdef bytes pairs = PyBytes_FromStringAndSize(NULL, m * sizeof(Ends))
    decode_edges(&line, <Ends*><char*>pairs)
    return line.n, pairs

"""The steps that name a part, and those that give a piece's bound."""
from libc.stdint cimport INT32_MAX

from mist._base.graph cimport Ends
from mist._base.piece cimport BY_PRICES, BY_STEPS, is_plain
from mist._proof.text cimport end_step, put_bytes, put_number, put_pair, put_step, put_word


cdef int put_part(Text* text, const Vertex* name, Vertex n) except -1 nogil:
    """Two parts share at most one vertex, so its two lowest name a part."""
    cdef Vertex first = INT32_MAX, second = INT32_MAX, v
    for v in name[:n]:
        if v < second:
            first, second = min(first, v), max(first, v)
    return put_step(text, "part", first, second)


cdef int put_prices(
    Text* text, const char* word, const Piece* piece, const int32_t* price
) except -1 nogil:
    """Begin a step with a scale and prices. Units coarser than a cost are multiplied out."""
    cdef int shift = piece.prices.shift
    cdef int32_t each
    put_word(text, word)
    put_number(text, 1 << max(shift, 0))
    for each in price[:piece.graph.n]:
        put_number(text, <int64_t>each << max(-shift, 0))
    return 0


cdef int put_signed_prices(
    Text* text, const char* word, const Piece* piece, const int64_t* price
) except -1 nogil:
    """The same with rates, where the solver's prices have the other sign. NULL prices are all 0."""
    cdef Vertex v
    put_word(text, word)
    put_number(text, 1 << piece.prices.shift)
    for v in range(piece.graph.n):
        put_number(text, -price[v] if price else 0)
    return 0


cdef int put_piece(Text* text, const Piece* piece) except -1 nogil:
    """A piece's vertices are numbered as they first appear in its edges, just as in the format."""
    cdef Ends ends
    put_word(text, "piece")
    put_number(text, piece.bound)
    for ends in piece.graph.ends[:piece.graph.m]:
        put_pair(text, piece.name[ends.u], piece.name[ends.v])
    return end_step(text)


cdef int put_grounds(Text* text, const Piece* piece) except -1 nogil:
    """The steps that follow `piece`, where native code keeps them."""
    cdef const void* data = piece.grounds.buffer.data
    if piece.grounds.basis == BY_STEPS:
        put_bytes(text, <const char*>data, piece.grounds.size)
    elif not is_plain(piece):
        put_signed_prices(text, "prices", piece, <const int64_t*>data)
        end_step(text)
    elif piece.grounds.basis == BY_PRICES:
        put_prices(text, "prices", piece, <const int32_t*>data)
        end_step(text)
    return 0

from mist._base.context cimport Context
from mist._base.piece cimport Piece
from mist._base.types cimport Vertex


cdef Vertex find_clusters(const Piece* piece, Context* context, Vertex* cluster_of) except -1 nogil
cdef int bound_by_clusters(Piece* piece, Context* context) except -1 nogil

from libc.stdint cimport int32_t

from mist._exact.treewidth.state cimport Entry, Programme, Table


cdef int32_t drop_dominated(
    const Programme* programme, const Table* table, Entry* entries, int32_t size
) except -1 nogil

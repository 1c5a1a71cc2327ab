from mist._exact.treewidth.state cimport Programme, Table


cdef Table* new_table(Programme* self) except NULL nogil
cdef int join(Programme* self, Table* table, Table* other, int leaving) except -1 nogil


cdef inline void discard(Programme* self, Table* table) noexcept nogil:
    self.held -= table.size - 1
    table.next_unused = self.unused
    self.unused = table

# A partition of the 16 slots of a bag, in one word: four bits a slot hold the lowest slot of its
# part. Slots that are not in use are alone in their parts.
from libc.stdint cimport uint64_t

from mist._base.bits cimport lowest

ctypedef uint64_t Partition

cdef extern from *:
    const Partition ALL_APART "0xFEDCBA9876543210ULL"
    const Partition LOW_BITS "0x1111111111111111ULL"


cdef inline int part_of(Partition partition, int slot) noexcept nogil:
    return partition >> 4 * slot & 15


cdef inline uint64_t nonzero_slots(uint64_t word) noexcept nogil:
    """The lowest bit of each slot that is not 0."""
    word |= word >> 2
    return (word | word >> 1) & LOW_BITS


cdef inline uint64_t members(Partition partition, int part) noexcept nogil:
    return nonzero_slots(partition ^ LOW_BITS * part) ^ LOW_BITS


cdef inline bint overlay(Partition* partition, Partition other) noexcept nogil:
    """Connect what `other` connects. False if that closes a cycle."""
    cdef uint64_t joined = nonzero_slots(other ^ ALL_APART)
    cdef int slot, a, b
    while joined:
        slot = lowest(joined) // 4
        joined &= joined - 1
        a, b = part_of(partition[0], slot), part_of(partition[0], part_of(other, slot))
        if a == b:
            return False
        partition[0] ^= members(partition[0], max(a, b)) * (a ^ b)
    return True


cdef inline bint withdraw(Partition* partition, int slot) noexcept nogil:
    """Take a slot out of its part. False if it was alone, so that its component is cut off."""
    cdef int part = part_of(partition[0], slot)
    cdef uint64_t own = <uint64_t>1 << 4 * slot, others = members(partition[0], part) ^ own
    if not others:
        return False
    partition[0] ^= own * (part ^ slot) | others * (part ^ lowest(others) // 4)
    return True

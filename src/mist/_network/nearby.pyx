"""Which points lie near which segments, through a k-d tree.

The tree is an order of the points: the middle one of a range splits it, in x and in y by turns.
"""
import numpy as np

from libc.math cimport fabs, hypot
from libc.stdint cimport int32_t, int64_t

cdef double SLACK = 1e-9  # against rounding


cdef struct Point:
    double[2] at

cdef struct Stretch:
    # Of a segment, which runs from 0 to 1.
    double first
    double last

cdef struct Search:
    const Point* points
    Point start
    Point end
    double reach
    int32_t segment
    int32_t* found  # pairs of a point and a segment
    int64_t count
    int64_t room


cdef void split(const Point* points, int32_t* order, int32_t size, int axis) noexcept nogil:
    """Hoare's selection of the middle point, and then the same in both halves."""
    cdef int32_t middle = size // 2, low = 0, high = size - 1, i, j
    cdef double pivot
    if size < 2:
        return
    while low < high:
        pivot, i, j = points[order[middle]].at[axis], low, high
        while i <= j:
            while points[order[i]].at[axis] < pivot:
                i += 1
            while points[order[j]].at[axis] > pivot:
                j -= 1
            if i <= j:
                order[i], order[j] = order[j], order[i]
                i, j = i + 1, j - 1
        low, high = i if j < middle else low, j if i > middle else high
    split(points, order, middle, 1 - axis)
    split(points, order + middle + 1, size - middle - 1, 1 - axis)


cdef inline double distance(Point point, Point start, Point end) noexcept nogil:
    cdef double dx = end.at[0] - start.at[0], dy = end.at[1] - start.at[1]
    cdef double x = point.at[0] - start.at[0], y = point.at[1] - start.at[1]
    cdef double along = x * dx + y * dy
    if along <= 0:
        return hypot(x, y)
    if along >= dx * dx + dy * dy:
        return hypot(x - dx, y - dy)
    return fabs(x * dy - y * dx) / hypot(dx, dy)


cdef inline Stretch within(Stretch stretch, double start, double step, double limit) noexcept nogil:
    """The part where start + t * step is at most `limit`."""
    if step > 0:
        stretch.last = min(stretch.last, (limit - start) / step + SLACK)
    elif step < 0:
        stretch.first = max(stretch.first, (limit - start) / step - SLACK)
    elif start > limit:
        stretch.last = -1
    return stretch


cdef void search(
    Search* self, const int32_t* order, int32_t size, int axis, Stretch stretch
) noexcept nogil:
    """Only `stretch` of the segment can be near these points, so a long one visits few."""
    if size == 0 or stretch.first > stretch.last or self.count == self.room:
        return
    cdef int32_t middle = size // 2
    cdef Point point = self.points[order[middle]]
    cdef double start = self.start.at[axis] - point.at[axis]
    cdef double step = self.end.at[axis] - self.start.at[axis]
    if distance(point, self.start, self.end) <= self.reach:
        self.found[2 * self.count], self.found[2 * self.count + 1] = order[middle], self.segment
        self.count += 1
    search(self, order, middle, 1 - axis, within(stretch, start, step, self.reach))
    stretch = within(stretch, -start, -step, self.reach)
    search(self, order + middle + 1, size - middle - 1, 1 - axis, stretch)


def near(const double[:, ::1] points, const double[:, ::1] segments, double reach, int64_t most):
    """Rows of a point and a segment (x, y, x, y) within reach of it. None if there are `most`."""
    # Shuffled, since the selection is quick only on average.
    shuffled = np.random.default_rng(0).permutation(points.shape[0]).astype(np.int32)
    pairs = np.empty((most, 2), np.int32)
    cdef int32_t[::1] order = shuffled
    cdef int32_t[:, ::1] found = pairs
    cdef int32_t size = points.shape[0], i
    cdef Search self
    self.points, self.reach = <const Point*>&points[0, 0], reach
    self.found, self.count, self.room = &found[0, 0], 0, most
    with nogil:
        split(self.points, &order[0], size, 0)
        for i in range(segments.shape[0]):
            self.start = (<const Point*>&segments[i, 0])[0]
            self.end = (<const Point*>&segments[i, 2])[0]
            self.segment = i
            search(&self, &order[0], size, 0, Stretch(0, 1))
    return None if self.count == most else pairs[:self.count]

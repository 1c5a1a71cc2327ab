from mist._exact.mip.rows import Array
from mist._improve.handle import Handle

def short_odd_row_sets(
    handle: Handle,
    start: Array,
    column: Array,
    coefficient: Array,
    side: Array,
    slack: Array,
    x: Array,
) -> bytes: ...

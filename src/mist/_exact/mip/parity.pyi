from mist._exact.mip.rows import Array
from mist._improve.handle import Handle

def odd_row_sets(
    handle: Handle,
    start: Array,
    column: Array,
    coefficient: Array,
    side: Array,
    slack: Array,
    x: Array,
    near_first: bool,
) -> bytes: ...

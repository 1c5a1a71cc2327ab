from mist._exact.handle import Handle
from mist._exact.mip.rows import Array

def odd_row_sets(
    handle: Handle,
    start: Array,
    column: Array,
    coefficient: Array,
    side: Array,
    slack: Array,
    x: Array,
) -> bytes: ...

from mist._exact.branch_and_cut.rows import Array, Rows
from mist._handle import Handle

def arc_weights(rows: Rows, multipliers: Array, costs: Array) -> Array: ...
def cuts_of_lightest_tree(
    handle: Handle, root: int, weights: Array, upper: Array, x: Array
) -> bytes: ...

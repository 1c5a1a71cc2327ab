from mist._exact.mip.rows import Array
from mist._improve.handle import Handle

def violated_cuts(handle: Handle, root: int, values: Array) -> bytes: ...

from mist._exact.handle import Handle
from mist._exact.mip.rows import Array

def violated_cuts(handle: Handle, root: int, values: Array) -> bytes: ...

from mist._exact.mip.rows import Array
from mist._improve.handle import Handle

def cuts_from_order(handle: Handle, root: int, order: Array) -> bytes: ...

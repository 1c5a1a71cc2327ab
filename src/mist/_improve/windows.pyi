import numpy as np
from numpy.typing import NDArray

from mist._improve.handle import Handle

def edges_near(handle: Handle, wanted: NDArray[np.bool_], count: int) -> NDArray[np.bool_]: ...

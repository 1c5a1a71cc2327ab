import numpy as np
from numpy.typing import NDArray

def find_spans(
    data: bytes,
    start: int,
    separator: str,
    columns: bytes,
    comments: bytes = ...,
    tags: bytes = ...,
) -> tuple[memoryview, int] | None: ...
def integers_at(data: bytes, spans: NDArray[np.int64]) -> bytes | None: ...
def words_at(data: bytes, spans: NDArray[np.int64]) -> tuple[list[str], bytes]: ...

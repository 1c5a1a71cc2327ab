from enum import IntEnum

from mist._handle import Handle

class Presolve(IntEnum):
    FULL = ...
    QUICK = ...
    KEEP_DEGREES = ...
    COMPONENTS = ...
    BARE = ...

class Technique:
    name: str
    key: str
    start: str | None
    follows: str | None
    index: int
    supports: int
    needs: int
    joins: int
    writes_proofs: bool
    is_method: bool
    is_parallel: bool
    splits: bool
    def suits(self, features: int) -> bool: ...
    def share_on(self, handle: Handle) -> float: ...

TECHNIQUES: dict[str, Technique]
SEPARATORS: list[Technique]

from concurrent.futures import Executor
from os import PathLike
from typing import Any

from mist._proof.file import ProofFile

class Options:
    time_limit: float | None
    threads: int
    proof: ProofFile | None
    forest: bool
    method: str
    presolve: bool
    gap: float | None
    memory_limit: int
    seed: int
    executor: Executor | None
    level: int
    explains: bool
    def __init__(
        self,
        time_limit: float | None = None,
        threads: int | None = 1,
        proof: ProofFile | str | PathLike[str] | None = None,
        forest: bool = False,
        method: str = "auto",
        presolve: bool = True,
        gap: float | None = None,
        memory_limit: int | None = None,
        seed: int = 0,
        on_progress: object = None,
        executor: Executor | None = None,
        source: object = None,
    ) -> None: ...
    def deduct_elapsed(self, links: int = 0) -> float | None: ...

def check_time_limit(time_limit: float | None) -> None: ...
def thread_count(threads: int | None) -> int: ...
def integer_option(name: str, value: Any, least: int | None) -> int: ...

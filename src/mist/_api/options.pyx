"""The options that all questions share, compiled since a small solve takes microseconds."""
cimport cython
from libc.math cimport INFINITY

from mist._base.context cimport now

from numbers import Real

from mist._base.machine import default_memory_limit, usable_cores
from mist._errors import OptionError
from mist._proof.file import ProofFile
from mist._solver.scheduler import check_method, presolve_for

cdef object DEFAULT_MEMORY_LIMIT = default_memory_limit()
cdef object DEFAULT_LEVEL = presolve_for("auto", True)
cdef double SECONDS_PER_LINK = 1.5e-7


@cython.final
cdef class Options:
    """Creating it checks the caller's arguments, before any graph is read."""

    cdef public object time_limit, threads, proof, method, gap, memory_limit, seed, executor
    cdef public object level  # of presolve
    cdef public bint forest, presolve
    cdef public bint explains  # why there is no tree, which can take longer than a solve
    cdef double began

    def __init__(
        self, time_limit=None, threads=1, proof=None, forest=False, method="auto", presolve=True,
        gap=None, memory_limit=None, seed=0, on_progress=None, executor=None, source=None,
    ):
        """`proof` is a path or its `ProofFile`, and `source` what the graph comes from."""
        if proof is not None and type(proof) is not ProofFile:
            proof = ProofFile(proof, source)
        self.level, self.explains = DEFAULT_LEVEL, True
        if type(method) is not str or method != "auto" or not presolve:
            check_method(method, proof is not None)
            self.level = presolve_for(method, presolve)
        if gap is not None and not (isinstance(gap, Real) and 0 <= gap < INFINITY):
            raise OptionError(f"gap must be None or a share, 0 or more, such as 0.01, not {gap!r}")
        if on_progress is not None and not callable(on_progress):
            raise OptionError(f"on_progress must be a function, not {on_progress!r}")
        check_time_limit(time_limit)
        self.began = 0 if time_limit is None else now()
        self.time_limit, self.gap, self.proof, self.forest = time_limit, gap, proof, forest
        self.method, self.presolve, self.executor = method, presolve, executor
        self.threads = thread_count(threads)
        self.seed = integer_option("seed", seed, None) & 0x7FFFFFFFFFFFFFFF
        self.memory_limit = DEFAULT_MEMORY_LIMIT
        if memory_limit is not None:
            self.memory_limit = min(integer_option("memory_limit", memory_limit, 0), 1 << 62)

    def deduct_elapsed(self, Py_ssize_t links=0):
        """Reading a large input counts against the time limit too, and so does the answer that
        must be put together on so many `links` after the search. Returns what is left."""
        if self.time_limit is not None:
            began, self.began = self.began, now()
            spent = self.began - began + SECONDS_PER_LINK * links
            self.time_limit = max(0.0, self.time_limit - spent)
        return self.time_limit

    def __copy__(self):
        return Options(
            self.time_limit, self.threads, self.proof, self.forest, self.method, self.presolve,
            self.gap, self.memory_limit, self.seed, None, self.executor,
        )


cpdef check_time_limit(time_limit):
    if time_limit is not None and not (isinstance(time_limit, (float, Real)) and time_limit >= 0):
        raise OptionError(f"time_limit must be None or seconds, 0 or more, not {time_limit!r}")


cpdef thread_count(threads):
    return usable_cores() if threads is None else integer_option("threads", threads, 1)


cpdef integer_option(str name, value, least):
    try:
        number = int(value)
    except (TypeError, ValueError, OverflowError):
        number = None
    if number is None or number != value:
        raise OptionError(f"{name} must be an integer, not {value!r}")
    if least is not None and number < least:
        raise OptionError(f"{name} must be at least {least}, not {number}")
    return number

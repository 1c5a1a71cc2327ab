"""SCIP in a thread of its own, so that its search can be paused, resumed and walked away from."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable
from typing import Any

import pyscipopt

from mist._exact.handle import Handle
from mist._exact.mip.model import BranchAndCut

PATIENCE_SECONDS = 0.1  # for SCIP to wind down, before it is left to do so alone


def _lp_interrupter(model: Any) -> Callable[[], object]:
    """PySCIPOpt does not wrap SCIPinterruptLP, the one call that ends a long LP from outside.

    Where the symbol cannot be reached, SCIP stops at its next callback, after the solve returns.
    """
    try:
        interrupt = ctypes.CDLL(pyscipopt.scip.__file__).SCIPinterruptLP
    except (AttributeError, OSError):
        return lambda: None
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    scip = ctypes.c_void_p(unwrap(model.to_ptr(False), b"scip"))
    return lambda: interrupt(scip, 1)


class PausableSearch:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.search: BranchAndCut | None = None
        self.steps = 0.0
        self.allowed = 0.0  # the search pauses once it has done this many steps
        self.paused = self.ended = self.cancelled = False
        self.failure: BaseException | None = None
        self.stop_lp: Callable[[], object] | None = None
        self.state = threading.Condition()
        self.thread = threading.Thread(target=self.run, name="mist-scip")

    def resume(self, steps: float) -> bool:
        """Let the search do about this many more steps. False once it has ended."""
        with self.state:
            self.allowed, self.paused = self.steps + steps, False
            if self.thread.ident is None:
                self.thread.start()
            self.state.notify_all()
            self.state.wait_for(lambda: self.paused or self.ended or self.cancelled)
        if self.failure:
            raise self.failure
        return not self.ended and not self.cancelled

    def interrupt(self) -> None:
        """Call only when the piece is over."""
        with self.state:
            self.cancelled = True
            if self.stop_lp:
                self.stop_lp()
            self.state.notify_all()

    def close(self) -> None:
        patient = not self.cancelled
        self.interrupt()
        if self.thread.ident is not None and patient:
            self.thread.join(PATIENCE_SECONDS)

    def pause(self, steps: float) -> None:
        with self.state:
            self.steps = steps
            if steps >= self.allowed:
                self.paused = True
                self.state.notify_all()
                self.state.wait_for(lambda: not self.paused or self.cancelled)

    def solving(self, model: Any) -> None:
        """SCIP's LP exists from the first callback with a model until the one with None."""
        with self.state:
            self.stop_lp = None if model is None else _lp_interrupter(model)

    def run(self) -> None:
        search = None
        try:
            search = BranchAndCut(self.handle, self.pause, self.solving)
            search.run()
        except BaseException as error:
            self.failure = error
        with self.state:
            self.ended, self.stop_lp = True, None
            self.state.notify_all()
        if search:
            search.model.free()

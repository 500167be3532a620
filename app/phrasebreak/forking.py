"""Make a fork wait until no other thread is inside a model.

The child would inherit the locks of spaCy and ONNX Runtime as held, and OpenBLAS hangs even the
parent if it is stopped for a fork in mid-product.
"""

import os
import threading
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class _Gate:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._inside: list[int] = []
        """A thread, once for each call that it is in."""
        self._forks = 0

    def enter(self) -> None:
        thread = threading.get_ident()
        with self._changed:
            while self._forks and thread not in self._inside:
                self._changed.wait()
            self._inside.append(thread)

    def leave(self) -> None:
        with self._changed:
            self._inside.remove(threading.get_ident())
            if self._forks:
                self._changed.notify_all()

    def close(self) -> None:
        self._changed.acquire()
        self._forks += 1
        self._changed.wait_for(lambda: set(self._inside) <= {threading.get_ident()})

    def reopen(self) -> None:
        self._forks -= 1
        self._changed.notify_all()
        self._changed.release()

    def renew(self) -> None:
        self._changed, self._forks = threading.Condition(), 0


_gate = _Gate()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_gate.close, after_in_parent=_gate.reopen, after_in_child=_gate.renew
    )


def delays_forks(work: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(work)
    def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        _gate.enter()
        try:
            return work(*arguments, **keywords)
        finally:
            _gate.leave()

    return guarded

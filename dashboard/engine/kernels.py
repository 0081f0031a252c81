"""Numba kernels whose compiled code is kept on disk, if there is a folder for it.

With `cache=True` Numba refuses to define a function when it can write neither to
`NUMBA_CACHE_DIR`, nor beside the source, nor to the user's cache folder.
"""

import logging
import sys
from collections.abc import Callable, Sized
from functools import cache, partial
from importlib import import_module
from threading import Lock
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

Function = Callable[..., Any]

_PLAIN_ROWS = 10_000  # which take about as long as loading a compiled kernel

_log = logging.getLogger(__name__)
_importing = Lock()


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Decorate a serial kernel that releases the GIL. `options` are those of `numba.njit`."""
    return _jit(numba.njit, nogil=True, cache=True, **options)


class PatientKernel:
    """A kernel that runs as plain Python for its first few rows, so a small table shows at once.

    Its first argument has the rows. What it calls must run in Python too, as `inlined` code does.
    """

    def __init__(self, function: Function) -> None:
        self.compiled: Any = kernel()(function)
        self._plain, self._rows_left = function, _PLAIN_ROWS

    def __call__(self, rows: Sized, *others: Any) -> None:
        self._rows_left -= len(rows)
        if self._rows_left < 0 or self.compiled.signatures:
            self.compiled(rows, *others)
            return
        with np.errstate(all="ignore"):
            self._plain(rows, *others)


def inlined(function: Function) -> Function:
    """Decorate a part of kernels. Called from Python, it stays plain Python."""
    return register_jitable(inline="always")(function)


@cache
def datashader() -> Any:
    """Imported at first use, as that takes over a second. It too asks `numba.jit` for a cache."""
    with _importing:
        jit = numba.jit
        numba.jit = partial(_jit, jit)  # type: ignore[assignment]
        try:
            return import_module("datashader")
        finally:
            numba.jit = jit


def has_datashader() -> bool:
    """Until this process has imported it, what a kernel can draw alike does not wait for it."""
    return "datashader" in sys.modules and not _importing.locked()


def _jit(jit: Function, *signatures: Any, **options: Any) -> Function:
    if not options.get("cache") or any(map(callable, signatures)):
        return jit(*signatures, **options)

    def decorate(function: Function) -> Function:
        try:
            return jit(*signatures, **options)(function)
        except RuntimeError:  # one with another cause is raised again
            uncached = jit(*signatures, **options | {"cache": False})(function)
            _warn_once()
            return uncached

    return decorate


@cache
def _warn_once() -> None:
    _log.warning(
        "Compiled code cannot be kept, so every start is slow. "
        "To keep it, set NUMBA_CACHE_DIR to a folder that only this user can write to."
    )

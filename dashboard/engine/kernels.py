"""Numba kernels whose compiled code is kept on disk, if there is a folder for it.

With `cache=True` Numba refuses to define a function when it can write neither to
`NUMBA_CACHE_DIR`, nor beside the source, nor to the user's cache folder.
"""

import logging
import sys
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from threading import Lock
from typing import Any

import numba

Function = Callable[..., Any]

_log = logging.getLogger(__name__)
_importing = Lock()


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Decorate a serial kernel that releases the GIL. `options` are those of `numba.njit`."""
    return _jit(numba.njit, nogil=True, cache=True, **options)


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

"""Compiles the kernels of dense lines in a second process, while a first start imports the rest.

They are half of what the first picture of a large table waits for, and Numba compiles on only
one thread of a process. The server then finds them in Numba's cache, or else compiles them itself.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from dashboard.engine.threads import CORES
from dashboard.views.parallel.painting import dense, slopes


@contextmanager
def compiling_aside() -> Iterator[None]:
    if CORES == 1 or not _is_worth_it():
        yield
        return
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    ) as compiler:
        try:
            yield
        finally:
            compiler.terminate()


def _is_worth_it() -> bool:
    """Whether there is a cache, and it holds nothing of today's code."""
    stats = getattr(slopes.add_slopes, "stats", None)  # none under NUMBA_DISABLE_JIT
    if not (stats and stats.cache_path):
        return False
    written = Path(slopes.__file__).stat().st_mtime
    kept = Path(stats.cache_path).glob("slopes.add_slopes-*")
    return all(each.stat().st_mtime < written for each in kept)


if __name__ == "__main__":
    dense.draw_counts(np.zeros((1, 4, 4), np.uint32), 4)

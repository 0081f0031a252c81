import os
import subprocess
import sys

import pytest

from dashboard.engine.threads import CORES

START = """
import psutil
from dashboard.cli.precompiling import compiling_aside, dense, np, slopes
with compiling_aside():
    print(len([each.wait() for each in psutil.Process().children()]))
dense.draw_counts(np.ones((4, 30, 30), np.uint32), 20)
print(len(slopes.add_slopes.stats.cache_misses))
"""


@pytest.mark.slow
@pytest.mark.skipif(CORES == 1, reason="it takes a second core")
def test_only_a_first_start_has_a_second_process_compile_the_lines(tmp_path):
    def start():
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", START], env=variables, text=True)

    assert start().split() == ["1", "0"]
    assert start().split() == ["0", "0"]

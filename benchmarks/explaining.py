"""Print the seconds that Explain takes on a Parquet file. The released code can run this too."""

import sys
import time
from pathlib import Path

from dashboard.page.board import Board
from dashboard.sources import read_table

try:
    from dashboard.catalog import dashboard_of
except ImportError:  # where the released code has it
    from dashboard.layout import dashboard_of  # type: ignore[attr-defined,no-redef]

_LAYOUT = {"views": {"why": {"type": "explain"}}, "selection": {"where": {"m0": {"min": 1}}}}


def seconds_for(path: Path) -> float:
    board = Board(dashboard_of(read_table(path), _LAYOUT))
    view = board.views["why"]
    view.warm_up()
    view.resize(1350, 400)
    start = time.perf_counter()
    if "Apply as filters" not in str(view.draw().guides):
        raise RuntimeError("Explain found no rule")
    return time.perf_counter() - start


if __name__ == "__main__":
    print(seconds_for(Path(sys.argv[1])))

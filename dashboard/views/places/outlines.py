"""The land and borders under a map, and the bundled ones from Natural Earth."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

STEPS_PER_DEGREE = 500


@dataclass(frozen=True, eq=False)
class Outline:
    """Closed rings to fill and lines to stroke: [n, 2] longitudes and latitudes within ±180.

    A ring within another is a hole, such as the Caspian: fill them by the even-odd rule.
    """

    land: tuple[NDArray[np.float32], ...]
    borders: tuple[NDArray[np.float32], ...]


@cache
def outline(detail: Literal["coarse", "fine"]) -> Outline:
    """The world at 1:110 million (coarse) or 1:50 million (fine)."""
    with np.load(Path(__file__).with_name("outlines.npz")) as file:
        land, borders = (
            _unpack(file[f"{detail}_{part}_steps"], file[f"{detail}_{part}_starts"])
            for part in ("land", "borders")
        )
    return Outline(land, borders)


def _unpack(steps: NDArray[np.int32], starts: NDArray[np.int32]) -> tuple[NDArray[np.float32], ...]:
    """`steps` [n, 2] leads from each point to the next; `starts` marks each later path's first."""
    points = (steps.cumsum(axis=0) / STEPS_PER_DEGREE).astype(np.float32)
    points.flags.writeable = False
    return tuple(np.split(points, starts))

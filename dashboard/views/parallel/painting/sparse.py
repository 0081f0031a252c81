"""Draw weighted segments between two axes with Datashader."""

import numpy as np
import pandas as pd

from dashboard.engine.kernels import datashader
from dashboard.engine.pairs import COLOR_STEPS, Pairs
from dashboard.views.parallel.painting.dense import Picture

_MARGIN = 3  # pixels drawn and cropped on every side, so that no line's cap shows


def draw_segments(pairs: Pairs, rows: tuple[int, int], width: int, smooth: bool) -> Picture:
    """Draw the pixel rows from `rows[0]` up to `rows[1]` as float32[channels, rows, width].

    The channels are drawn side by side on one canvas: a reduction of four columns would cost
    every process seconds of compiling. So does each value of `smooth`, which anti-aliases.
    """
    channels, count = pairs.weights.shape
    height, panel = rows[1] - rows[0], width + 2 * _MARGIN
    slope = (pairs.right - pairs.left).astype(np.float64)
    weights = pairs.weights.astype(np.float64)
    weights[1:] *= 255 / COLOR_STEPS
    if smooth:
        # A smooth line's ink grows with its length, a stepped line's with its longer side.
        weights *= np.maximum(np.abs(slope), width) / np.hypot(slope, width)
    reach = 1.5
    start = np.repeat(np.arange(channels) * panel + _MARGIN - reach, count)
    level = _MARGIN + 0.5 - rows[0]
    segments = pd.DataFrame(
        {
            "x0": start,
            "x1": start + width + 2 * reach,
            "y0": np.tile(pairs.left + level - slope * reach / width, channels),
            "y1": np.tile(pairs.right + level + slope * reach / width, channels),
            "weight": weights.reshape(-1),
        }
    )
    across, up = channels * panel, height + 2 * _MARGIN
    canvas = datashader().Canvas(across, up, x_range=(0, across), y_range=(0, up))
    sums = canvas.line(
        segments,
        ["x0", "x1"],
        ["y0", "y1"],
        datashader().sum("weight"),
        axis=1,
        line_width=int(smooth),
    ).data
    panels = sums.reshape(up, channels, panel)[_MARGIN:-_MARGIN, :, _MARGIN:-_MARGIN]
    picture = np.empty((channels, height, width), np.float32)
    np.fmax(panels.transpose(1, 0, 2), 0, out=picture)  # an empty pixel is NaN
    return picture

"""Rasters that compress well: drafts for a drag, and fewer shades at rest. No ink vanishes."""

from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from dashboard.drawing.marks import Mark, Picture, Shade, channels

Pixels = NDArray[np.uint8]

_LARGE = 150_000  # pixels, from which two in a row become one
_STEP = 12
_OPACITIES = np.maximum(np.rint(np.arange(256) / _STEP) * _STEP, _STEP).astype(np.uint8)
_OPACITIES[0] = 0
_UNSEEN = 3  # of the 255 levels of a screen's red, green or blue


def draft(mark: Mark) -> Mark:
    """The mark itself if it is no raster."""
    if isinstance(mark, Shade):
        return _shade(mark)
    return _picture(mark) if isinstance(mark, Picture) else mark


def final(mark: Mark, paper: str) -> Mark:
    """A large raster keeps only the shades that can be told apart, which in a pale ink are few."""
    if not isinstance(mark, Shade) or mark.opacity.size < _LARGE:
        return mark
    contrast = np.abs(np.subtract(channels(mark.color), channels(paper))).max()
    step = int(2 * _UNSEEN * 255 // max(contrast, 80)) & ~1
    return replace(mark, opacity=_in_steps(step).take(mark.opacity))


@cache
def _in_steps(step: int) -> Pixels:
    """For each opacity, the middle of its step."""
    middles = (np.arange(255) // step * step + step // 2).clip(max=255)
    return np.append(0, middles).astype(np.uint8)


def _shade(mark: Shade) -> Shade:
    opacity = mark.opacity
    if opacity.size >= _LARGE:
        opacity = _mean(*_pairs(opacity))
    return replace(mark, opacity=_OPACITIES.take(opacity))


def _picture(mark: Picture) -> Picture:
    """Of two pixels, the darker gives the colour."""
    words = np.ascontiguousarray(mark.rgba).view("<u4")[..., 0]
    alpha = mark.rgba[..., 3]
    if alpha.size >= _LARGE:
        words, alpha = np.maximum(*_pairs(words)), _mean(*_pairs(alpha))
    rgba = np.ascontiguousarray(words & 0xF0F0F0 | 0x080808)[..., None].view(np.uint8)
    rgba[..., 3] = _OPACITIES.take(alpha)
    return replace(mark, rgba=rgba)


def _pairs(pixels: NDArray[np.generic]) -> tuple[Pixels, Pixels]:
    """Neighbours along the longer side, the way that lines mostly run."""
    way = int(pixels.shape[1] >= pixels.shape[0])
    if pixels.shape[way] % 2:
        pixels = np.concatenate([pixels, pixels.take([-1], axis=way)], axis=way)
    halves = (pixels[:, at::2] if way else pixels[at::2] for at in (0, 1))
    return tuple(halves)  # type: ignore[return-value]


def _mean(first: Pixels, second: Pixels) -> Pixels:
    """Rounded up."""
    return (first | second) - ((first ^ second) >> 1)

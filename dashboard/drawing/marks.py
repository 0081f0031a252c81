"""What a view draws of the records: plain arrays, in CSS pixels from its top left corner."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.drawing.polygons import Polygons

Floats = NDArray[np.float64]
Colors = NDArray[np.uint32]  # 0xRRGGBBAA


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @classmethod
    def around(cls, points: Iterable[tuple[float, float]]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))

    def cut_to(self, other: "Box") -> "Box":
        """Where the two do not meet, the width or the height is negative."""
        left, top = max(self.left, other.left), max(self.top, other.top)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        return Box(left, top, right - left, bottom - top)

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def middle(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.top + self.height / 2

    def overlaps(self, other: "Box") -> bool:
        is_beside = self.right <= other.left or other.right <= self.left
        return not (is_beside or self.bottom <= other.top or other.bottom <= self.top)

    def holds(self, x: Any, y: Any) -> Any:
        """Of one point, or of arrays of them."""
        return (self.left <= x) & (x <= self.right) & (self.top <= y) & (y <= self.bottom)


@dataclass(frozen=True, eq=False)
class Shade:
    """A raster in one colour: `opacity[row, column]`, row 0 at the bottom of `box`."""

    box: Box
    opacity: NDArray[np.uint8]
    color: str


@dataclass(frozen=True, eq=False)
class Picture:
    """A raster in many colours: `rgba[row, column, 4]`, row 0 at the bottom of `box`."""

    box: Box
    rgba: NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Lines:
    """Straight segments; each array is `[n]`, and later ones lie on top."""

    x0: Floats
    y0: Floats
    x1: Floats
    y1: Floats
    color: Colors
    width: float | Floats = 1.0


@dataclass(frozen=True, eq=False)
class Curves:
    """Cubic Bézier curves: `x[4, n]` and `y[4, n]` are their control points; `color` is `[n]`."""

    x: Floats
    y: Floats
    color: Colors
    width: float = 1.0


@dataclass(frozen=True, eq=False)
class Markers:
    """Symbols; each array is `[n]`. `size` is a diameter, and `shape` names a Bokeh marker.

    `names` say what each one stands for, for pictures that have no tooltip to say so.
    """

    x: Floats
    y: Floats
    size: Floats
    shape: NDArray[np.str_]
    color: Colors
    outline: Colors
    names: tuple[str, ...] | None = None


@dataclass(frozen=True, eq=False)
class Tiles:
    """Filled rectangles with no outline; each array is `[n]`. `names` are as for `Markers`."""

    left: Floats
    top: Floats
    width: Floats
    height: Floats
    color: Colors
    names: tuple[str, ...] | None = None


@dataclass(frozen=True, eq=False)
class Areas:
    """Filled shapes: `x[shape]` and `y[shape]` hold its rings, with NaN between them.

    A hole runs the other way round.
    """

    x: Sequence[Floats]
    y: Sequence[Floats]
    color: Colors
    outline: Colors
    names: tuple[str, ...] | None = None
    width: float = 1.0


@dataclass(frozen=True)
class Placing:
    """A point p lies at p * scale + (dx, dy), as far as that is in `box`."""

    box: Box
    scale: float
    dx: float
    dy: float
    panel: int = 0

    def rings(self, polygons: Polygons, shape: int) -> list[Floats]:
        """`[n, 2]` pixels for each of a shape's rings that reaches into the box."""
        box, shift = self.box, (self.dx, self.dy)
        rings = (each.astype(np.float64) * self.scale + shift for each in polygons.rings_of(shape))
        low, high = (box.left, box.top), (box.right, box.bottom)
        return [each for each in rings if ((each.max(0) > low) & (each.min(0) < high)).all()]


@dataclass(frozen=True, eq=False)
class Patches:
    """Filled shapes, drawn at each of their `placings`. The same `polygons` are not sent again.

    The arrays are `[panel * shape]`: a run for each panel. `width` is that of an outline, and
    `hatch` the colour of stripes over a shape.
    """

    polygons: Polygons
    placings: tuple[Placing, ...]
    color: Colors
    outline: Colors
    width: Floats
    hatch: Colors
    naming: Callable[[], tuple[str, ...]]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """As for `Markers`. Only pictures need them, and thousands take long to word."""
        return self.naming()

    @property
    def order(self) -> NDArray[np.intp]:
        """`[panel, shape]` from the lowest up: small ones lie on large, and bold ones on all."""
        panels = 1 + max(each.panel for each in self.placings)
        widths = self.width.reshape(panels, len(self.polygons))
        return np.lexsort([np.broadcast_to(-self.polygons.sizes, widths.shape), widths])


@dataclass(frozen=True, eq=False)
class Rendered:
    """A Bokeh figure that HoloViews has rendered, with its own axes. It takes the whole pane."""

    figure: Any


Mark = Shade | Picture | Areas | Patches | Tiles | Lines | Curves | Markers | Rendered
Marks = Mapping[str, Mark | tuple[Mark, ...] | None]  # a layer has at most one of each type


def each_mark(held: Mark | tuple[Mark, ...] | None) -> tuple[Mark, ...]:
    return held if isinstance(held, tuple) else () if held is None else (held,)


def bytes_of(mark: Mark) -> int:
    """Those of its arrays."""
    parts = (getattr(mark, each.name) for each in fields(mark))
    listed = (one for each in parts for one in (each if isinstance(each, list | tuple) else [each]))
    return sum(getattr(each, "nbytes", 0) for each in listed)


def together(panels: Sequence[Marks]) -> Marks:
    """The vector marks of several panels as one of each type in each layer."""
    if len(panels) == 1:
        return panels[0]
    alike: dict[str, dict[type, list[Mark]]] = {}
    for layer, held in (each for marks in panels for each in marks.items()):
        for mark in each_mark(held):
            alike.setdefault(layer, {}).setdefault(type(mark), []).append(mark)
    return {layer: tuple(map(_joined, own.values())) for layer, own in alike.items()}


def _joined(marks: Sequence[Mark]) -> Mark:
    def column(parts: list[Any]) -> Any:
        if isinstance(parts[0], np.ndarray):
            return np.concatenate(parts, axis=-1)
        if any(each is None for each in parts):
            return None
        is_listed = isinstance(parts[0], list | tuple)
        return tuple(one for each in parts for one in each) if is_listed else parts[0]

    kind: Any = type(marks[0])
    return kind(*(column([getattr(mark, each.name) for mark in marks]) for each in fields(kind)))


def channels(color: str) -> tuple[int, int, int]:
    """Red, green and blue of `#rrggbb`."""
    red, green, blue = bytes.fromhex(color[1:])
    return red, green, blue


def mixed(color: str, paper: str, share: float) -> str:
    """What a colour of this opacity looks like on the paper."""
    pairs = zip(channels(color), channels(paper), strict=True)
    return "#" + bytes(round(ink * share + back * (1 - share)) for ink, back in pairs).hex()


def luminance(rgb: Iterable[float]) -> float:
    """From 0 for black to 1 for white, of red, green and blue that run up to 255."""
    red, green, blue = ((each / 255) ** 2.2 for each in rgb)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def packed(colors: tuple[str, ...], opacity: float = 1.0) -> Colors:
    """`#rrggbb` colours as marks hold them. Index the result with each record's class."""
    alpha = round(255 * min(max(opacity, 0.0), 1.0))
    return np.array([int(color[1:], 16) << 8 | alpha for color in colors], dtype=np.uint32)

"""Reads the common HoloViews elements as shapes in data space."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal

import holoviews as hv
import numpy as np
import pandas as pd

from dashboard.charts.elements.options import Look, Options, PlotOptions

Kind = Literal[
    "line",
    "area",
    "spread",
    "bars",
    "points",
    "segments",
    "errors",
    "boxes",
    "cells",
    "polygon",
    "labels",
]
Series = tuple[str, Any] | None  # a dimension that tells marks apart, and one of its values
Side = tuple[pd.Series, ...]
_Colored = tuple[str, dict[Any, str]]  # a column, and the colours chosen for its values

GROUP = "group()"  # the column by which a line's points are traced back to their groups


@dataclass(frozen=True, eq=False)
class Shape:
    """`xs` and `ys` hold one column of values, two for the ends of a mark, or none if it spans
    the axis. `names` are those of the axes' dimensions, and empty for an axis that has none.

    `extra` holds the words of labels, the value of each cell, how a line is
    interpolated, or the column that splits bars. If it was made of a table, `rows` is that table's
    index, and a line has its `groups` if the table does, with -1 in a gap.
    """

    kind: Kind
    names: tuple[str, str]
    xs: Side
    ys: Side
    series: Series = None
    extra: Any = None
    look: Look = field(default_factory=Look)
    rows: Any = None
    groups: Any = None

    def __len__(self) -> int:
        return len((self.xs or self.ys)[0])

    @property
    def color(self) -> str | None:
        """The one that its options choose."""
        ink = self.look.line if self.kind in _STROKED else self.look.fill
        return ink.color if ink else None

    def of_rows(self, rows: Any) -> "Shape":
        """By a mask, or a slice of their places."""

        def some(values: Any) -> Any:
            if isinstance(values, pd.Series):
                return values.iloc[rows]
            return values[rows] if isinstance(values, np.ndarray) else values

        xs, ys = (tuple(map(some, side)) for side in (self.xs, self.ys))
        extra, look = some(self.extra), self.look.of_rows(rows)
        return replace(
            self,
            xs=xs,
            ys=ys,
            extra=extra,
            look=look,
            rows=some(self.rows),
            groups=some(self.groups),
        )


@dataclass(frozen=True, eq=False)
class Sketch:
    """All that a plot says. `ignored` names its options that have no effect."""

    shapes: list[Shape]
    options: PlotOptions
    ignored: tuple[str, ...]

    def parted(self, lengths: Sequence[int]) -> list["Sketch"]:
        """Of tables that were joined end to end: the sketch of each, given their lengths."""
        if len(lengths) == 1:
            return [self]
        parts, ends = [list[Shape]() for _ in lengths], np.cumsum([0, *lengths])
        for shape in self.shapes:
            cuts = pairwise(np.searchsorted(shape.rows, ends).tolist())
            for own, (start, stop) in zip(parts, cuts, strict=True):
                if start < stop:
                    own.append(shape.of_rows(slice(start, stop)))
        empty = [each.of_rows(slice(0)) for each in self.shapes[:1] if not all(parts)]
        return [replace(self, shapes=each or empty) for each in parts]


def leaves(plot: Any, series: Series = None) -> Iterator[tuple[Any, Series]]:
    """The elements of an overlay, at any depth."""
    if isinstance(plot, hv.NdOverlay):
        for key, each in plot.data.items():
            yield from leaves(each, (plot.kdims[0].name, key[0]))
    elif isinstance(plot, hv.Overlay):
        for each in plot:
            yield from leaves(each, series)
    else:
        yield plot, series


def sketch_of(plot: Any) -> Sketch | None:
    """None if some element is not a common one."""
    found = list(leaves(plot))
    if any(type(each) not in _READERS or _is_nested(each) for each, _ in found):
        return None
    has_labels = len({each.label for each, _ in found} - {""}) > 1
    overlays = plot.traverse(Options, [hv.Overlay, hv.NdOverlay])
    shapes, elements, dimensions = list[Shape](), list[Options](), dict[str, Any]()
    for element, series in found:
        elements.append(options := Options(element))
        labelled = ("", element.label) if has_labels and element.label else None
        own = [replace(e, series=e.series or series or labelled) for e in _read(element, options)]
        for axis, name in zip("xy", own[0].names if own else ("", ""), strict=True):
            if name and axis not in dimensions:
                dimensions[axis] = element.get_dimension(name)
        shapes += own if options.take("visible", bool, True) else []
    asked = PlotOptions.taken_from([*overlays, *elements], dimensions)
    ignored = {name for each in (*overlays, *elements) for name in each.left}
    return Sketch(shapes, asked, tuple(sorted(ignored)))


def _is_nested(element: Any) -> bool:
    return isinstance(element, hv.Bars) and element.ndims > 2


def _read(element: Any, options: Options) -> list[Shape]:
    shapes = _READERS[type(element)](element, options)
    if not shapes:
        return []
    kind = shapes[0].kind
    by_row = kind not in ("line", "area", "spread", "polygon", "labels")
    colored = options.colored_by() if by_row else None
    if kind in _STROKED:
        look = options.of_line(by_row=by_row)
    elif kind in ("points", "labels"):
        look = options.of_markers() if kind == "points" else options.of_words()
    else:
        look = options.of_filled(by_row=by_row and kind != "bars")
    shapes = [replace(each, look=look) for each in shapes]
    if kind == "bars":
        return [_split_bars(shapes[0], element, options, colored)]
    return _split(shapes[0], element, *colored) if colored else shapes


def _split_bars(shape: Shape, element: Any, options: Options, colored: _Colored | None) -> Shape:
    """By their second key. With only one, each bar is a stack of a single colour."""
    is_stacked = options.take("stacked", bool, False) or element.ndims == 1
    if element.ndims > 1:
        name = element.kdims[1].name
        if colored and colored[0] != name:
            options.left["color"] = colored[0]
        colored = colored if colored and colored[0] == name else (name, options.colors_of(name))
    if not colored:
        return shape
    look = replace(shape.look, stacked=is_stacked, colors=colored[1])
    return replace(shape, extra=_column(element, colored[0]), look=look)


def _split(shape: Shape, element: Any, name: str, chosen: dict[Any, str]) -> list[Shape]:
    """A series for each value of a column."""
    codes, keys = pd.factorize(_column(element, name), use_na_sentinel=False)
    shape, parts = replace(shape, look=replace(shape.look, colors=chosen)), []
    for code, key in enumerate(keys):
        part = replace(shape.of_rows(codes == code), series=(name, None if pd.isna(key) else key))
        parts.append(replace(part, look=part.look.in_color(chosen[key])) if key in chosen else part)
    return parts


def _column(element: Any, dimension: int | str) -> pd.Series:
    """From a frame if there is one, since HoloViews drops a time's zone."""
    name = element.get_dimension(dimension).name
    if isinstance(element.data, pd.DataFrame) and name in element.data:
        values = element.data[name]
        is_numbered = values.index.equals(pd.RangeIndex(len(values)))
        return values if is_numbered else values.reset_index(drop=True)
    return pd.Series(element.dimension_values(name), name=name)


def _shape(kind: Kind, element: Any, xs: list[Any], ys: list[Any], extra: Any = None) -> Shape:
    """A side lists dimensions by their places, or values."""
    across, up = (
        tuple(_column(element, e) if isinstance(e, int) else pd.Series(e) for e in side)
        for side in (xs, ys)
    )
    x, y, *_ = *(each.name for each in element.dimensions()), ""
    shape = Shape(kind, (x, y), across, up, extra=extra)
    is_tabled = isinstance(element.data, pd.DataFrame) and len(element.data) == len(shape)
    return replace(shape, rows=element.data.index.to_numpy()) if is_tabled else shape


def _by_places(kind: Kind, xs: list[Any], ys: list[Any]) -> "_Reader":
    return lambda element, _: [_shape(kind, element, xs, ys)]


def _curve(element: Any, options: Options) -> list[Shape]:
    steps = ("linear", "steps-pre", "steps-mid", "steps-post")
    interpolation = options.take("interpolation", lambda name: steps[steps.index(name)], "linear")
    line = _shape("line", element, [0], [1], interpolation)
    if line.rows is None or GROUP not in element.data:
        return [line]
    return [replace(line, groups=element.data[GROUP].fillna(-1).to_numpy(np.int64))]


def _from_zero(kind: Kind) -> "_Reader":
    def read(element: Any, _: Options) -> list[Shape]:
        has_foot = kind == "area" and len(element.vdims) > 1
        foot, top = 2 if has_foot else np.zeros(len(element)), element.ndims
        shape = _shape(kind, element, [0], [foot, top])
        return [replace(shape, names=(shape.names[0], element.vdims[0].name))]

    return read


def _errors(element: Any, _: Options) -> list[Shape]:
    """After the middle come the errors below and above it, or one for both."""
    is_level = element.horizontal
    middle, below = _column(element, 0 if is_level else 1), _column(element, 2)
    above = _column(element, 3) if len(element.vdims) > 2 else below
    ends = [(middle - below).rename(middle.name), (middle + above).rename(middle.name)]
    kind: Kind = "spread" if isinstance(element, hv.Spread) else "errors"
    return [_shape(kind, element, *((ends, [1]) if is_level else ([0], ends)))]


def _spikes(element: Any, options: Options) -> list[Shape]:
    foot = np.full(len(element), options.take("position", float, 0.0))
    length = options.take("spike_length", float, None if element.vdims else 0.5)
    tip = _column(element, 1) + foot if length is None else foot + length
    return [_shape("segments", element, [0], [foot, tip])]


def _histogram(element: Any, _: Options) -> list[Shape]:
    edges = element.edges
    return [_shape("boxes", element, [edges[:-1], edges[1:]], [np.zeros(len(edges) - 1), 1])]


def _image(element: Any, _: Options) -> list[Shape]:
    x, y, values = (element.dimension_values(at) for at in range(3))
    wide, tall = 0.5 / element.xdensity, 0.5 / element.ydensity
    return [_shape("cells", element, [x - wide, x + wide], [y - tall, y + tall], values)]


def _heat_map(element: Any, _: Options) -> list[Shape]:
    def edges(keys: pd.Series) -> list[pd.Series]:
        is_ordered = keys.dtype.kind in "iufM" and keys.nunique() > 1
        if not is_ordered:
            return [keys, keys]
        half = keys.drop_duplicates().sort_values().diff().min() / 2
        return [keys - half, keys + half]

    xs, ys = (edges(_column(element, at)) for at in (0, 1))
    return [_shape("cells", element, xs, ys, _column(element, 2).to_numpy(float, na_value=np.nan))]


def _paths(kind: Kind) -> "_Reader":
    def read(element: Any, _: Options) -> list[Shape]:
        names = [each.name for each in element.kdims]
        paths = element.split(datatype="array", dimensions=names)
        return [_shape(kind, element, [each[:, 0]], [each[:, 1]]) for each in paths]

    return read


def _labels(element: Any, options: Options) -> list[Shape]:
    x, y = (_column(element, at) for at in (0, 1))
    x, y = (
        options.take(f"{axis}offset", values.add, values) for axis, values in (("x", x), ("y", y))
    )
    words = [element.vdims[0].pprint_value(each) for each in element.dimension_values(2)]
    return [_shape("labels", element, [x], [y], np.array(words, object))]


def _text(element: Any, _: Options) -> list[Shape]:
    x, y = pd.Series([element.x]), pd.Series([element.y])
    return [Shape("labels", ("", ""), (x,), (y,), extra=np.array([element.text], object))]


def _spanning(kind: Kind, *, is_level: bool) -> "_Reader":
    """Rules and stripes that cross the whole plot."""

    def read(element: Any, _: Options) -> list[Shape]:
        if isinstance(element, hv.Dataset):
            ends = tuple(_column(element, at) for at in range(element.ndims))
        else:
            given = element.data if kind == "boxes" else [element.data]
            ends = tuple(pd.Series([each]) for each in given)
        return [Shape(kind, ("", ""), () if is_level else ends, ends if is_level else ())]

    return read


_STROKED = "line", "segments", "errors"
_Reader = Callable[[Any, Options], list[Shape]]
_READERS: dict[type, _Reader] = {
    hv.Curve: _curve,
    hv.Path: _paths("line"),
    hv.Polygons: _paths("polygon"),
    hv.Area: _from_zero("area"),
    hv.Bars: _from_zero("bars"),
    hv.Scatter: _by_places("points", [0], [1]),
    hv.Points: _by_places("points", [0], [1]),
    hv.Segments: _by_places("segments", [0, 2], [1, 3]),
    hv.Rectangles: _by_places("boxes", [0, 2], [1, 3]),
    hv.ErrorBars: _errors,
    hv.Spread: _errors,
    hv.Spikes: _spikes,
    hv.Histogram: _histogram,
    hv.Image: _image,
    hv.HeatMap: _heat_map,
    hv.Labels: _labels,
    hv.Text: _text,
    **dict.fromkeys((hv.HLine, hv.HLines), _spanning("segments", is_level=True)),
    **dict.fromkeys((hv.VLine, hv.VLines), _spanning("segments", is_level=False)),
    **dict.fromkeys((hv.HSpan, hv.HSpans), _spanning("boxes", is_level=True)),
    **dict.fromkeys((hv.VSpan, hv.VSpans), _spanning("boxes", is_level=False)),
}

"""The guides of one axis: its line, ticks, slots, and the bands and handles of its filter."""

from collections.abc import Iterator
from dataclasses import dataclass

from dashboard.engine.lines import Beyond
from dashboard.model.clauses import Range
from dashboard.model.column import Column
from dashboard.model.scale import ABOVE, BELOW, MISSING
from dashboard.views.formats import MISSING as MISSING_TEXT
from dashboard.views.formats import records
from dashboard.views.guides import Guide, guide, line, rect, text
from dashboard.views.marks import Box
from dashboard.views.parallel.brush import Brush, End
from dashboard.views.parallel.geometry import Axis, Geometry
from dashboard.views.ticks import ticks
from dashboard.views.viewer import Viewer

_REACH = 14  # how far from its axis a press still takes hold of it
_BAND = 5


@dataclass(frozen=True)
class AxisGuides:
    """Guides are placed as if the axis stood at pixel 0 across; their group carries them there."""

    viewer: Viewer
    geometry: Geometry
    axis: Axis
    brush: Brush

    @property
    def column(self) -> Column:
        return self.brush.column

    def group(self, key: str, *others: Guide) -> Guide:
        x, y = self.geometry.xy(self.axis.at + 0.5, 0)
        parts = (*self._ticks(), *self._line(), *self._slots(), *self._filter(), *others)
        place = {"transform": f"translate({x} {y})", "data_axis": self.axis.index}
        return guide("g", "axis", *parts, key=key, data_dimension=self.axis.name, **place)

    def _point(self, across: float, position: float) -> tuple[float, float]:
        return self.geometry.xy(across, self.geometry.along(position))

    def _strip(self, reach: float, low: float, high: float, pad: float = 0) -> Box:
        first, last = sorted(self.geometry.along(self._clamp(end)) for end in (low, high))
        return self.geometry.strip(-reach, 2 * reach, first - pad, last + pad)

    def _clamp(self, position: float) -> float:
        return min(max(position, self.geometry.window[0]), self.geometry.window[1])

    def _in_sight(self, position: float) -> bool:
        return self._clamp(position) == position

    def _line(self) -> Iterator[Guide]:
        yield line("spine", *self._point(0, self._clamp(0)), *self._point(0, self._clamp(1)))
        yield rect("track", self._strip(min(_REACH, self.geometry.spacing / 3), 0, 1, pad=8))

    def _ticks(self) -> Iterator[Guide]:
        geometry, font = self.geometry, self.viewer.font
        window = max(geometry.window[0], 0), min(geometry.window[1], 1)
        pixels = (window[1] - window[0]) * geometry.axis_length
        apart = 64 if geometry.horizontal else 13 if self.brush.discrete else 32
        room = apart - 6 if geometry.horizontal else min(geometry.spacing, self.axis.at) - 14
        for tick in ticks(self.column, self.axis.scale, int(pixels / apart) + 1, window):
            x, y = self._point(0, tick.position)
            words = font.fit(tick.label, room)
            if geometry.horizontal:
                parts = line("spine", 0, 0, 0, 4), text("halo", 0, 14, words, tick.label)
            else:
                parts = line("spine", -4, 0, 0, 0), text("halo end", -9, 0, words, tick.label)
            place = f"translate({x:.2f} {y:.2f})"
            yield guide("g", "tick", *parts, key=f"tick {tick.label}", transform=place)

    def _slots(self) -> Iterator[Guide]:
        """Marks the places off the axis's ends where lines meet, and says how many do."""
        beyond = self.viewer.engine.ask(Beyond(self.axis.scale))
        for position, count in zip((BELOW, ABOVE), beyond, strict=True):
            if count and self._in_sight(position):
                x, y = self._point(0, position)
                turn = (180 if position == BELOW else 0) + 90 * self.geometry.horizontal
                hint = guide("title", "", f"{records(count)} beyond this end of the axis")
                place = f"translate({x:.2f} {y:.2f}) rotate({turn})"
                yield guide("path", "beyond", hint, d="M-4 2L0 -3L4 2Z", transform=place)
        if self.column.missing and self._in_sight(MISSING):
            x, y = self._point(0, MISSING)
            hint = guide("title", "", f"{records(self.column.missing)} {MISSING_TEXT}")
            yield guide("circle", "missing", hint, cx=x, cy=y, r=4)
            if self.geometry.spacing > 60 and not self.geometry.horizontal:
                yield text("halo end quiet", x - 9, y, MISSING_TEXT)

    def _filter(self) -> Iterator[Guide]:
        brush = self.brush
        for index, span in enumerate(brush.spans()):
            if brush.filter is not None and span != Range():
                box = self._strip(_BAND, brush.position(span, "min"), brush.position(span, "max"))
                yield rect("range", box, key=f"range {index}", data_range=index)
            for end in ("min", "max"):
                if self._in_sight(brush.position(span, end)):
                    yield self._handle(index, span, end)

    def _handle(self, index: int, span: Range, end: End) -> Guide:
        brush, geometry = self.brush, self.geometry
        x, y = self._point(0, brush.position(span, end))
        bounded = getattr(span, end) is not None
        # Grip and value lie outside the range, so that the two handles never cover each other.
        out = (1 if (end == "max") != self.axis.scale.flipped else -1) * (
            1 if geometry.horizontal else -1
        )
        words = brush.text(span, end)
        if geometry.horizontal:
            shown = self.viewer.font.fit(words, 110)
            value = text(f"halo bound {'start' if out > 0 else 'end'}", out * 5, -13, shown, words)
        else:
            room = min(geometry.spacing, geometry.extent[1] - self.axis.at) - 14
            value = text("halo bound start", 11, out * 6, self.viewer.font.fit(words, room), words)
        number = f" {index + 1}" if index else ""
        return guide(
            "g",
            "handle set" if bounded else "handle",
            rect("reach", geometry.strip(-_REACH, 2 * _REACH, -out * 5, out * 11)),
            rect("grip", geometry.strip(-7, 14, -2, 2), rx=2),
            value
            if bounded and not (brush.discrete and end == "max" and span.min == span.max)
            else None,
            key=f"handle {index} {end}",
            transform=f"translate({x:.2f} {y:.2f})",
            data_range=index,
            data_end=end,
            role="slider",
            tabindex=0,
            aria_label=f"{self.viewer.label(self.axis.name)} {end}imum{number}",
            aria_orientation="horizontal" if geometry.horizontal else "vertical",
            aria_valuemin=_aria(brush.number(Range(), "min")),
            aria_valuemax=_aria(brush.number(Range(), "max")),
            aria_valuenow=_aria(brush.number(span, end)),
            aria_valuetext=words,
        )


def _aria(number: float) -> str:
    return repr(float(number)).removesuffix(".0")

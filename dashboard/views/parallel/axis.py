"""The guides of one axis: its line, ticks, slots and dots, and its filter's bands and handles."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dashboard.engine.questions.lines import Beyond
from dashboard.model.clauses import Range
from dashboard.model.column import Column
from dashboard.model.scale import ABOVE, BELOW, MISSING
from dashboard.views.drawing.guides import Guide, does, guide, line, rect, text
from dashboard.views.drawing.marks import Box
from dashboard.views.formats import MISSING as MISSING_TEXT
from dashboard.views.formats import exact, records
from dashboard.views.geometry.ticks import Tick, compact, ticks
from dashboard.views.parallel.brush import Brush, End
from dashboard.views.parallel.geometry import Axis, Geometry
from dashboard.views.parallel.short import shortened
from dashboard.views.viewer import Viewer

_REACH = 14  # how far from its axis a press still takes hold of it
_FINGER = 22
_BAND = 5
_DOT_PITCH = 13  # categories that stand closer than this get no dots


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

    @property
    def _label(self) -> str:
        return self.viewer.label(self.axis.name)

    @property
    def _pitch(self) -> float:
        """The pixels from one category to the next; none on other axes."""
        count = len(self.axis.scale.categories)
        return self.geometry.axis_length / count if count else 0

    @property
    def _room_after(self) -> float:
        return min(self.geometry.spacing, self.geometry.extent[1] - self.axis.at) - 14

    def group(self, key: str, *others: Guide) -> Guide:
        x, y = self.geometry.xy(self.axis.at + 0.5, 0)
        parts = (*self._ticks(), *self._line(), *self._filter(), *self._slots(), *self._dots())
        place = {"transform": f"translate({x} {y})", "data_axis": self.axis.index}
        style = "axis" if self.brush.filter is None else "axis filtered"
        return guide("g", style, *parts, *others, key=key, data_dimension=self.axis.name, **place)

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
        yield rect(
            "track",
            self._strip(min(_REACH, self.geometry.spacing / 3), 0, 1, pad=8),
            role="group",
            tabindex=-1,
            aria_label=f"{self._label} axis",
        )

    def _ticks(self) -> Iterator[Guide]:
        geometry = self.geometry
        window = max(geometry.window[0], 0), min(geometry.window[1], 1)
        if window[0] >= window[1]:
            return
        pixels = (window[1] - window[0]) * geometry.axis_length
        apart = 64 if geometry.horizontal else _DOT_PITCH if self.brush.discrete else 32
        room = min(geometry.spacing, self.axis.at - geometry.extent[0]) - 13
        if geometry.horizontal:
            room = max(apart, self._pitch) - 6
        found = ticks(self.column, self.axis.scale, int(pixels / apart) + 1, window)
        if self.column.low is None and not self.column.categories and self._in_sight(0.5):
            found = [Tick(0.5, "empty")]
        before = None
        for tick in found:
            words = self._tick_text(tick, room)
            # Rounding can make neighbours read alike, which says nothing.
            shown, before = "" if words == before and not self.brush.discrete else words, words
            full = f"{tick.label} ({self.column.zone})" if self.column.zone else tick.label
            if geometry.horizontal:
                parts = line("spine", 0, 0, 0, 4), text("halo", 0, 14, shown, full)
            else:
                parts = line("spine", -4, 0, 0, 0), text("halo end", -9, 0, shown, full)
            x, y = self._point(0, tick.position)
            place = f"translate({x:.2f} {y:.2f})"
            yield guide("g", "tick", *parts, key=f"tick {tick.label}", transform=place)

    def _tick_text(self, tick: Tick, room: float) -> str:
        plain = self.column.low is None or self.brush.discrete
        value = None if plain else self.column.value(self.axis.scale.number(tick.position))
        return shortened(self.column, value, tick.label, self.viewer.font, room)

    def _slots(self) -> Iterator[Guide]:
        """Marks the places off the axis's ends where lines meet, and says how many do."""
        beyond = self.viewer.engine.ask(Beyond(self.axis.scale))
        for position, count in zip((BELOW, ABOVE), beyond, strict=True):
            if count and self._in_sight(position):
                yield from self._beyond(position, count)
        if not self._in_sight(MISSING):
            return
        x, y = self._point(0, MISSING)
        upright, font = not self.geometry.horizontal, self.viewer.font
        if self.column.missing:
            hint = f"{records(self.column.missing)} {MISSING_TEXT}"
            action = does("toggle_slot", f"{self._label}: {MISSING_TEXT}", axis=self.axis.index)
            yield self._toggle("missing", MISSING, hint, self.brush.keeps_missing, action)
            if upright and min(self.geometry.spacing, self.axis.at) > font.width(MISSING_TEXT) + 16:
                yield text("halo end quiet", x - 9, y, MISSING_TEXT)
        if self.column.zone and upright and font.width(str(self.column.zone)) < self._room_after:
            yield text("halo start quiet", x + 9, y, str(self.column.zone))

    def _beyond(self, position: float, count: int) -> Iterator[Guide]:
        scale, (x, y) = self.axis.scale, self._point(0, position)
        no_logarithm = (
            scale.kind == "log"
            and (position == BELOW) != scale.flipped
            and scale.low <= (self.column.lowest_positive or 0)
        )
        where = "of zero or less" if no_logarithm else "beyond this end of the axis"
        turn = (180 if position == BELOW else 0) + 90 * self.geometry.horizontal
        place = f"translate({x:.2f} {y:.2f}) rotate({turn})"
        hint = guide("title", "", f"{records(count)} {where}")
        yield guide("path", "beyond", hint, d="M-4 2L0 -3L4 2Z", transform=place)
        words = compact(count, max(count / 100, 1)) + " ≤ 0" * no_logarithm
        if self.geometry.horizontal:
            yield text("halo quiet", x, y - 11, words)
        elif self.viewer.font.width(words) <= self._room_after:
            yield text("halo start quiet", x + 9, y, words)

    def _dots(self) -> Iterator[Guide]:
        if self._pitch < _DOT_PITCH:
            return
        chosen, scale = self.brush.chosen(), self.axis.scale
        for index, position in enumerate(scale.position(range(len(scale.categories))).tolist()):
            if self._in_sight(position):
                category = scale.categories[index]
                words = exact(self.column, category)
                name = f"{self._label}: {words}"
                action = does("toggle_dot", name, axis=self.axis.index, category=index)
                yield self._toggle("dot", position, words, category in chosen, action)

    def _toggle(
        self, style: str, position: float, hint: str, on: bool, action: dict[str, Any]
    ) -> Guide:
        x, y = self._point(0, position)
        return guide(
            "g",
            f"toggle {style}",
            guide("title", "", hint),
            guide("circle", "reach", r=min(self._pitch * 0.35, 9.0) if style == "dot" else 9),
            guide("circle", "mark", r=3.5),
            key=f"{style} {hint}",
            transform=f"translate({x:.2f} {y:.2f})",
            aria_pressed=str(on).lower(),
            **{**action, "tabindex": -1},
        )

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
        room = 110 if geometry.horizontal else self._room_after
        bound = None if brush.discrete else getattr(span, end)
        shown = shortened(self.column, bound, words, self.viewer.font, room)
        if geometry.horizontal:
            value = text(f"halo bound {'start' if out > 0 else 'end'}", out * 5, -13, shown, words)
        else:
            value = text("halo bound start", 11, out * 6, shown, words)
        ticked = self._pitch >= (64 if geometry.horizontal else _DOT_PITCH)
        said = ticked or (brush.discrete and end == "max" and span.min == span.max)
        finger = min(_FINGER, geometry.spacing / 2)
        number = f" {index + 1}" if index else ""
        return guide(
            "g",
            "handle set" if bounded else "handle",
            rect("reach", geometry.strip(-_REACH, 2 * _REACH, -out * 5, out * 11)),
            rect("reach finger", geometry.strip(-finger, 2 * finger, -out * 8, out * 28)),
            rect("grip", geometry.strip(-7, 14, -2, 2), rx=2),
            value if bounded and not said else None,
            key=f"handle {index} {end}",
            transform=f"translate({x:.2f} {y:.2f})",
            data_range=index,
            data_end=end,
            role="slider",
            tabindex=0,
            aria_label=f"{self._label} {end}imum{number}",
            aria_orientation="horizontal" if geometry.horizontal else "vertical",
            aria_valuemin=_aria(brush.number(Range(), "min")),
            aria_valuemax=_aria(brush.number(Range(), "max")),
            aria_valuenow=_aria(brush.number(span, end)),
            aria_valuetext=words,
        )


def _aria(number: float) -> str:
    return repr(float(number)).removesuffix(".0")

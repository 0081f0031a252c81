"""The guides of one axis: its line, ticks, slots and dots, and its filter's bands and handles."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from dashboard.drawing.geometry.ticks import Tick, enough_ticks
from dashboard.drawing.guides import Guide, does, guide, line, rect, text
from dashboard.drawing.marks import Box
from dashboard.engine.questions.lines import Beyond
from dashboard.model.clauses import Range
from dashboard.model.column import Column, is_midnight
from dashboard.model.scale import ABOVE, BELOW, MISSING
from dashboard.view.context import Context
from dashboard.views.parallel.brush import Brush, End
from dashboard.views.parallel.geometry import Axis, Geometry
from dashboard.views.parallel.gutter import Gutter
from dashboard.views.parallel.reach import FINGER, MOUSE, Reach, flip_depth
from dashboard.views.parallel.short import shortened
from dashboard.wording.formats import exact, missing_word, records

_REACH = 14  # how far from its axis a press still takes hold of it
_ENDS: tuple[End, End] = "min", "max"
_FINGER = 22
_SLOT = 9
_BAND = 5
_LEAST_LETTERS = 3
_DOT_PITCH = 13  # categories that stand closer than this get no dots


@dataclass(frozen=True)
class AxisGuides:
    """Guides are placed as if the axis stood at pixel 0 across; their group carries them there.

    `before` is what the axis on the left has written in the gap. Ticks give way to it.
    """

    viewer: Context
    geometry: Geometry
    axis: Axis
    brush: Brush
    before: Gutter = field(default_factory=Gutter)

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

    @property
    def after(self) -> Gutter:
        """What this axis writes in the gap on its right."""
        counts = ((self.geometry.along(at), words) for at, _, words in self._counts_beyond)
        return self._taken((*self._values.values(), *counts))

    def _taken(self, written: Iterable[tuple[float, str]]) -> Gutter:
        gutter, font = Gutter(text_scale=self.viewer.font.scale), self.viewer.font
        for y, words in () if self.geometry.horizontal else written:
            gutter = gutter.taking(y, 11 + font.width(words)) if words else gutter
        return gutter

    def group(self, key: str, ticks: Iterable[Guide], head: Iterable[Guide]) -> Guide:
        x, y = self.geometry.xy(self.axis.at + 0.5, 0)
        parts = (*ticks, *self._line(), *self._filter(), *self._slots(), *self._dots())
        place = {"transform": f"translate({x} {y})", "data_axis": self.axis.index}
        style = "axis" if self.brush.filter is None else "axis filtered"
        return guide("g", style, *parts, *head, key=key, data_dimension=self.axis.name, **place)

    def _point(self, across: float, position: float) -> tuple[float, float]:
        return self.geometry.xy(across, self.geometry.along(position))

    def _strip(self, reach: float, low: float, high: float, pad: float = 0) -> Box:
        first, last = sorted(self.geometry.along(self._clamp(end)) for end in (low, high))
        return self.geometry.strip(-reach, 2 * reach, first - pad, last + pad)

    @cached_property
    def _reach(self) -> Reach:
        geometry, brush = self.geometry, self.brush
        positions = [brush.position(span, end) for span in brush.spans() for end in _ENDS]
        if self.column.missing:
            positions.append(MISSING)
        ceiling = -math.inf if geometry.horizontal else geometry.box.top + flip_depth(geometry)
        return Reach([geometry.along(each) for each in positions if self._in_sight(each)], ceiling)

    def _reaches(self, mouse: Sequence[float], finger: Sequence[float]) -> Iterator[Guide]:
        """What can be pressed of a target, from its two offsets along for each kind of pointer."""
        room = _REACH if self.geometry.horizontal else self.geometry.spacing / 2
        for style, wanted, ends in ("reach", _REACH, mouse), ("reach finger", _FINGER, finger):
            across = min(wanted, room)
            yield rect(style, self.geometry.strip(-across, 2 * across, *ends), rx=4)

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

    def ticks(self) -> Iterator[Guide]:
        """No filter of this axis changes them."""
        geometry = self.geometry
        window = max(geometry.window[0], 0), min(geometry.window[1], 1)
        if window[0] >= window[1]:
            return
        pixels = (window[1] - window[0]) * geometry.axis_length
        apart = 64 if geometry.horizontal else _DOT_PITCH if self.brush.discrete else 32
        room = self.axis.at - geometry.extent[0] - 13
        if self.axis != geometry.axes[0]:
            room = min(room, geometry.spacing - 13)
        if geometry.horizontal:
            room = max(apart, self._pitch) - 6
        fitting = int(pixels / (apart if geometry.horizontal else _DOT_PITCH)) + 1
        found = enough_ticks(self.column, self.axis.scale, int(pixels / apart) + 1, fitting, window)
        if self.column.low is None and not self.column.categories and self._in_sight(0.5):
            found = [Tick(0.5, "empty")]
        for tick, shown in zip(found, self._tick_texts(found, room), strict=True):
            x, y = self._point(0, tick.position)
            full = f"{tick.label} ({self.column.zone})" if self.column.zone else tick.label
            if geometry.horizontal:
                parts = line("spine", 0, 0, 0, 4), text("halo", 0, 14, shown, full)
            else:
                parts = line("spine", -4, 0, 0, 0), text("halo end", -9, 0, shown, full)
            place = f"translate({x:.2f} {y:.2f})"
            yield guide("g", "tick", *parts, key=f"tick {tick.label}", transform=place)

    def _room_before(self, y: float) -> float:
        reach = self.before.reach(y)
        return self.geometry.spacing - 9 - reach if reach else math.inf

    def _tick_texts(self, found: list[Tick], room: float) -> list[str]:
        """A label that would read like another, or lie on other words, is left out."""
        font, column, scale = self.viewer.font, self.column, self.axis.scale
        rooms = [self._room_before(self._point(0, each.position)[1]) for each in found]
        if column.low is None or column.labels:
            names = font.fit_apart([each.label for each in found], [min(room, r) for r in rooms])
            return [each * (len(each) >= _LEAST_LETTERS or "…" not in each) for each in names]
        values = (column.value(scale.number(each.position)) for each in found)
        texts = [
            shortened(column, v, t.label, font, room) for v, t in zip(values, found, strict=True)
        ]
        if column.type != "datetime" and len({*texts}) == 1 < len(texts):
            texts = font.fit_apart([each.label for each in found], [room] * len(found))
        return [
            words
            * (texts.count(words) == 1 or (column.type == "datetime" and texts[at - 1] != words))
            * (font.width(words) <= rooms[at])
            for at, words in enumerate(texts)
        ]

    def _slots(self) -> Iterator[Guide]:
        """Marks the places off the axis's ends where lines meet, and says how many do."""
        for each in self._counts_beyond:
            yield from self._beyond(*each)
        if not self._in_sight(MISSING):
            return
        x, y = self._point(0, MISSING)
        upright, font = not self.geometry.horizontal, self.viewer.font
        if self.column.missing:
            word = missing_word(self.column)
            hint = f"{records(self.column.missing)} {word}"
            action = does("toggle_slot", f"{self._label}: {word}", axis=self.axis.index)
            yield self._toggle("missing", MISSING, hint, self.brush.keeps_missing, action)
            room = min(self.geometry.spacing - 16, self.axis.at - 16, self._room_before(y))
            if upright and (width := font.width(word)) < room:
                # A halo alone would let the level line from the last slot strike the word out.
                yield rect("blank inert", Box(x - 10 - width, y - 3, width + 3, 6), rx=3)
                yield text("halo end quiet", x - 9, y, word)

    @cached_property
    def _counts_beyond(self) -> list[tuple[float, str, str]]:
        """The position, the hint and, if they have room, the words of each slot off an end."""
        scale, geometry, found = self.axis.scale, self.geometry, []
        beyond, values = self.viewer.engine.ask(Beyond(scale)), self._taken(self._values.values())
        for position, count in zip((BELOW, ABOVE), beyond, strict=True):
            if not (count and self._in_sight(position)):
                continue
            no_logarithm = (
                scale.kind == "log"
                and (position == BELOW) != scale.flipped
                and scale.low <= (self.column.lowest_positive or 0)
            )
            is_high = (position == ABOVE) != scale.flipped
            where = "of zero or less" if no_logarithm else "beyond this end of the axis"
            side = "zero or less" if no_logarithm else "higher" if is_high else "lower"
            words = f"{count:,} {side}"
            fits = geometry.horizontal or self.viewer.font.width(words) <= self._room_after
            shown = fits and not values.reach(geometry.along(position))
            found.append((position, f"{records(count)} {where}", words * shown))
        return found

    def _beyond(self, position: float, hint: str, words: str) -> Iterator[Guide]:
        x, y = self._point(0, position)
        turn = (180 if position == BELOW else 0) + 90 * self.geometry.horizontal
        place = f"translate({x:.2f} {y:.2f}) rotate({turn})"
        yield guide(
            "path", "beyond", guide("title", "", hint), d="M-4 2L0 -3L4 2Z", transform=place
        )
        if self.geometry.horizontal:
            yield text("halo quiet", x, y - 11, words)
        elif words:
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
        if style == "dot":
            reaches = [guide("circle", "reach", r=min(self._pitch * 0.35, _SLOT))]
        else:
            place = self.geometry.along(position)
            mouse, finger = (
                [self._reach.towards(place, way, wanted) for way in (-1, 1)]
                for wanted in (_SLOT, _FINGER)
            )
            reaches = [*self._reaches(mouse, finger)]
        return guide(
            "g",
            f"toggle {style}",
            guide("title", "", hint),
            *reaches,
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
                yield rect(
                    "range", box, key=f"range {index}", data_range=index, data_of=len(brush.spans())
                )
            for end in _ENDS:
                if self._in_sight(brush.position(span, end)):
                    yield self._handle(index, span, end)

    def _outwards(self, end: End) -> int:
        """Grip and value lie outside the range, so that the two handles never cover each other."""
        out = 1 if (end == "max") != self.axis.scale.flipped else -1
        return out if self.geometry.horizontal else -out

    @cached_property
    def _values(self) -> dict[tuple[int, End], tuple[float, str]]:
        """The pixel along, and the words, of each handle that shows its value."""
        brush, geometry, font = self.brush, self.geometry, self.viewer.font
        if self._pitch >= (64 if geometry.horizontal else _DOT_PITCH):
            return {}  # every category has a tick that names it
        room = 110 if geometry.horizontal else self._room_after
        found, gutter = {}, Gutter(text_scale=font.scale)
        for index, span in enumerate(brush.spans()):
            single = span.min == span.max
            for end in _ENDS[: 1 if single else 2]:
                bound, position = getattr(span, end), brush.position(span, end)
                aside = 0 if single else 6 * font.scale * self._outwards(end)
                along = geometry.along(position) + aside
                if bound is not None and self._in_sight(position) and not gutter.reach(along):
                    value, words = None if brush.discrete else bound, brush.text(span, end)
                    if end == "max" and span.excludes_max and is_midnight(value):
                        value = self.column.day_after(value, -1)
                    found[index, end] = along, shortened(self.column, value, words, font, room)
                    gutter = gutter.taking(along, room)
        return found

    def _handle(self, index: int, span: Range, end: End) -> Guide:
        brush, geometry = self.brush, self.geometry
        x, y = self._point(0, brush.position(span, end))
        bounded = getattr(span, end) is not None
        out, words = self._outwards(end), brush.text(span, end)
        along, shown = self._values.get((index, end), (y, ""))
        if geometry.horizontal:
            value = text(f"halo bound {'start' if out > 0 else 'end'}", out * 5, -13, shown, words)
        else:
            value = text("halo bound start", 11, along - y, shown, words)
        place, reach = geometry.along(brush.position(span, end)), self._reach
        # The middle third of a short range is left to its band, by which it slides.
        is_point = brush.position(span, "min") == brush.position(span, "max")
        mouse, finger = (
            (
                0 if is_point else reach.towards(place, -out, inner, 1 / 3),
                reach.towards(place, out, outer),
            )
            for inner, outer in (MOUSE, FINGER)
        )
        number = f" {index + 1}" if index else ""
        return guide(
            "g",
            "handle set" if bounded else "handle",
            *self._reaches(mouse, finger),
            rect("grip", geometry.strip(-7, 14, -2, 2), rx=2),
            value if shown else None,
            key=f"handle {index} {end}",
            transform=f"translate({x:.2f} {y:.2f})",
            data_range=index,
            data_of=len(brush.spans()),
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

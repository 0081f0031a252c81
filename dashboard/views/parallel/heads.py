"""The head of each axis: its label, which is also its drag handle, its unit and its flip arrow."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from dashboard.drawing.font import NORMAL, Font
from dashboard.drawing.guides import Guide, does, guide, rect, text
from dashboard.drawing.marks import Box
from dashboard.view.context import Context
from dashboard.views.parallel.geometry import Axis, Geometry
from dashboard.views.parallel.reach import flip_depth

_ROW = 24  # the height of what can be pressed of an arrow or a label
_ARROWS, _LABELS = 14, 19  # the heights of their rows
_LINE = 14  # the least distance between two slanting labels
_ROOMY = 76  # with this spacing, a shortened label reads better than a slanting one
_LONGEST = 150
_ARROW = "M0 5V-5M-3.5 -1.5L0 -5L3.5 -1.5"


@dataclass(frozen=True)
class Slant:
    """Labels rise to the right at `degrees`, and are at most `longest` pixels long.

    Level labels that are `wrapped` have a second line, of this height. Labels that start alike
    are `shortened` to the parts that differ.
    """

    degrees: float = 0.0
    longest: float = 0.0
    wrapped: int = 0
    shortened: Mapping[str, str] = field(default_factory=dict, hash=False)

    @classmethod
    def of(
        cls, labels: Sequence[str], font: Font, spacing: int, height: int, chosen: float | None
    ) -> "Slant":
        widest = max(font.width(label[:100], NORMAL) for label in labels)
        if chosen is None:
            if widest <= spacing - 6:
                return cls()
            lines = (line for label in labels for line in _halves(label, font, spacing - 6))
            if all(font.width(line, NORMAL) <= spacing - 6 for line in lines):
                return cls(wrapped=round(_LINE * font.scale))
            if spacing >= _ROOMY:
                is_parted = any(len(_halves(each, font, spacing - 6)) > 1 for each in labels)
                return cls(wrapped=round(_LINE * font.scale) * is_parted)
            chosen = max(30.0, math.degrees(math.asin(min(_LINE / spacing, 1))) + 1)
        if chosen == 0:
            return cls()
        sine, cosine = math.sin(math.radians(chosen)), math.cos(math.radians(chosen))
        longest = min(widest + 1, _LONGEST, height * 0.2 / sine)
        if spacing * sine < _LINE:  # too flat to pass over its neighbour
            longest = min(longest, (spacing - 8) / max(cosine, 0.01))
        return cls(chosen, longest)

    @property
    def head(self) -> int:
        """The height of labels and arrows together."""
        rise = round(self.longest * math.sin(math.radians(self.degrees)))
        return _ARROWS + max(_LABELS, rise + 18) + self.wrapped

    def tail(self, last: str, font: Font) -> int:
        """The room that the last label needs to the right of its axis."""
        length = min(font.width(last[:100], NORMAL), self.longest)
        return round(min(length * math.cos(math.radians(self.degrees)), 70)) + 8


@dataclass(frozen=True)
class Head:
    """Guides are placed as if the axis stood at pixel 0 across."""

    viewer: Context
    geometry: Geometry
    axis: Axis
    slant: Slant

    def guides(self) -> Iterator[Guide]:
        geometry, font, name = self.geometry, self.viewer.font, self.axis.name
        if geometry.horizontal:
            x, y = geometry.box.left + 20, -27.0
            yield self._label(x + 16, y, self.viewer.heading(name), geometry.depth - 42, "start")
            yield self._arrow(x, y, 90)
            return
        y = geometry.box.top - _ARROWS / 2
        before, after = self.axis.at, geometry.extent[1] - self.axis.at
        if self.slant.degrees:
            cosine = max(math.cos(math.radians(self.slant.degrees)), 0.01)
            room = min(self.slant.longest, (after - 4) / cosine)
            yield self._label(-2, y - 17, self.viewer.label(name), room, "start")
        else:
            room = min(geometry.spacing, 2 * before, 2 * after) - 6
            yield self._label(0, y - 16, self.viewer.label(name), room, "")
        yield self._arrow(0, y, 0)
        room = min(geometry.spacing - 18, after - 11)
        if unit := self.viewer.state.dimension(name).unit:
            yield text("start unit", 9, y, font.fit(unit, room), unit)
        elif zone := self.viewer.columns[name].zone:
            city = str(zone).rpartition("/")[2].replace("_", " ")
            if font.width(city) <= room:
                yield text("start unit", 9, y, city, f"Time zone: {zone}")

    def _label(self, x: float, y: float, label: str, room: float, anchor: str) -> Guide:
        font, pitch, whole = self.viewer.font, self.slant.wrapped, self.viewer.label(self.axis.name)
        shown = label.replace(whole, self.slant.shortened.get(whole, whole), 1)
        parts = _halves(shown, font, room) if pitch else [shown]
        lines = [font.fit_name(each, room, NORMAL) for each in parts]
        width = max(*(font.width(each, NORMAL) + 8 for each in lines), min(room, 40))
        style, rise = (
            f"label {anchor}{' halo' * self.geometry.horizontal}",
            pitch * (len(lines) - 1),
        )
        degrees = 0 if self.geometry.horizontal else self.slant.degrees
        height = min(_ROW, self.geometry.spacing * math.sin(math.radians(degrees or 90)))
        lift = 0 if anchor else 3  # clear of the arrow below
        reach = Box(-4 if anchor else -width / 2, -height / 2 - rise - lift, width, height + rise)
        return guide(
            "g",
            "head",
            rect("plate", reach, rx=4),
            *(text(style, 0, at * pitch - rise, each, label) for at, each in enumerate(lines)),
            key="head",
            transform=f"translate({x:.2f} {y:.2f}) rotate({-degrees:.2f})",
            role="button",
            tabindex=0,
            aria_haspopup="dialog",
            aria_label=f"{self.viewer.label(self.axis.name)} axis",
        )

    def _arrow(self, x: float, y: float, turn: int) -> Guide:
        flipped = self.axis.scale.flipped
        if self.geometry.horizontal:
            reach = Box(-_ROW / 2, -_ROW / 2, _ROW, _ROW)
        else:
            half = min(20, self.geometry.spacing / 2)
            reach = Box(-half, -_ARROWS / 2, 2 * half, _ARROWS + flip_depth(self.geometry))
        label = f"Flip {self.viewer.label(self.axis.name)}"
        return guide(
            "g",
            "flip",
            guide("title", "", label),
            rect("plate", reach, rx=4),
            guide("path", "arrow", d=_ARROW, transform=f"rotate({turn + 180 * flipped})"),
            key="flip",
            transform=f"translate({x:.2f} {y:.2f})",
            aria_pressed=str(flipped).lower(),
            **does("flip", label, dimension=self.axis.name),
        )


def _halves(label: str, font: Font, room: float) -> list[str]:
    """A wide label, in the two most even lines that its spaces, punctuation and capitals allow."""
    label = label[:100]
    cuts = [each.end() for each in re.finditer(r"(?<=.)[ _.:/](?=.)|[a-z](?=[A-Z])", label)]
    if not cuts or font.width(label, NORMAL) <= room:
        return [label]
    pairs = ([label[:cut].rstrip(), label[cut:]] for cut in cuts)
    return min(pairs, key=lambda pair: max(map(font.width, pair)))

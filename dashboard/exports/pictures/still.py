"""Draws a fresh copy of a view, and puts its marks, guides and margins together."""

from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any
from xml.etree.ElementTree import Element

from dashboard.drawing.color import Coloring
from dashboard.drawing.color.legend import legend
from dashboard.drawing.guides import Guide, guide
from dashboard.drawing.marks import each_mark
from dashboard.drawing.pane import stacked
from dashboard.exports.pictures.margins import Margin, footing, heading
from dashboard.exports.pictures.nodes import guide_node, node
from dashboard.exports.pictures.raster import families, letter_widths
from dashboard.exports.pictures.shapes import layer_node
from dashboard.exports.pictures.styles import apply_styles
from dashboard.exports.pictures.typesetting import as_svg, typeset
from dashboard.model.errors import UserError
from dashboard.view.context import Context
from dashboard.view.sheet import Sheet
from dashboard.view.states import named_layers, named_legend
from dashboard.view.view import Frame, View, title_of
from dashboard.view.weighting import weighting_words
from dashboard.views.registry import VIEW_TYPES
from dashboard.wording.formats import records

_LEAST_PLOT = 40
_NAMESPACES = {"xmlns": "http://www.w3.org/2000/svg", "xmlns:xlink": "http://www.w3.org/1999/xlink"}


class _Copy(Context):
    """A viewer of the picture's own. It notes the colouring that the view uses, if any."""

    used: Coloring | None = None

    def coloring(self, by: str | None = None) -> Coloring | None:
        self.used = super().coloring(by)
        return self.used


@dataclass(frozen=True)
class Parts:
    """A frame that is `width` by `height`, between its margins."""

    above: Margin
    frame: Frame
    below: Margin
    width: int
    height: int

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.above.height + self.height + self.below.height


class Still:
    """A view that no page shows. It is scrolled like the one that is `shown`, if any."""

    def __init__(
        self, viewer: Context, view_id: str, shown: View | None = None, pixel_ratio: float = 2.0
    ) -> None:
        self._viewer = copy = _Copy(viewer.base, viewer.state)
        copy.screen_theme, copy.color_memory = viewer.theme, viewer.color_memory
        copy.pixel_ratio = pixel_ratio
        # Labels must fit both in the font that is found here and in that of the viewer's browser.
        widths = zip_longest(
            letter_widths(families(viewer.font)), viewer.font.widths, fillvalue=0.0
        )
        copy.screen_font = replace(viewer.font, widths=tuple(map(max, widths)))
        self.view = VIEW_TYPES[viewer.state.views[view_id].type](view_id, copy)
        has_own = self.view.title or self.view.viewer.state.own_filters
        self.view.is_titled = bool(has_own or not viewer.state.title)
        if shown:
            self.view.scroll_like(shown)

    def close(self) -> None:
        self.view.close()

    def around(self, size: tuple[int, int]) -> Parts:
        """The view at `size`, with the margins that it needs above and below."""
        self.view.width, self.view.height = size  # `resize` would stop at a screen's size
        return self._with_margins(self.view.frame(still=True), *size)

    def within(self, size: tuple[int, int]) -> Parts:
        """Only a frame tells how much room its legend and note take, so it may be drawn again."""
        width, height = size
        taken = self._with_margins(Frame(), width, 0).size[1]
        while height - taken >= max(_LEAST_PLOT, height / 3):
            parts = self.around((width, height - taken))
            if parts.size[1] <= height:
                spare = replace(parts.below, height=parts.below.height + height - parts.size[1])
                return replace(parts, below=spare)
            taken = parts.size[1] - parts.height
        raise UserError(
            f"At {width}x{height} the legend and note leave no room. Give a larger size."
        )

    def in_full(self, parts: Parts) -> Parts:
        """With room for what the view would have to be scrolled to."""
        if isinstance(self.view, Sheet):
            block = typeset(parts.frame.guides, parts.width, self._viewer.font)
            return self._with_margins(parts.frame, int(block.width), int(block.height))
        height = self.view.full_height()
        return self.around((parts.width, height)) if height > parts.height else parts

    def heading(self, parts: Parts, clip_id: str) -> Element:
        """Only the title, the count and the legends."""
        return self.svg(replace(parts, frame=Frame(), below=Margin((), 0), height=0), clip_id)

    def svg(self, parts: Parts, clip_id: str = "plot") -> Element:
        view, above, frame = self.view, parts.above, parts.frame
        page = dict(zip(("width", "height"), parts.size, strict=True))
        window = {
            "viewBox": "0 0 {} {}".format(*parts.size),
            "font-family": families(view.viewer.font),
        }
        root = node("svg", {**_NAMESPACES, **page, **window}, self._title)
        root.append(node("rect", {**page, "fill": view.theme.paper}))

        plot = guide_node(guide("g", "plot", *self._guides(parts)))
        down = f"translate(0 {above.height + parts.height})"
        foot = guide("g", "", *parts.below.guides, transform=down)
        surface = node("g", {"class": "surface"})
        surface.extend([plot, *map(guide_node, (*above.guides, foot))])
        look = {**view.viewer.look(), **view.look()}
        view_type = view.viewer.state.views[view.id].type
        apply_styles(surface, view_type, view.styles, look, dark=view.theme.dark)
        if isinstance(view, Sheet):
            as_svg(plot)

        # Marks carry their own colours, and are too many to match against the sheets.
        layers = stacked(view.layers, frame.marks)
        labels = {each.name: each.label for each in named_layers(view.viewer)}
        marks = ((name, mark) for name in layers for mark in each_mark(frame.marks.get(name)))
        plot[:0] = [layer_node(name, mark, labels.get(name)) for name, mark in marks]
        plot.attrib |= {
            "transform": f"translate(0 {above.height})",
            "clip-path": f"url(#{clip_id})",
        }
        if plot not in surface:  # it had no guides
            surface.insert(0, plot)
        clip = node("clipPath", {"id": clip_id})
        clip.append(node("rect", {"width": parts.width, "height": parts.height}))
        root.extend([clip, surface])
        return root

    def _guides(self, parts: Parts) -> tuple[Guide, ...]:
        """A sheet that is too large for its room is made smaller, since a picture cannot scroll."""
        if not isinstance(self.view, Sheet):
            return parts.frame.guides
        block = typeset(parts.frame.guides, parts.width, self._viewer.font)
        scale = min(parts.width / block.width, parts.height / block.height, 1)
        return (guide("g", "", *block.guides, transform=f"scale({scale:.4g})"),)

    def _with_margins(self, frame: Frame, width: int, height: int) -> Parts:
        font = self._viewer.font
        above = heading(self._title, self._count, self._legends(frame), font, width)
        return Parts(above, frame, footing(frame.note, font, width), width, height)

    def _legends(self, frame: Frame) -> list[Any]:
        viewer, key = self._viewer, frame.legend
        if key is None and viewer.used:
            key = legend(viewer.heading(viewer.used.classes.dimension), viewer.used)
        return [each for each in (key, named_legend(viewer)) if each]

    @property
    def _title(self) -> str:
        return title_of(self.view) if self.view.is_titled else self._viewer.state.title

    @property
    def _count(self) -> str:
        viewer = self.view.viewer
        state, total = viewer.state, viewer.engine.size
        active, selected = viewer.count(state.active), viewer.count(state.selected)
        words = records(total) if active == total else f"{active:,} of {records(total)}"
        words = f"{words}, {selected:,} selected" if selected else words
        return f"{words}. {weighting_words(viewer)}" if state.weight else words

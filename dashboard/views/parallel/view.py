"""Parallel coordinates: an axis for each dimension, and a line through them for each record."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce
from operator import or_
from pathlib import Path
from typing import Any

import holoviews as hv
import numpy as np
import param

from dashboard.drawing.color import Coloring
from dashboard.drawing.color.legend import legend
from dashboard.drawing.guides import Guide, clipped, guide, rect
from dashboard.drawing.layers import Layer
from dashboard.drawing.marks import Box, Lines, Mark, Picture, Shade
from dashboard.engine.analysis.clusters import bands, tree
from dashboard.engine.engine import Engine
from dashboard.engine.questions.curved_lines import NearestCurve
from dashboard.engine.questions.lines import NearestLine
from dashboard.engine.questions.records import Place
from dashboard.model.clauses import Clause, Point
from dashboard.model.column import DISCRETE, DRAWABLE
from dashboard.model.state import Settings, State
from dashboard.sources.remarks import counted
from dashboard.suggest.column_choices import telling_dimensions, useful_dimensions
from dashboard.view.context import Context
from dashboard.view.editor.gestures import Editor
from dashboard.view.facets import Faceted, max_panels_key
from dashboard.view.gestures import gesture
from dashboard.view.jitter import jitter_note
from dashboard.view.parts import with_settings_of
from dashboard.view.settings import own_color, shading_key
from dashboard.view.states import state_layers
from dashboard.view.tables import check_few
from dashboard.view.view import Focus, Frame
from dashboard.views.parallel.axis import AxisGuides
from dashboard.views.parallel.axis_gestures import AxisList
from dashboard.views.parallel.brush_gestures import Brushes
from dashboard.views.parallel.clusters import Clusters
from dashboard.views.parallel.focus_line import reading
from dashboard.views.parallel.geometry import Geometry
from dashboard.views.parallel.gutter import Gutter
from dashboard.views.parallel.heads import Head, Slant
from dashboard.views.parallel.ordering import Ordering
from dashboard.views.parallel.painting import curving, hues, raster
from dashboard.views.parallel.painting.lines import LinePainter, Pen
from dashboard.views.parallel.panels import Stack
from dashboard.views.parallel.parallel_sets import ParallelSets
from dashboard.views.parallel.scales import alignment_note
from dashboard.views.parallel.summaries import Summaries
from dashboard.wording.formats import by_words, sentences

_HERE = Path(__file__).parent
_SUGGESTED_AXES, _SUGGESTED_CATEGORIES, _ENOUGH_AXES = 10, 2, 6
_FEW = 12  # categories, which make a readable axis even if one holds most records
_HOVER_PIXELS = 8
_MOST_NAMED = 4


@with_settings_of(Ordering, AxisList, Summaries, Clusters, ParallelSets)
class Parallel(Faceted):
    caption = "Parallel coordinates"
    script = _HERE / "parallel.js"
    styles = (*sorted(_HERE.glob("*.css")), Editor.styles)
    tools = ("box", "stroke", "angle", "bounds", "pan")
    suggested = ("axes",)
    is_wide = True
    layers = {
        "context": (Shade, Lines),
        "active": (Shade, Picture, Lines),
        "selected": (Shade, Picture, Lines),
    }
    help = (
        ("Drag along an axis, or put two fingers on it", "filter; with Shift, add a range"),
        ("Arrow keys on a handle", "move that bound; with Shift, the range"),
        ("Double-click a range, or Delete", "remove it"),
        ("R or A on an axis", "add a range, or select by angle"),
        ("Click a category's dot, or the missing slot", "let it pass or not"),
        ("Double-click a category's dot", "keep only this one"),
        ("Drag between axes", "select with the chosen tool"),
        ("Swipe diagonally, or four fingers on two axes", "set ranges on several axes"),
        ("Three fingers between two axes", "select by angle"),
        ("Click a label", "type exact bounds"),
        ("Click a cluster's band", "select its members"),
        ("Click a ribbon", "select its records"),
        ("Ctrl and wheel, pinch, or + and −", "zoom the plot"),
        ("Shift and wheel", "scroll through the axes"),
    )
    arranging_help = (
        ("Drag an axis's label, or arrow keys on it", "move the axis"),
        ("Click an axis's label", "scale, hide and repeat"),
        ("Shift-click labels, then Delete", "hide several axes"),
        ("Click the arrow above an axis", "flip it"),
    )

    color = own_color()
    lines = param.Boolean(True, doc="Draw the records' lines.")
    curves = param.Boolean(False, doc="Bend the lines, to tell apart those that meet on an axis.")
    opacity = param.Number(0.5, bounds=(0.05, 1), step=0.05, doc="How dark a lone line is.")
    shading = shading_key()
    max_panels = max_panels_key(4)
    renderer: Any = param.Selector(
        objects=["auto", "datashader"],
        precedence=-1,
        doc="`datashader` draws all straight lines with Datashader, however few or many.",
    )

    def __init__(self, view_id: str, viewer: Context) -> None:
        super().__init__(view_id, viewer)
        self.axis_list, self.ordering, self.brushes = AxisList(self), Ordering(self), Brushes(self)
        self.summaries, self.clusters = Summaries(self), Clusters(self)
        self.sets = ParallelSets(self)
        self.editor = Editor(viewer, self.refresh)
        self.gesture_parts.append(self.editor)

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        useful = useful_dimensions(engine, state)
        best = useful
        if len(useful) > _SUGGESTED_AXES:
            kinds = telling_dimensions(engine, state, _SUGGESTED_CATEGORIES, DISCRETE)
            telling = telling_dimensions(engine, state, _SUGGESTED_AXES)
            few = [each for each in useful if 0 < len(engine.columns[each].categories) <= _FEW]
            spare = few + useful if len(telling) < _ENOUGH_AXES else few
            best = list(dict.fromkeys([*kinds, *telling, *spare]))[:_SUGGESTED_AXES]
        return {"axes": tuple(name for name in engine.columns if name in best)}

    @classmethod
    def warm_up(cls) -> None:
        super().warm_up()
        for module in (raster, curving, hues, tree, bands):
            module.warm_up()

    def default_title(self) -> str:
        across = f"Records across {counted(len(self.axis_list.wanted()), 'dimension')}"
        return by_words(across, self.facet_labels())

    def stack(self) -> Stack:
        plain = self.axis_list.arrangement()[0].geometry()
        plain = replace(plain, curved=self.curves, ribboned=self.sets.ribboned(plain))
        given = plain, self.facets(), self.viewer.font
        return self.keep("stack", given, lambda: Stack(*given))

    def geometry(self, panel: int = 0) -> Geometry:
        """Of a panel, or of the first if that has gone since the page was drawn."""
        panels = self.stack().panels
        return panels[panel if 0 <= panel < len(panels) else 0]

    def unweighted(self) -> str:
        shown = {
            "the histograms": self.summaries.histogram != "none",
            "the ribbons": self.sets.ribbons,
            "the correlations": self.ordering.correlations,
            "the clusters": self.viewer.state.clusters,
        }
        return ", ".join(words for words, is_shown in shown.items() if is_shown)

    def draw(self) -> Frame:
        shown = self.axis_list.shown()
        data = {"toggles": self._toggles(shown), "editor": self.editor.editor_data(), "slots": []}
        data["clusters"] = self.clusters.cluster_data()
        if not shown:
            return Frame(note="There is no axis to draw. Show or add one.", data=data)
        arrangement, slant = self.axis_list.arrangement()
        stack, coloring = self.stack(), self.viewer.coloring(self.color)
        geometry, panels = stack.whole, stack.in_sight
        sectors, edges = self.brushes.selection_guides()
        ribbons = [each for own in panels for each in self.sets.ribbon_guides(own, coloring)]
        drawn = self.clusters.cluster_guides, self.summaries.mean_guides
        overlay = [each for own in panels for guides in drawn for each in guides(own)]
        data |= {
            "axisKeys": self.axis_list.axis_keys(),
            "ends": [[each.along(0.0), each.along(1.0)] for each in panels],
            "horizontal": self.axis_list.horizontal,
            "slots": [
                [axis.index, axis.at, axis.name, axis.scale.flipped] for axis in geometry.axes
            ],
            "scroll": self.axis_list.pan_across if arrangement.spare > 0 else None,
            "moved": self.axis_list.zoom > 1,
            "ordering": self.ordering.ordering_data(),
        }
        return Frame(
            self._marks(geometry, coloring) if self.lines else {},
            (
                *self._margins(geometry),
                clipped(geometry.box, *ribbons),
                *(each for own in panels for each in self._histograms(own)),
                clipped(geometry.box, *overlay, *sectors),
                *(each for own in panels for each in self._axis_guides(own, slant)),
                *stack.titles(),
                clipped(geometry.box, *edges),
                *self.ordering.correlation_guides(geometry),
            ),
            self._note(geometry, coloring),
            legend(self.viewer.label(self.color), coloring) if coloring and self.color else None,
            data,
        )

    def draw_still(self) -> Frame:
        """A picture has no buttons or scroll bar to show that there are more axes."""
        frame, wanted = self.draw(), self.axis_list.wanted()
        drawn = {axis.index for axis in self.geometry().axes_in_sight()} if wanted else set()
        absent = [
            self.viewer.label(self.axis_list.axes[index]) for index in wanted if index not in drawn
        ]
        if not absent:
            return frame
        names = f"{len(absent):,} axes" if len(absent) > _MOST_NAMED else ", ".join(absent)
        return replace(frame, note=f"Out of view: {names}. {frame.note}".strip())

    def _note(self, geometry: Geometry, coloring: Coloring | None) -> str:
        return sentences(
            self.facet_note(),
            self.clusters.cluster_note(),
            self.sets.ribbon_note(geometry, coloring),
            alignment_note(self.axis_list.scales),
            jitter_note(axis.scale for axis in geometry.axes),
        )

    def _marks(self, geometry: Geometry, coloring: Coloring | None) -> dict[str, Mark | None]:
        engine = self.viewer.engine
        pen = Pen(
            self.opacity, self.renderer, self.viewer.sharpness, self.shading, self.viewer.dragging
        )
        marks = {}
        for layer in self._layers(coloring):
            painter = self.keep(("painter", layer.name), (), partial(LinePainter, engine))
            marks[layer.name] = painter.paint(self.clusters.under_bands(layer), geometry, pen)
        return marks

    def _layers(self, coloring: Coloring | None) -> Iterator[Layer]:
        """Of the records that have a panel."""
        for layer in state_layers(self, coloring):
            among = layer.among & self.facets().shown
            if count := self.viewer.count(among):
                yield replace(layer, among=among, count=count)

    def _margins(self, geometry: Geometry) -> Iterator[Guide]:
        """Blanks that hide what a zoomed plot's vectors have beyond its window."""
        box = geometry.box
        if self.axis_list.zoom > 1:
            for margin in (
                Box(0, 0, self.width, box.top),
                Box(0, box.bottom, self.width, self.height - box.bottom),
                Box(box.right, 0, self.width - box.right, self.height),
            ):
                yield rect("blank inert", margin)

    def _histograms(self, geometry: Geometry) -> Iterator[Guide]:
        for axis in geometry.axes_in_sight():
            if bars := self.summaries.histogram_guide(geometry, axis):
                x, y = geometry.xy(axis.at + 0.5, 0)
                yield guide(
                    "g",
                    "",
                    bars,
                    key=f"bars {axis.index} {geometry.panel}",
                    transform=f"translate({x} {y})",
                )

    def _axis_guides(self, geometry: Geometry, slant: Slant) -> Iterator[Guide]:
        seen: Counter[str] = Counter()
        viewer, font, gutter, stack = self.viewer, self.viewer.font, Gutter(), self.stack()
        headed = stack.whole if geometry == stack.in_sight[0] else None
        for axis in geometry.axes_in_sight():
            seen[axis.name] += 1
            key, brush = (
                f"{geometry.panel} {seen[axis.name]} {axis.name}",
                self.brushes.brush(geometry, axis),
            )
            look = axis, geometry, font, viewer.state.dimension(axis.name), brush.column, gutter
            guides = AxisGuides(viewer, geometry, axis, brush, gutter)
            head = Head(viewer, headed, axis, slant).guides() if headed else iter(())
            ticks: list[Guide] = self.keep(("ticks", key), look, partial(list, guides.ticks()))
            make = partial(_group, guides, key, ticks, head)
            group, gutter = self.keep(("axis", key), (look, headed, slant, brush), make)
            yield group

    def _toggles(self, shown: list[int]) -> dict[str, Any] | None:
        if shown and not self.axis_list.toggles:
            return None
        viewer, axes = self.viewer, self.axis_list.axes
        on = {axes[index] for index in shown}
        drawable = (name for name, each in viewer.columns.items() if each.type in DRAWABLE)
        return {
            "axes": [[name, viewer.label(name), name in on] for name in dict.fromkeys(axes)],
            "others": [[name, viewer.label(name)] for name in drawable if name not in axes],
            "isCrowded": len(shown) < len(self.axis_list.wanted()),
        }

    def point_out(self, record: int | None) -> Focus:
        if record is None or not self.axis_list.shown():
            cluster = self.clusters.cluster_focus()
            return cluster if cluster.title else self.sets.ribbon_focus()
        own = [each for each in self.stack().in_sight if each.panel == self.panel_of(record)]
        guides = tuple(guide for each in own for guide in reading(self.viewer, each, record))
        return Focus(guides, self.viewer.name_of(record))

    def clause_at(self, x: float, y: float) -> Clause | None:
        if group := self.clusters.clause_at(x, y) or self.sets.clause_at(x, y):
            return self.facets().panels[self.stack().at(x, y).panel].narrowed(group)
        return super().clause_at(x, y)

    def clause_in(self, tool: str, points: list[Point]) -> Clause | None:
        geometry = self.stack().at(*points[0])
        lines = self.brushes.clause_in(geometry, tool, points)
        picked = [lines] * (lines is not None) + self.sets.clause_in(geometry, tool, points)
        facet = self.facets().panels[geometry.panel]
        return facet.narrowed(reduce(or_, filter(None, picked))) if picked else None

    @gesture
    def hover(self, x: float, y: float) -> None:
        if self.clusters.points_at(x, y):
            self.leave()
            self.pointer = x, y
        else:
            super().hover(x, y)

    def as_element(self) -> Any:
        """The active records' lines, at their positions from 0 to 1 on axes that stand 1 apart."""
        viewer, names = self.viewer, [self.axis_list.axes[at] for at in self.axis_list.wanted()]
        check_few(viewer.count(viewer.state.active))
        scales = tuple(map(self.axis_list.scales_of(names).__getitem__, names))
        places = viewer.engine.ask(Place(viewer.state.active, scales)).positions
        broken = np.vstack([places, np.full(places.shape[1], np.nan)]).T
        lines = np.column_stack([np.indices(broken.shape)[1].ravel(), broken.ravel()])
        return hv.Path([lines], ["axis", "position"], label=", ".join(names))

    def record_at(self, x: float, y: float) -> int | None:
        if not self.lines or not self.axis_list.shown():
            return None
        geometry = self.stack().at(x, y)
        across, position = geometry.locate(x, y)
        gap = geometry.gap_at(across)
        if not (gap and gap.left.at - 2 <= across <= gap.right.at + 2 and geometry.box.holds(x, y)):
            return None
        where = gap.share(across), position, geometry.spacing, geometry.axis_length
        engine, active = self.viewer.engine, self.viewer.state.active & geometry.among
        if gap.left.index in geometry.ribboned:
            return None
        if geometry.curved:
            found = engine.ask(NearestCurve(active, geometry.course(gap), *where, _HOVER_PIXELS))
        else:
            found = engine.ask(NearestLine(active, *gap.scales, *where))
        return found[1] if found and found[0] <= _HOVER_PIXELS else None


def _group(
    guides: AxisGuides, key: str, ticks: list[Guide], head: Iterator[Guide]
) -> tuple[Guide, Gutter]:
    return guides.group(key, ticks, head), guides.after

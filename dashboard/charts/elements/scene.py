"""From a chart's elements to its scene: the panels that fit them all, and one frame of those."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.charts.axis_layout import Laid, laid_out
from dashboard.charts.elements import bar_labels
from dashboard.charts.elements.bars import stack_ends
from dashboard.charts.elements.content import Banding, Content
from dashboard.charts.elements.doubts import firm_bands
from dashboard.charts.elements.fitting import axes_of, axis_names, shortfalls
from dashboard.charts.elements.panel import PanelDrawing, Remarks, sketches_of
from dashboard.charts.elements.plane import fitted_axis, numbers_of
from dashboard.charts.elements.series_colors import series_colors
from dashboard.charts.elements.shapes import Shape
from dashboard.charts.scene import Scene
from dashboard.drawing.geometry.panels import Panels
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.marks import Box, Floats, together
from dashboard.drawing.message import message, none_active
from dashboard.engine.aggregate.question import Totals
from dashboard.model.clauses import Clause, Point
from dashboard.model.column import NUMBERS, Column
from dashboard.view.facets import Faceted
from dashboard.view.left_out import left_out
from dashboard.view.uncertainty import Uncertainty
from dashboard.view.view import Focus, Frame, title_parts
from dashboard.wording.formats import records, sentences

_LOOSE = 1.25  # times the longest other bar, beyond which a loose one is cut
_DWARFS = 2.0  # times the longest other bar, up to which it is not


def scene_of(
    view: Faceted, contents: Sequence[Content], active: Totals | None, remarks: Remarks
) -> Scene:
    """There is a content for each panel. `active` has the active records' totals in them all."""
    drawing = _Drawing(view, contents)
    if not any(map(len, drawing.shapes)):
        whole, scene = Box(0, 0, view.width, view.height), Scene()
        _, advice = none_active(view.viewer.engine.size)
        scene.frame = Frame(guides=message(whole, view.viewer.font, "Nothing to draw.", advice))
        return scene
    return drawing.scene(active, remarks)


class PanelsScene(Scene):
    """It hands a pointer to the panel that it is in, and a drag to the one where it began."""

    def __init__(self, view: Faceted, panels: Panels, scenes: Sequence[Scene]) -> None:
        self.panels, self.plane = panels, panels.plane()
        self._view, self.scenes, self._facets = view, scenes, view.facets()

    def focus(self, pointer: Point | None, record: int | None) -> Focus:
        if pointer is None:
            at = None if record is None else self._view.panel_of(record)
            return Focus() if at is None else self.scenes[at].focus(None, record)
        at = self.panels.index_at(pointer)
        focus = self.scenes[at].focus(pointer, record)
        if not (focus.title and self._facets.paneling):
            return focus
        (label,) = self._view.facet_labels()
        return replace(focus, tip=((label, self._facets.names[at]), *focus.tip))

    def clause_at(self, point: Point) -> Clause | None:
        at = self.panels.index_at(point)
        return self._facets.panels[at].narrowed(self.scenes[at].clause_at(point))

    def clause_in(self, points: list[Point]) -> Clause | None:
        at = self.panels.index_at(points[0])
        return self._facets.panels[at].narrowed(self.scenes[at].clause_in(points))

    def clause_of(self, stop: int, panel: int = 0) -> Clause | None:
        if not 0 <= panel < len(self.scenes):
            return None
        return self._facets.panels[panel].narrowed(self.scenes[panel].clause_of(stop))


class _Drawing:
    """What the panels share: their axes, their colours and their notes."""

    def __init__(self, view: Faceted, contents: Sequence[Content]) -> None:
        self._view, self._viewer, self._contents = view, view.viewer, contents
        self._content, self._whole = contents[0], Box(0, 0, view.width, view.height)
        self._by_panel = [sketches_of(each) for each in contents]
        self._sketches = [sketch for each in self._by_panel for sketch in each]
        self.shapes = [shape for each in self._sketches for shape in each.shapes]
        self._names = axis_names(self.shapes)
        self._colors, legend = series_colors(self._viewer, self._content.question.by, self.shapes)
        self._legend = legend if self._sketches and self._sketches[0].options.has_legend else None

    def scene(self, active: Totals | None, remarks: Remarks) -> PanelsScene:
        view, content, (x, y) = self._view, self._content, self._names
        drawings = [
            PanelDrawing(view, *each, self.shapes, self._colors)
            for each in zip(self._contents, self._by_panel, strict=True)
        ]
        places = None
        if content.banding and all(each.bar_banding for each in self._contents):
            panels, rules = self._lined_up(content.banding, drawings)
        else:
            (panels, rules), places = self._fitted()
        is_banded = x in content.by and y not in content.by
        scenes = [
            drawing.scene(plane, places, remarks, is_banded=is_banded)
            for drawing, plane in zip(drawings, panels.planes, strict=True)
        ]
        frames = [each.frame for each in scenes]
        notes = dict.fromkeys(each.note for each in frames)
        scene, plane = PanelsScene(view, panels, scenes), panels.plane()
        scene.frame = Frame(
            together([each.marks for each in frames]),
            (*rules, *(guide for each in frames for guide in each.guides)),
            sentences(*notes, *self._notes(active, plane, drawings)),
            self._legend,
            {
                "boxes": [vars(each.box) for each in panels.planes],
                "band": plane.on_screen("x", "y")[0] if is_banded else None,
            },
        )
        return scene

    def _lined_up(self, banding: Banding, drawings: Sequence[PanelDrawing]) -> Laid:
        view, font, turned = self._view, self._viewer.font, banding.axis.scale.kind == "category"
        quantity, slots = self._content.quantity(self._names[1]), np.array(banding.lineup.slots)
        series = [one for each in drawings for one in each.lined_up]
        series = [each.of_class(at) for each in series for at in banding.grouped] or series
        values = np.array([each.values[slots] for each in series])
        firm = np.vstack([values, *(each.whiskers(only_firm=True)[:, slots] for each in series)])
        every = np.vstack([values, *(each.whiskers()[:, slots] for each in series)])
        span = [*banding.span, *self._ruled(banding.axis.column, quantity.column)]
        held = _held(np.append(firm[:, slots != banding.loose], span), every)
        y = fitted_axis([pd.Series(held)], quantity.column, quantity.heading, with_zero=True)
        room = 0.0
        if banding.labels == "ends":
            words = map(quantity.text, values[np.isfinite(values)])
            band = (
                0.8 * view.width / len(slots) / len(drawings) ** 0.5 / (len(banding.grouped) or 1)
            )
            room = bar_labels.room_for(words, band, font, turned=turned)
        given = banding.axis, y, self._whole, font, view.facets()
        wanted: dict[str, Any] = {"turned": turned, "lineup": banding.lineup, "room": room}
        return self._laid_out(*given, **wanted)

    def _fitted(self) -> tuple[Laid, Floats | None]:
        """With the axis numbers at which there are bars, if there are any."""
        view, content = self._view, self._content
        upright = [each for each in self.shapes if each.kind == "bars"]
        stacked = [replace(e, shapes=[*e.shapes, *stack_ends(e.shapes)]) for e in self._sketches]
        layers = (drawn for each in self._contents for drawn in each.layers)
        stacked = [
            replace(own, shapes=[*own.shapes, *firm_bands(own.shapes, drawn.doubts)])
            for own, drawn in zip(stacked, layers, strict=True)
        ]
        x, y = axes_of(self._viewer, content, stacked)
        if y.column.type in NUMBERS and (ruled := self._ruled(x.column, y.column)):
            lines = Shape("segments", ("", ""), (), (pd.Series(ruled),))
            stacked[0] = replace(stacked[0], shapes=[*stacked[0].shapes, lines])
            x, y = axes_of(self._viewer, content, stacked)
        numbers = np.concatenate([np.zeros(0), *(numbers_of(e.xs[0], x.column) for e in upright)])
        places, pitch = np.unique(numbers[np.isfinite(numbers)]), None
        if upright and x.scale.kind != "category":
            pitch = float(np.diff(places).min(initial=(x.scale.high - x.scale.low) / 2))
        lineup = content.banding and content.banding.lineup
        x = content.banding.rows if content.banding else x
        given = x, y, self._whole, self._viewer.font, view.facets()
        turned = self._sketches[0].options.is_turned
        wanted: dict[str, Any] = {"turned": turned, "pitch": pitch, "lineup": lineup}
        return self._laid_out(*given, **wanted), places if upright else None

    def _laid_out(self, *given: Any, **wanted: Any) -> Laid:
        view = self._view
        series = (each["label"] for each in self._legend["entries"]) if self._legend else ()
        wanted["said"] = "; ".join([title_parts(view)[0] if view.is_titled else "", *series])
        return view.keep("panels", (given, wanted), lambda: laid_out(*given, **wanted))

    def _ruled(self, x: Column, y: Column) -> list[float]:
        """Where reference lines cross the axis of values, which must reach them."""
        rules = (rule for each in self._contents for rule in each.rules(x, y))
        return [each.number for each in rules if not each.is_on_x and np.isfinite(each.number)]

    def _notes(
        self, totals: Totals | None, plane: Plane, drawings: Sequence[PanelDrawing]
    ) -> Iterator[str]:
        content, viewer = self._content, self._viewer
        if totals is None:
            yield "No record is active."
            return
        if sketch := next((each.active for each in drawings if each.active), None):
            yield from shortfalls(sketch, plane.x, plane.y, sum(e.beyond() for e in drawings))
        for name, axis in zip(self._names, (plane.x, plane.y), strict=True):
            if name in content.by and axis.column.type != "category":
                keys = totals.keys[content.by.index(name)]
                if count := int(totals.counts[keys.is_null().to_numpy(zero_copy_only=False)].sum()):
                    yield f"Not drawn: {records(count)} with no {viewer.label(name)}."
        yield self._doubt_note()
        yield left_out(viewer, totals, (each.name for each in content.measures))
        yield self._view.facet_note()

    def _doubt_note(self) -> str:
        content = self._content
        shown = content.quantities[-1:] if content.banding else content.quantities
        layers = (drawn for each in self._contents for drawn in each.layers)
        has_few = any(e.doubts[of.name].few[e.table.index].any() for e in layers for of in shown)
        cue, is_stacked = "Hatched" if content.banding else "Hollow", shown and shown[0].nests
        return Uncertainty.of(self._view).note(cue, shown, has_few, are_drawn=not is_stacked)


def _held(firm: Any, values: Any) -> Any:
    """The values that the axis holds: the `firm` ones, and others unless they dwarf those."""
    firm, values = firm[np.isfinite(firm)], values[np.isfinite(values)]
    longest = abs(firm).max(initial=0)
    if not longest:
        return values
    is_long = abs(values) / _DWARFS > longest
    return np.append(firm, np.where(is_long, np.sign(values) * longest * _LOOSE, values))

"""`Chart`, the base of views that show totals of groups."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import repeat
from typing import Any, ClassVar

import holoviews as hv
import numpy as np
import pandas as pd

from dashboard.charts.elements.content import Banding, Content, Drawn
from dashboard.charts.elements.making import unlinked
from dashboard.charts.elements.rendered import RenderedScene
from dashboard.charts.elements.scene import scene_of
from dashboard.charts.elements.shapes import sketch_of
from dashboard.charts.panel_tables import PanelTables
from dashboard.charts.scene import Scene
from dashboard.charts.scene_plot import ScenePlot
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.guides import Guide
from dashboard.drawing.layers import Layer
from dashboard.drawing.pane import load_backend
from dashboard.engine.aggregate.groupings import Grouping
from dashboard.engine.aggregate.question import Aggregate, Totals
from dashboard.engine.aggregate.stage import Derived, Summary, summary_of
from dashboard.model.clauses import Records
from dashboard.model.errors import UserError
from dashboard.model.reference import Reference
from dashboard.view import settings
from dashboard.view.facets import Faceted
from dashboard.view.gestures import gesture
from dashboard.view.references import rules_of
from dashboard.view.states import state_layers
from dashboard.view.tables import check_groups, has_few_groups, totals_frame
from dashboard.view.uncertainty import Uncertainty
from dashboard.wording.formats import sentences
from dashboard.wording.groups import remainder_text
from dashboard.wording.quantities import Quantity

Bandings = Mapping[int, Banding | None]  # by panel


class Chart(ScenePlot, Faceted):
    """Write `query` and `element`. Scales, axes, record states, tooltips and picks follow.

    For each record state the query gives a `Summary`, that a table, and that an element.
    With a `facet` the query has one more grouping, and each panel its own part of the answer.
    """

    to_write = ("query", "element")
    help: ClassVar[tuple[tuple[str, str], ...]] = (
        ("Click a group, or drag across some", "select their records"),
        ("The funnel in the title bar", "make clicks and drags filter instead"),
        ("Arrow keys, then Enter", "go to a group and select it"),
    )
    follows_range: ClassVar[bool] = True  # a column's `range` holds for its means and quantiles
    show_filtered = settings.show_filtered()
    references = settings.References()

    def query(self) -> Aggregate:
        """The groups and their measures. Leave out `among`, which each record state fills in."""
        raise NotImplementedError

    def element(self, totals: pd.DataFrame) -> Any:
        """A HoloViews element in data space. It is called for each record state."""
        raise NotImplementedError

    @property
    def is_row_by_row(self) -> bool:
        """Whether `element` passes rows on in their order, with their index, and combines none.

        One table and one element then serve all panels, and last until their totals change.
        """
        return False

    def derivations(self, panel: int) -> Mapping[str, Derived]:
        """How each of `derived_quantities` is worked out."""
        return {}

    def tabulated(
        self, question: Aggregate, summary: Summary, in_sight: Banding | None
    ) -> pd.DataFrame:
        """A table whose index is the groups: all of them, or those `in_sight`."""
        columns = [self.viewer.columns[each.dimension] for each in question.by]
        return totals_frame(columns, summary, self._columns(question))

    def banding(self, question: Aggregate, panel: int) -> Banding | None:
        """For a chart that lines its groups up by itself, alike in all panels."""
        return None

    def remarks(self, plane: Plane, active: Drawn) -> tuple[tuple[Guide, ...], str]:
        """Guides and a note of the chart's own, for one panel."""
        return (), ""

    def as_table(self) -> pd.DataFrame:
        """With a facet, the groups that have no panel come last, as one."""
        question, facets = self._checked_query(), self.facets()
        cells = [each.cell for each in facets.panels]
        if others := self.left_over()[0]:
            cells.append(remainder_text(cells, others))
        tables = []
        for panel in range(len(cells)):
            totals = self.totals(question, self._active, panel)
            summary = summary_of(totals, self.derivations(panel))
            table = self.tabulated(question, summary, None)
            tables.append(Uncertainty.of(self).bounded(table, summary, self._columns(question)))
        table = pd.concat(tables, ignore_index=True)
        if facets.paneling:
            heading = f"{self.facet} panel" if self.facet in table else self.facet
            table.insert(0, heading, np.array(cells, object).repeat([*map(len, tables)]))
        return table

    def as_element(self) -> Any:
        question, names = self._checked_query(), self.facets().names
        drawn = [
            self._drawn(question, self._active, {at: None})[0] for at in range(len(names) or 1)
        ]
        if not names:
            return unlinked(drawn[0].element)
        own = {name: e.element for name, e in zip(names, drawn, strict=True) if len(e.table)}
        return unlinked(hv.NdLayout(own, self.facet, sort=False))

    def quantities(self, question: Aggregate) -> list[Quantity]:
        return [self.viewer.quantity(name, measure) for name, measure in question.measures]

    def totals(self, question: Aggregate, layer: Layer, panel: int | None = None) -> Totals:
        """Of one panel, or else of all the layer's records. One answer serves all panels."""
        if panel is None:
            return self._asked(question, layer, question.by)
        return self._parted(question, layer)[panel]

    def uncertainty(self, question: Aggregate) -> Uncertainty:
        """For a chart that has the keys `few_records` and `interval`."""
        doubt, by = Uncertainty.of(self), self._groupings(question)
        return doubt.given(self._asked(question, self._active, by)) if doubt.least else doubt

    def shown_layers(self, coloring: Any = None) -> list[Layer]:
        layers = state_layers(self, coloring)
        return [each for each in layers if self.show_filtered or each.name != "context"]

    def arrange(self) -> Scene:
        question, layers = self._checked_query(), self.shown_layers()
        by, panels = self._groupings(question), range(len(self.facets().panels))
        bandings = {panel: self.banding(question, panel) for panel in panels}
        has_context, note = any(each.name == "context" for each in layers), ""
        if has_context and not (bandings[0] or has_few_groups(self.viewer.engine, by)):
            layers = [each for each in layers if each.name != "context"]
            note = "Not drawn: the filtered-out records, which make too many groups."
        contents = [*self._contents(question, layers, bandings)]
        if not all(drawn.sketch for each in contents for drawn in each.layers):
            return self._rendered(contents[0])
        active = next((each for each in layers if each.name == "active"), None)
        totals = self._asked(question, active, by) if active else None
        scene = scene_of(self, contents, totals, self.remarks)
        scene.frame = replace(scene.frame, note=sentences(scene.frame.note, note))
        return scene

    @gesture
    def hover(self, x: float, y: float) -> None:
        if self.pointer is None:
            with suppress(UserError):
                for grouping in self.query().by[:1]:  # along which a drag picks
                    self.viewer.ahead.approach(grouping.dimension)
        super().hover(x, y)

    @property
    def _active(self) -> Layer:
        return Layer("active", self.viewer.state.active, 0, "")

    def _columns(self, question: Aggregate) -> list[Quantity]:
        return [*self.quantities(question), *self.derived_quantities()]

    def _checked_query(self) -> Aggregate:
        question = self.query()
        if not all(each.is_numbered for each in question.by):
            advice = "Filter the records, or choose coarser ones."
            check_groups(
                self.viewer.engine,
                self._groupings(question),
                advice,
                among=self.viewer.state.active,
            )
        return question

    def _groupings(self, question: Aggregate) -> tuple[Grouping, ...]:
        paneling = self.facets().paneling
        return (*question.by, paneling.bins) if paneling else question.by

    def _asked(self, question: Aggregate, layer: Layer, by: tuple[Grouping, ...]) -> Totals:
        """Kept, so that a brush asks again only for the layers whose records it changes."""
        among = layer.among & question.among
        quantities = Uncertainty.of(self).asked(self.quantities(question))
        is_fixed = all(each.is_numbered for each in by) and not layer.is_picked
        asked = among, question, len(quantities), by, None if is_fixed else self.viewer.state.active
        return self.keep(
            ("totals", layer.name, len(by)),
            asked,
            lambda: self.viewer.totals(among, by, quantities, layer.is_picked),
        )

    def _parted(self, question: Aggregate, layer: Layer) -> list[Totals]:
        """For each panel, and then for the groups that have none."""
        paneling = self.facets().paneling
        whole = self._asked(question, layer, self._groupings(question))
        if paneling is None:
            return [whole]
        return self.keep(
            ("parted", layer.name), (whole, paneling), lambda: paneling.parted(whole, question.by)
        )

    def _references(self) -> list[Reference]:
        return list(self.references)

    def _contents(
        self, question: Aggregate, layers: list[Layer], bandings: Bandings
    ) -> Iterator[Content]:
        """A small multiple lacks the layers that have nothing in it."""
        facets, columns = self.facets(), self._columns(question)
        drawn: dict[int, list[Drawn]] = {panel: [] for panel in bandings}
        for layer in layers:
            parted = self._parted(question, layer)
            held = [at for at in bandings if not facets.paneling or parted[at].present.any()]
            for panels in [held] if held and self.is_row_by_row else [[at] for at in held]:
                found = self._drawn(question, layer, {at: bandings[at] for at in panels})
                for panel, each in zip(panels, found, strict=True):
                    drawn[panel].append(each)
        active = self.viewer.state.active & question.among
        for panel, banding in bandings.items():
            among = active & facets.panels[panel].clause
            rules = cache(partial(rules_of, self.viewer, self._references(), among))
            holding = partial(self._holding, question, panel)
            yield Content(
                question, columns, drawn[panel], holding, banding, panel, self.follows_range, rules
            )

    def _holding(self, question: Aggregate, panel: int, record: int) -> Any:
        paneling = self.facets().paneling
        asked = Records((record,)), self._groupings(question), self.quantities(question)
        totals = self.viewer.totals(*asked)
        own = paneling.parted(totals, question.by)[panel] if paneling else totals
        return np.flatnonzero(own.counts)

    def _rendered(self, content: Content) -> Scene:
        if self.facet:
            raise UserError(
                "HoloViews draws this chart by itself, and not in panels. "
                'Set "Panels by" to none in the view\'s settings.'
            )
        plots = [(e.layer, e.element) for e in content.layers if e.layer.name != "context"]
        return RenderedScene(self, plots, content.by)

    def _drawn(self, question: Aggregate, layer: Layer, bandings: Bandings) -> list[Drawn]:
        """In each of some panels, from one element."""
        parted, (first, banding) = self._parted(question, layer), next(iter(bandings.items()))
        given = {at: (parted[at], self.derivations(at)) for at in bandings}
        doubt, columns = self.uncertainty(question), self._columns(question)

        def draw() -> list[tuple[Any, ...]]:
            summaries = [summary_of(*each) for each in given.values()]
            tables = PanelTables.of(
                summaries, columns, lambda each: self.tabulated(question, each, banding)
            )
            doubts = [{of.name: doubt.doubts(each, of) for of in columns} for each in summaries]
            is_traced = not banding and any(e.shows for own in doubts for e in own.values())
            shown = tables.traced() if is_traced else tables
            table, lengths = shown.gapped(question, self.viewer.engine.columns)
            load_backend()  # an element's options need it
            sketch = sketch_of(element := self.element(table))
            sketches = sketch.parted(lengths) if sketch else repeat(None)
            return [
                *zip(summaries, tables.parted(), repeat(element), sketches, doubts, strict=False)
            ]

        state, panels = self.viewer.state, self.facets().panels
        if banding or self.is_row_by_row:  # or else its element may follow from anything
            look = state.settings(self.id), state.dimensions, state.color, doubt, columns
            rows = banding and ([*banding.cells.items()], banding.parts)
            found = self.keep(("drawn", layer.name, first), (given, rows, look), draw)
        else:
            found = draw()
        layers = (replace(layer, among=layer.among & panels[at].clause) for at in bandings)
        return [Drawn(own, *each) for own, each in zip(layers, found, strict=True)]

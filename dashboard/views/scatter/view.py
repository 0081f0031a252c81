"""The scatter view: a mark for each record or, with `per`, for each group."""

from collections.abc import Container
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from dashboard.drawing.guides import Guide
from dashboard.model.clauses import NOTHING, Clause, Point, Records
from dashboard.model.column import ANY_TYPE, NUMBERS, Column
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.view.colors import group_legend
from dashboard.view.point_plot import Stage
from dashboard.view.references import ruled, rules_of, subject_of
from dashboard.view.settings import ColumnName, References, own_color
from dashboard.view.uncertainty import few_records
from dashboard.view.view import Focus, Frame
from dashboard.views.scatter.channels import Channels
from dashboard.views.scatter.plot import ScatterPlot
from dashboard.wording.formats import by_words, sentences


class Scatter(ScatterPlot):
    """For groups it hands drawing and picking to a plot of their table."""

    resets = {"zoom_x": ("x", "y", "per"), "zoom_y": ("x", "y", "per")}

    x = ColumnName(required=True, measures=True, doc="The horizontal axis. With `per`, a measure.")
    y = ColumnName(required=True, measures=True, doc="The vertical axis. With `per`, a measure.")
    per = ColumnName(
        ANY_TYPE,
        label="A mark per",
        unset="record",
        doc="Gives each of its values one mark, which is placed by measures of its records.",
    )
    size = ColumnName(NUMBERS, measures=True, doc="What gives each marker its area.")
    color = own_color(measures=True)
    references = References()
    few_records = few_records()

    @classmethod
    def averaged(cls, given: Settings, state: State) -> list[str]:
        named = given.get("x"), given.get("y"), given.get("color") or state.color.by
        return list(filter(None, named)) if given.get("per") else []

    @classmethod
    def conflicts(cls, given: Settings, columns: Container[str]) -> list[tuple[str, str]]:
        keys = () if given.get("per") else ("x", "y", "size", "color")
        advice = "Name a column, or say with per what a mark stands for."
        return [
            (key, f'"{given[key]}" is a measure of groups. {advice}')
            for key in keys
            if given.get(key) and given[key] not in columns
        ]

    def default_title(self) -> str:
        if not (self.per and self.x and self.y):
            return super().default_title()
        # Its axes have to name the measures, to say which is which.
        return by_words(f"A point for each {self.viewer.label(self.per)}", self.facet_labels())

    def unweighted(self) -> str:
        fits_groups = self.per and self.fit != "none"
        return "the fit, in which each group counts once" if fits_groups else ""

    def draw_still(self) -> Frame:
        frame, viewer, notes = self._draw_marks(), self.viewer, dict[str, None]()
        for facet, plane in zip(self.facets().panels, self._scene().panels.planes, strict=True):
            among = viewer.state.active & facet.clause
            x, y = self._subject(plane.x.column, self.x), self._subject(plane.y.column, self.y)
            rules = rules_of(viewer, self.references, among, x, y)
            lines, note = ruled(plane, rules, viewer.font, frame.guides, bool(self.facet))
            frame, notes[note] = replace(frame, guides=(*lines, *frame.guides)), None
        return replace(frame, note=sentences(frame.note, *notes))

    def _subject(self, column: Column, setting: str) -> Column:
        """An axis's column, named for what it shows."""
        groups = self._groups()
        return replace(column, name=subject_of(groups.axis(setting))) if groups else column

    def _draw_marks(self) -> Frame:
        if (groups := self._groups()) is None:
            return super().draw_still()
        frame = groups.plot.draw_still()
        note = sentences(frame.note, self.facet_note(), groups.note())
        return replace(
            frame, note=note, legend=group_legend(self.viewer, groups.shade, groups.coloring)
        )

    def buttons(self) -> list[Guide]:
        groups = self._groups()
        return groups.plot.buttons() if groups else super().buttons()

    def point_out(self, record: int | None) -> Focus:
        if (groups := self._groups()) is None:
            return super().point_out(record)
        plot, row = groups.plot, None
        plot.pointer = self.pointer
        if self.pointer:
            row = plot.record_at(*self.pointer)
        elif record is not None:
            holds = groups.table.counts(self.viewer, Records((record,)))
            row = next(iter(np.flatnonzero(holds).tolist()), None)
        focus = plot.point_out(row)
        if row is None or self.pointer is None:
            return focus
        return Focus(focus.guides, groups.name_of(row), groups.tip(row))

    def record_at(self, x: float, y: float) -> int | None:
        return None if self.per or self._stray_measure() else super().record_at(x, y)

    def clause_at(self, x: float, y: float) -> Clause | None:
        if groups := self._groups():
            return groups.plot.records_of(groups.plot.clause_at(x, y))
        return super().clause_at(x, y)

    def clause_in(self, tool: str, points: list[Point]) -> Clause | None:
        if groups := self._groups():
            return groups.plot.records_of(groups.plot.clause_in(tool, points)) or NOTHING
        return super().clause_in(tool, points)

    def farthest_clause(self) -> Clause | None:
        if groups := self._groups():
            return groups.plot.records_of(groups.plot.farthest_clause())
        return super().farthest_clause()

    def as_table(self) -> pd.DataFrame:
        groups = self._groups()
        return groups.frame() if groups else super().as_table()

    def as_element(self) -> Any:
        if (groups := self._groups()) is None:
            return super().as_element()
        x, y = (groups.axis(each).name for each in (self.x, self.y))
        return hv.Points(groups.frame(), [x, y]) if x != y else hv.Table(groups.frame())

    def _scene(self) -> Stage:
        groups = self._groups()
        return groups.plot._scene() if groups else super()._scene()

    def _groups(self) -> Channels | None:
        """None while the marks are records."""
        if not (self.per and self.x and self.y):
            if measure := self._stray_measure():
                raise UserError(
                    f'"{measure}" is a measure of groups. Choose a column, or say in the '
                    "view's settings what a mark stands for (per)."
                )
            return None
        groups = self.keep("channels", (self.viewer.state, self.viewer.dragging), self._channels)
        groups.plot.follow(self)
        return groups

    def _channels(self) -> Channels:
        """Its totals are asked for here, so that their notes are kept with it."""
        channels = Channels(self, self.per)
        channels.plot.follow(self)
        return channels

    def _stray_measure(self) -> str | None:
        named = filter(None, (self.x, self.y, self.size, self.color))
        return next((each for each in named if each not in self.viewer.columns), None)

"""The trend view: measures over time, as lines or as stacked areas."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
import param

from dashboard.charts.chart import Chart
from dashboard.charts.elements.content import Drawn
from dashboard.charts.elements.making import element_of
from dashboard.charts.elements.plane import numbers_of
from dashboard.charts.elements.scene import PanelsScene
from dashboard.charts.elements.targets import Targets
from dashboard.charts.scene import Scene
from dashboard.drawing.color.schemes import MOST_CLASSES
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.guides import Guide, guide, rect
from dashboard.drawing.marks import Box
from dashboard.engine.aggregate.distinct import CountDistinct
from dashboard.engine.aggregate.formulas import Formula
from dashboard.engine.aggregate.groupings import Every, Grouping, Values
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Count, Share, Sum
from dashboard.engine.aggregate.periods import PERIODS
from dashboard.engine.aggregate.question import Aggregate
from dashboard.engine.aggregate.stage import Ranking, totals_of
from dashboard.engine.aggregate.trees import along, windows_in
from dashboard.engine.aggregate.windows import Window
from dashboard.engine.engine import Engine
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.column import DISCRETE, NUMBERS, ORDERED
from dashboard.model.errors import UserError
from dashboard.model.names import words_of
from dashboard.model.state import Settings, State
from dashboard.suggest.column_choices import useful_dimensions
from dashboard.view import settings, uncertainty
from dashboard.view.settings import ColumnName, ColumnNames, OneOrMoreMeasures
from dashboard.view.spans import covered_span, is_partial, spacing, suitable_period
from dashboard.views.trend.years import YearTargets, curve_along
from dashboard.wording.formats import by_words, missing_word, sentences
from dashboard.wording.groups import remainder_text
from dashboard.wording.quantities import Quantity, total_of

MOST_PERIODS = 10_000
_USUAL_PERIODS = 110
_DASHES = "solid", "dashed", "dotted"


class Trend(Chart):
    caption = "Trend"
    shares_frames = True
    suggested = ("time", "every")
    follows_range = False  # one that suits single records would flatten their means

    time = ColumnName(
        ORDERED, required=True, unless="years", doc="A date or a time, or a number such as a year."
    )
    years: Any = ColumnNames(
        NUMBERS,
        precedence=1,
        doc="Columns that are headed by years. Their means take the place of `time` and `measure`.",
    )
    measure: Any = OneOrMoreMeasures(unset="Records", doc="What is shown of each period.")
    by = ColumnName((*DISCRETE, "integer"), doc="Gives each of its values a line.")
    every: Any = param.Selector(
        default="month", objects=list(PERIODS), doc="The period. It never changes by itself."
    )
    stacked = param.Boolean(False, doc="Stacks areas, for a count or a sum, in place of lines.")
    interval = uncertainty.interval()
    few_records = uncertainty.few_records()
    step: Any = param.Number(
        None,
        bounds=(0, None),
        inclusive_bounds=(False, True),
        precedence=1,
        doc="Along a number, the length of a period. With none, each value is one.",
    )
    show_filtered = settings.show_filtered(False)

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        if given.get("years"):
            return {}
        years = (name for name, each in engine.columns.items() if "year" in words_of(name))
        times = [*useful_dimensions(engine, state, ("datetime",)), *years]
        times = [name for name in times if engine.columns[name].type in ORDERED]
        name = given.get("time") or next(iter(times), None)
        if name is None or (column := engine.columns[name]).type != "datetime":
            return {"time": name}
        span = column.low or 0, column.high or 0
        return {"time": name, "every": suitable_period(engine, name, span, _USUAL_PERIODS)}

    def default_title(self) -> str:
        split = [self.viewer.label(self.by)] if self.by else []
        if self.years or not self.time:
            return by_words("Mean", ["year", *split, *self.facet_labels()])
        is_time = self.viewer.columns[self.time].type == "datetime"
        period = self.every if is_time else self.viewer.label(self.time)
        *others, last = (each.label for each in self._quantities)
        return by_words(
            f"{', '.join(others)} and {last}" if others else last,
            [period, *split, *self.facet_labels()],
        )

    def query(self) -> Aggregate:
        quantities = self._quantities
        if self.years:
            measures = {each.name: each.measure for each in quantities}
            return Aggregate(by=[self._series()] if self.by else [], measures=measures)
        for each in quantities:
            if self.stacked and not each.nests:
                raise UserError(
                    f'"{each.label}" does not add up to a whole, so it cannot be stacked. '
                    "Switch stacked off."
                )
        if self.stacked and len(quantities) > 1:
            raise UserError("A trend stacks the parts of one measure. Switch stacked off.")
        if self.by and len(quantities) > len(_DASHES):
            raise UserError(f"A trend that is split takes {len(_DASHES)} measures. Remove some.")
        if self.facet and self.facet == self.time:
            raise UserError("A trend cannot have panels by its own time. Choose another dimension.")
        by = [self._periods(), *([self._series()] if self.by else [])]
        return Aggregate(by=by, measures={e.name: along(self.time, e.measure) for e in quantities})

    def element(self, totals: pd.DataFrame) -> Any:
        time, quantities = self.time, self._quantities
        name = quantities[0].name
        if self.years:
            return self._along_years(totals)
        if not self.by and len(quantities) > 1:
            lines = {each.heading: self._curve(totals, each) for each in quantities}
            return hv.NdOverlay(lines, "Measure", sort=False)
        if not self.by and self.stacked:
            return hv.Area(totals, time, name)
        if not self.by:
            return self._curve(totals, quantities[0])
        if not self.stacked:
            return self._lines(self._rows_by_line(totals))
        keys = pd.Series(self._keys(totals), totals.index, object)
        wide = totals.assign(**{self.by: keys}).pivot(index=time, columns=self.by, values=name)
        wide = wide.reindex(columns=keys.unique())
        tops = wide.fillna(0).cumsum(axis=1).where(wide.notna().any(axis=1))
        feet = tops - wide.fillna(0)
        ends = {key: pd.DataFrame({"top ": tops[key], "foot ": feet[key]}) for key in wide}
        areas = {key: hv.Area(own.reset_index(), time, list(own)) for key, own in ends.items()}
        return hv.NdOverlay(areas, self.by, sort=False)

    def arrange(self) -> Scene:
        scene = super().arrange()
        if self.years and isinstance(scene, PanelsScene):
            scene.scenes = [
                YearTargets(each, self.years) if isinstance(each, Targets) else each
                for each in scene.scenes
            ]
        return scene

    @property
    def is_row_by_row(self) -> bool:
        return not (self.stacked or self.years)

    def remarks(self, plane: Plane, active: Drawn) -> tuple[tuple[Guide, ...], str]:
        if self.years:
            return (), ""
        veils, note = self._partial_periods(plane, active)
        quantities = self._quantities if self.by and len(self._quantities) > 1 else []
        dashes = zip(_DASHES, quantities, strict=False)
        return veils, sentences(*(f"{dash.title()}: {e.label}." for dash, e in dashes), note)

    def _keys(self, totals: pd.DataFrame) -> Any:
        return totals[self.by].to_numpy(object, na_value=missing_word(self.viewer.columns[self.by]))

    def _rows_by_line(self, totals: pd.DataFrame) -> dict[Any, pd.DataFrame]:
        """The rows of each value of `by`. `groupby` would first print its keys, for a message."""
        codes, keys = pd.factorize(self._keys(totals))
        return {key: totals.take(np.flatnonzero(codes == at)) for at, key in enumerate(keys)}

    def _along_years(self, totals: pd.DataFrame) -> Any:
        means = [each.name for each in self._quantities]
        if not self.by:
            return curve_along(totals, self.years, means)
        parts = self._rows_by_line(totals).items()
        lines = {key: curve_along(rows, self.years, means) for key, rows in parts}
        return hv.NdOverlay(lines, self.by, sort=False)

    def _curve(self, rows: pd.DataFrame, quantity: Quantity) -> Any:
        return element_of(hv.Curve, rows, [self.time], [quantity.name])

    def _lines(self, tables: dict[Any, pd.DataFrame]) -> Any:
        """A colour for each value of `by`, and a dash for each measure."""
        overlays: list[Any] = []
        for quantity, dash in zip(self._quantities, _DASHES, strict=False):
            lines = {key: self._curve(rows, quantity) for key, rows in tables.items()}
            if overlays:
                lines = {k: each.opts(line_dash=dash, backend="bokeh") for k, each in lines.items()}
            overlays.append(hv.NdOverlay(lines, self.by, sort=False))
        return hv.Overlay(overlays) if len(overlays) > 1 else overlays[0]

    def _partial_periods(self, plane: Plane, active: Drawn) -> tuple[tuple[Guide, ...], str]:
        """Veils the way to a first or last period that is covered only in part."""
        column, keys = self.viewer.columns[self.time], active.totals.keys[0]
        if column.type != "datetime":
            return (), ""
        every = self.keep(
            "starts", [keys], lambda: numbers_of(keys.to_pandas(date_as_object=False), column)
        )
        if not len(starts := np.unique(every[active.summary.present & ~np.isnan(every)])):
            return (), ""
        box, veils, ends = plane.viewport.box, [], []
        places = plane.across([*starts[:2], *starts[-2:]])
        is_cut = self._partiality()
        for end, at in (("first", 0), ("last", -1)):
            if is_cut(float(starts[at])):
                ends.append(end)
                left, right = (box.left + 1, places[1]) if at == 0 else (places[-2], box.right)
                hint = guide("title", "", f"The {end} {self.every} is partial")
                veil = Box(left, box.top, right - left, box.height - 1)
                veils.append(rect("partial", veil, hint))
        if len(starts) == 1:
            return (), f"The {self.every} is partial." * bool(ends)
        verb = "s are" if len(ends) > 1 else " is"
        note = f"The {' and '.join(ends)} {self.every}{verb} partial (pale)."
        return (*veils,), note * bool(ends)

    def _partiality(self) -> Callable[[float], bool]:
        """Whether the period with some start is partial. Most panels begin and end alike."""
        viewer, every = self.viewer, Every(self.time, self.every)
        column = viewer.columns[self.time]

        def is_cut(start: float) -> bool:
            return is_partial(viewer, every, column.value(start))

        return self.keep("partial", viewer.state, lambda: cache(is_cut))

    @property
    def _quantities(self) -> list[Quantity]:
        names = [self.measure] if isinstance(self.measure, str) else self.measure
        return self.viewer.quantities([total_of("mean", e) for e in self.years or ()] or names)

    def _periods(self) -> Grouping:
        if not self.time:
            raise UserError("A trend needs a date or a number. Choose one in the view's settings.")
        viewer, column = self.viewer, self.viewer.columns[self.time]
        if column.type == "datetime":
            low, high = covered_span(viewer, column.name)
            if (high - low) / 1000 / PERIODS[self.every] > MOST_PERIODS:
                raise UserError(
                    f"That is over {MOST_PERIODS:,} {self.every}s. "
                    "Choose a longer period in the view's settings, or filter the time."
                )
            return Every(column.name, self.every)
        apart = spacing(viewer.engine, column.name)
        if self.step is None and apart is None:
            raise UserError(f'"{column.called}" has very many values. Give a step in the settings.')
        if self.step or (column.type == "integer" and apart == 1):
            return Every(column.name, self.step or 1)
        return Values(column.name)

    def _series(self) -> Values:
        """Of more categories than colours, those that matter least make one line."""
        viewer, name = self.viewer, self.by
        if name == self.time:
            raise UserError("A trend cannot be split by its own time. Choose another dimension.")
        if viewer.columns[name].type not in DISCRETE:
            drawn = EVERYTHING if self.show_filtered else viewer.state.active
            if len(self._values_among(drawn)) > MOST_CLASSES:
                raise UserError(
                    f'"{viewer.label(name)}" has too many values for a line each. '
                    "Make it a category."
                )
            return Values(name)
        coloring = viewer.coloring(name)
        assert coloring is not None
        column, most = viewer.columns[name], len(coloring.classes.values)
        if len(column.categories) <= most:
            return Values(name)
        values = self._values_among(viewer.state.active)
        present = tuple(each for each in column.categories if each in values)
        ranking = Ranking(name, present, _weight(self._quantities[0].measure))
        kept = (
            ranking.top(viewer.engine, most, [viewer.state.active, EVERYTHING]) if present else ()
        )
        return Values(name, kept, remainder_text(column.categories, len(present) - len(kept)))

    def _values_among(self, among: Clause) -> set[Any]:
        """Those of `by` that these records have, or those that a window reaches."""
        windows = windows_in(*(each.measure for each in self._quantities))
        counts = {repr(each): along(self.time, _counted(each)) for each in windows}
        totals = totals_of(self.viewer.engine, Aggregate(among, [self.by], counts))
        return set(totals.keys[0].filter(totals.present).to_pylist())


def _counted(window: Window) -> Window:
    """The number of records in a window, which is quicker to find than its measure."""
    return replace(window, of=_counted(window.of) if isinstance(window.of, Window) else Count())


def _weight(measure: Measure) -> Measure:
    """How much a group matters: its amount or, for a mean or a ratio, its number of records."""
    if isinstance(measure, Share | Window):
        return _weight(measure.of)
    if isinstance(measure, Formula) and len(measure.parts) == 1:
        return _weight(measure.parts[0][1])
    if isinstance(measure, Formula):
        is_amount = "/" not in measure.text and all(_weight(m) == m for _, m in measure.parts)
        return measure if is_amount else Count()
    return measure if isinstance(measure, Count | CountDistinct | Sum) else Count()

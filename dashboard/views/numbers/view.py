"""Headline numbers: a tile for each measure of the active records."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, get_args

import pandas as pd
import param

from dashboard.drawing.guides import Guide, does, guide
from dashboard.drawing.layers import Layer
from dashboard.engine.aggregate.groupings import Every
from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.question import Aggregate, Totals
from dashboard.engine.aggregate.stage import totals_of
from dashboard.engine.aggregate.trees import along, windows_in
from dashboard.engine.aggregate.windows import Earlier
from dashboard.engine.engine import Engine
from dashboard.model.clauses import Clause
from dashboard.model.column import NUMBERS
from dashboard.model.state import Settings, State
from dashboard.suggest.column_choices import useful_dimensions
from dashboard.view.comparison import Against, Comparison, IncomparableError, comparison_of
from dashboard.view.settings import ColumnName, MeasureNames
from dashboard.view.sheet import Sheet
from dashboard.view.spans import covered_span, suitable_period
from dashboard.view.states import state_layers
from dashboard.view.tables import grouped_frame
from dashboard.view.uncertainty import Uncertainty, few_records
from dashboard.view.view import Frame
from dashboard.views.numbers.figures import Figures
from dashboard.views.numbers.sparklines import sparklines
from dashboard.wording.formats import sentences, with_unit
from dashboard.wording.quantities import COUNT, Quantity, total_of

_SPARK_PERIODS = 60
_SUGGESTED = 4
_ROUNDING = 1e-14  # by which equal means of more and fewer records can differ


class _Overall(NamedTuple):
    """What follows from the active records, whatever is selected. `lines` are by measure."""

    now: Totals
    comparison: Comparison | None
    earlier: Totals | None
    lines: dict[str, Guide]
    note: str


class Numbers(Sheet):
    caption = "Headline numbers"
    shares_frames = True
    script = Path(__file__).with_name("numbers.js")
    help = (("Click a tile's change", "see why it changed"),)
    styles = (Path(__file__).with_name("numbers.css"),)
    suggested = ("measures",)

    measures: Any = MeasureNames(unset="Records", doc="The measures, a tile each.")
    time = ColumnName(
        ("datetime",),
        doc="Adds a sparkline and, once it is filtered, the change. By default the calendar's.",
    )
    compare: Any = param.Selector(
        objects=list(get_args(Against)),
        default="period",
        doc="Whether the change is on the period before, or on the same time a year before.",
    )
    few_records = few_records()

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        means = (total_of("mean", name) for name in useful_dimensions(engine, state, NUMBERS))
        return {"measures": tuple(state.measures or [COUNT, *means])[:_SUGGESTED]}

    @property
    def _time(self) -> str | None:
        return self.time or self.viewer.state.calendar.time

    def as_table(self) -> pd.DataFrame:
        return grouped_frame(self.viewer, [], self.viewer.quantities(self.measures))

    def draw(self) -> Frame:
        state, quantities = self.viewer.state, self.viewer.quantities(self.measures)
        subject = state.active, quantities, self._time, self.compare, self.viewer.columns
        now, comparison, earlier, lines, note = self.keep("overall", subject, self._overall)
        layers = (each for each in state_layers(self, None) if each.is_picked)
        picked = [(each, self._totals(each.among, picked=True)) for each in layers]
        lead = "Overall: " if picked else ""
        figures, tiles = Figures.of(self.viewer.font, self.width, len(quantities)), []
        for each in quantities:
            value = now.exact(each.name)[0]
            beside = [
                _picked(figures, each, layer, own.exact(each.name)[0], self._doubt(own, each))
                for layer, own in picked
            ]
            doubt = self._doubt(now, each)
            change = None
            if comparison and earlier:
                before = earlier.exact(each.name)[0]
                change = _change(figures, each, value, before, comparison.on, lead)
            unit = guide("small", "", f" {each.unit}") if each.unit else None
            parts = (
                guide("h3", "", each.label, title=each.label),
                guide("p", "figure", figures.headline(each, value), unit),
                guide("div", "beside", guide("p", "", doubt) if doubt else None, change, *beside),
                lines.get(each.name),
            )
            tiles.append(
                guide("div", "tile", *parts, key=each.name, role="group", aria_label=each.label)
            )
        return Frame(guides=(guide("div", "tiles", *tiles),), note=note)

    def _overall(self) -> _Overall:
        viewer, every = self.viewer, self._every()
        over_time = every and self._unnoted(lambda each: each, every)
        quantities = viewer.quantities(self.measures)
        rolls_up = not windows_in(*(each.measure for each in quantities))
        now = (
            over_time.rolled_up([]) if over_time and rolls_up else self._totals(viewer.state.active)
        )
        comparison, note = self._comparison()
        earlier = self._earlier(comparison, has_windows=not rolls_up) if comparison else None
        if not (every and over_time):
            return _Overall(now, comparison, earlier, {}, note)
        lines = sparklines(viewer, every, over_time, quantities)
        return _Overall(now, comparison, earlier, lines, sentences(note, f"Lines by {every.step}."))

    def _doubt(self, totals: Totals, quantity: Quantity) -> str:
        """Such as "from only 14 records", and empty unless they are few."""
        doubts = Uncertainty.of(self).doubts(totals, quantity)
        return doubts.backing(0) if doubts.few[0] else ""

    def _totals(self, among: Clause, picked: bool = False) -> Totals:
        quantities = self.viewer.quantities(self.measures)
        return self.viewer.totals(among, (), quantities, picked, time=self._time)

    def _earlier(self, comparison: Comparison, has_windows: bool) -> Totals:
        """A window needs the filtered period, of which the earlier records may be a part."""
        if not has_windows:
            return self._totals(comparison.earlier)
        return self._unnoted(lambda each: Earlier(each, comparison.back))

    def _unnoted(self, change: Callable[[Measure], Measure], *by: Every) -> Totals:
        """Of the active records. The view's note is on its figures, and not on these."""
        viewer, quantities = self.viewer, self.viewer.quantities(self.measures)
        measures = {each.name: along(self._time, change(each.measure)) for each in quantities}
        return totals_of(viewer.engine, Aggregate(viewer.state.active, by, measures))

    def _every(self) -> Every | None:
        viewer, time = self.viewer, self._time
        if not time or viewer.columns[time].low is None:
            return None
        span = covered_span(viewer, time)
        return Every(time, suitable_period(viewer.engine, time, span, _SPARK_PERIODS))

    def _comparison(self) -> tuple[Comparison | None, str]:
        """With a note on what is compared, or on why nothing is."""
        viewer = self.viewer
        if not self._time:
            return None, ""
        column = viewer.columns[self._time]
        try:
            found = comparison_of(viewer.engine, column, viewer.state.active, self.compare)
        except IncomparableError as reason:
            return None, "" if str(reason) in viewer.notes else str(reason)
        return found, f"Compares {found.now} with {found.before}."


def _picked(figures: Figures, quantity: Quantity, layer: Layer, value: float, doubt: str) -> Guide:
    whose = f" {layer.label or 'selected'}"
    words = figures.beside(quantity, value, whose)
    words = words if math.isnan(value) else with_unit(words, quantity.unit)
    figure = guide("b", "", words, title=quantity.exact(value))
    after = f"{whose}, {doubt}" if doubt else whose
    return guide("p", "picked", figure, after, style=f"--own: {layer.color}")


def _change(
    figures: Figures, quantity: Quantity, now: float, before: float, on: str, lead: str
) -> Guide | None:
    """A percentage changes by points, and anything else by a share of what it was."""
    if math.isnan(now - before) or quantity.column.type == "datetime":
        return None
    rise = 0 if abs(now - before) <= _ROUNDING * abs(before) else now - before
    if quantity.points:
        size = f"{_tenths(quantity.points * abs(rise))} points"
    elif before > 0:
        size = f"{_tenths(100 * abs(rise) / before)}%"
    else:
        size = figures.beside(quantity, abs(rise))
    is_good = (rise > 0) == (quantity.better == "higher")
    verdict = "" if not (rise and quantity.better) else " better" if is_good else " worse"
    sign = guide("b", "", f"{'▲' if rise > 0 else '▼'} {size}" if rise else "No change")
    hint = f"{verdict.strip().capitalize() or 'Before'}: was {quantity.exact(before)}"
    against = f" on {on} ({figures.beside(quantity, before)})" if rise else f" on {on}"
    asks = does("explain_change", "", measure=quantity.name) | {"aria_label": None}
    title = f"{hint}. Click to see why."
    return guide("p", f"change{verdict}", lead or None, sign, against, title=title, **asks)


def _tenths(size: float) -> str:
    return f"{size:,.1f}" if size >= 0.05 else "<0.1"

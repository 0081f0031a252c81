"""The change view: a sentence on why a measure changed, over a waterfall for each dimension."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import param

from dashboard.drawing.guides import guide, rect, stops
from dashboard.drawing.marks import Box
from dashboard.engine.aggregate.once import counted_once
from dashboard.engine.analysis.change.ratios import ratio_of
from dashboard.engine.analysis.differences.statistics import special
from dashboard.engine.engine import Engine
from dashboard.model.clauses import Clause
from dashboard.model.column import DISCRETE, NUMBERS
from dashboard.model.errors import UserError
from dashboard.model.named import MOST_NAMED, NamedSelection, free_color, free_name
from dashboard.model.state import Settings, State
from dashboard.view.gestures import Keys, gesture
from dashboard.view.left_out import left_out
from dashboard.view.plot import Plot
from dashboard.view.settings import ColumnName, ColumnNames, Compared, MeasureName
from dashboard.view.view import Focus, Frame
from dashboard.views.change import sides
from dashboard.views.change.arrangement import arranged, lines
from dashboard.views.change.findings import Answer, Inquiry
from dashboard.views.change.steps import Step
from dashboard.views.change.waterfall import Waterfall
from dashboard.wording.formats import records, sentences
from dashboard.wording.quantities import COUNT

_MIX = "Mix is from a value's share changing, and rate from its own figure changing."


class Change(Plot):
    caption = "Why did it change?"
    script = Path(__file__).with_name("change.js")
    styles = (Path(__file__).with_name("change.css"),)
    tools = ()
    suggested = ("measure", "time", "compare")
    scrolling = ("_first",)
    help = (
        ("Click a value", "select its records"),
        ("Arrow keys, then Enter", "go to a value and select it"),
        ("Figures, in the title bar", "part a mean's or a ratio's change into mix and rate"),
        ("The arrows in the title bar", "see further dimensions"),
    )

    measure: Any = MeasureName(unset="Records", doc="A sum, a count, a mean or a ratio of sums.")
    by: Any = ColumnNames(
        (*DISCRETE, *NUMBERS, "text"),
        unset="those that explain most",
        doc="The dimensions among whose values the change is parted.",
    )
    time = ColumnName(
        ("datetime",), doc="Whose filter gives the period. By default the calendar's."
    )
    compare: Any = Compared(
        doc="The period with the one before or a `year` before, the `selection` with the rest, "
        "or named selections: `[before, after]`, or one with the rest."
    )
    figures = param.Boolean(False, doc="Parts the change of a mean or a ratio into mix and rate.")

    _first = 0  # the viewer's place among the dimensions
    _shown: tuple[Waterfall, ...] = ()
    _last: Answer | None = None

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        times = [name for name, each in engine.columns.items() if each.type == "datetime"]
        time = min(times, key=lambda name: name not in state.filters, default=None)
        return {
            "measure": next(iter(state.measures), None),
            "time": None if state.calendar.time else time,
            "compare": None if times else "selection",
        }

    @classmethod
    def warm_up(cls) -> None:
        super().warm_up()
        special()

    def default_title(self) -> str:
        verb = "changed" if self.compare in ("period", "year") else "differs"
        return f"{self.viewer.quantity(self.measure or COUNT).label}: why it {verb}"

    def as_table(self) -> pd.DataFrame:
        answer = self._answer()
        if isinstance(answer, Answer):
            return pd.concat([each.table() for each in answer.breakdowns], ignore_index=True)
        if self.viewer.count(self.viewer.state.active):
            raise UserError(answer)
        return pd.DataFrame(columns=["dimension", "value", "before", "after", "part"])

    def full_height(self) -> int:
        answer = self._answer()
        if isinstance(answer, str):
            return self.height
        _, falls = arranged(answer, 0, self.width, math.inf, has_figures=self.figures)
        return math.ceil(falls[-1].box.bottom) + 1

    def draw(self) -> Frame:
        held = self._last if self.viewer.dragging else None  # the search waits for a drag's end
        answer = held or self._answer()
        self.stale |= held is not None
        if isinstance(answer, str):
            self._shown, self._last = (), None
            return Frame(guides=tuple(lines(answer, self.viewer.font, self.width)))
        self._first = min(self._first, len(answer.breakdowns) - 1)
        words, self._shown = arranged(
            answer, self._first, self.width, self.height, has_figures=self.figures
        )
        self._last, quantity = answer, answer.inquiry.quantity
        selection, rows = self.viewer.state.selection, self._rows()
        names = (
            (slot, f"{fall.heading} {step.name}: {fall.rounding.signed(step.part)}", box)
            for slot, (fall, step, box) in enumerate(rows)
        )
        falls = (
            guide("g", "inert", *each.guides(quantity.better, selection), key=each.heading)
            for each in self._shown
        )
        after = len(answer.breakdowns) - self._first - len(self._shown)
        data = {"before": self._first, "after": after, "page": len(self._shown)}
        data |= {"figures": self.figures} if answer.inquiry.ratio.below else {}
        return Frame(guides=(*words, *falls, stops(names)), note=self._note(answer), data=data)

    def draw_still(self) -> Frame:
        """A picture has no buttons to show that there is more."""
        frame = self.draw()
        if not (self._last and len(self._shown) < len(self._last.breakdowns)):
            return frame
        fit = f"{len(self._shown)} of {len(self._last.breakdowns)} dimensions fit."
        return replace(frame, note=sentences(fit, frame.note))

    def point_out(self, record: int | None) -> Focus:
        found = self.pointer and self._row_at(*self.pointer)
        if not (found and self._last):
            return Focus()
        (fall, step, box), inquiry = found, self._last.inquiry
        ends = []
        if len(step.groups) == 1:
            (group,), numbers = step.groups, fall.breakdown.numbers
            values = (inquiry.quantity.in_full(numbers[e][group]) for e in ("before", "after"))
            counts = (records(int(each)) for each in fall.breakdown.parts.records[:, group])
            each_side = zip(inquiry.sides.names, values, counts, strict=True)
            ends = [(name, f"{value} ({count})") for name, value, count in each_side]
        title = f"{fall.heading}: {step.name}"
        return Focus((rect("pointed", box, rx=3),), title, (*ends, *fall.figures(step)))

    def clause_at(self, x: float, y: float) -> Clause | None:
        found = self._row_at(x, y)
        return found and found[1].clause

    def pick(self, picked: Clause | None, keys: Keys) -> None:
        """A selection that is being compared gets a name first, and so stays compared."""
        viewer, state = self.viewer, self.viewer.state
        if self._last is None or (picked is None and self.compare == "selection"):
            return
        compared = self._last.inquiry.sides
        if picked and not viewer.count(state.active & picked):
            raise UserError(f"All of these records are in {compared.names[0]}, so none is active.")
        with viewer.session.step(object()):
            if self.compare == "selection" and state.selection:
                self._name(state.selection)
            viewer.select(picked and compared.within & picked, keys)

    @gesture
    def pick_group(self, slot: int, keys: Keys) -> None:
        """For the keyboard."""
        if 0 <= slot < len(rows := self._rows()):
            self.pick(rows[slot][1].clause, keys)

    @gesture
    def scroll(self, rows: int) -> None:
        self._first, self.stale = max(self._first + rows, 0), True

    def _name(self, selection: Clause) -> None:
        named = self.viewer.state.selections
        if len(named) >= MOST_NAMED:
            raise UserError("The compared selection needs a name to be kept. Delete a named one.")
        name, color = free_name("Compared", named), free_color([each.color for each in named])
        kept = NamedSelection(name, color, selection)
        self.viewer.change(selections=(*named, kept), selection=None)
        self.set(compare=(name,))

    def _sides(self) -> sides.Sides:
        if isinstance(self.compare, tuple):
            return sides.of_named(self.viewer, self.compare)
        if self.compare == "selection":
            return sides.of_selection(self.viewer)
        return sides.of_times(
            self.viewer, self.time or self.viewer.state.calendar.time, self.compare
        )

    def _answer(self) -> Answer | str:
        """Or else why there is none."""
        viewer, quantity = self.viewer, self.viewer.quantity(self.measure or COUNT)
        ratio = ratio_of(counted_once(quantity.measure, viewer.columns))
        if ratio is None or quantity.column.type == "datetime":
            return (
                f"{quantity.label} cannot be broken down: its groups do not add up to the whole. "
                "Choose a sum, a count, a mean or a ratio of sums."
            )
        try:
            inquiry = Inquiry(viewer, quantity, ratio, self._sides())
        except UserError as reason:
            return str(reason)
        asked = quantity, inquiry.sides, self.by, viewer.state.dimensions
        return self.keep("answer", asked, lambda: inquiry.answer(self.by))

    def _rows(self) -> list[tuple[Waterfall, Step, Box]]:
        """Those that can be picked."""
        return [
            (fall, step, fall.row(at))
            for fall in self._shown
            for at, step in enumerate(fall.steps[:-1])
        ]

    def _row_at(self, x: float, y: float) -> tuple[Waterfall, Step, Box] | None:
        return next((each for each in self._rows() if each[2].holds(x, y)), None)

    def _note(self, answer: Answer) -> str:
        inquiry, name = answer.inquiry, answer.inquiry.quantity.name
        before, after = inquiry.sides.names
        lacking = (
            f"{note.removesuffix('.')} in {side}."
            for side, totals in zip(inquiry.sides.names, answer.wholes, strict=True)
            if (note := left_out(self.viewer, totals, [name]))
        )
        mix = _MIX if inquiry.ratio.below and self.figures else ""
        return sentences(f"Compares {after} with {before}.", mix, *lacking)

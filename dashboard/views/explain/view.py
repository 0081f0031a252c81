"""The explain view: a rule for the selection or a target, over the dimensions that set it apart."""

from dataclasses import replace
from functools import partial, reduce
from operator import and_
from pathlib import Path
from typing import Annotated, Any

import param
from pydantic import Field

from dashboard.drawing.guides import guide, rect
from dashboard.drawing.marks import Box
from dashboard.engine.analysis.differences import contrasts
from dashboard.engine.analysis.differences.pairs import Interaction, interactions, most_paired
from dashboard.engine.analysis.differences.ranking import Difference, differences
from dashboard.engine.analysis.differences.statistics import special
from dashboard.engine.questions.records import Cells
from dashboard.engine.vector import values_of
from dashboard.model.clauses import Clause, Filter, Records
from dashboard.model.column import DRAWABLE, find_column
from dashboard.model.errors import UserError
from dashboard.suggest.column_choices import useful_dimensions
from dashboard.view.context import Context
from dashboard.view.gestures import Keys, gesture
from dashboard.view.plot import Plot
from dashboard.view.settings import ColumnName, ColumnNames
from dashboard.view.view import Focus, Frame
from dashboard.views.explain import row, summary
from dashboard.views.explain.clauses import both
from dashboard.views.explain.distribution import distribution_of
from dashboard.views.explain.flow import Flow
from dashboard.views.explain.pair_row import PairRow
from dashboard.views.explain.row import Row
from dashboard.views.explain.rules import Rule, counted, proposed
from dashboard.views.explain.subject import Subject, every_goal, goals_of, likely_targets, targeted
from dashboard.views.explain.wording import rule_words
from dashboard.wording.formats import share_text

Names = Annotated[list[str], Field(max_length=1000)]

_EDGE, _GUTTER = 12, 20
_COLUMN = 400  # the least width of each of several columns of rows
_BAR = 6
_MOST_IN_RULES = 200  # the strongest dimensions, among which a rule is sought


class Explain(Plot):
    caption = "Explain the selection"
    script = Path(__file__).with_name("explain.js")
    styles = (Path(__file__).with_name("explain.css"),)
    tools = ()
    resets = {"goal": ("target",)}
    scrolling = ("_first", "_scrolled_for")
    help = (
        ("Click Apply as filters", "filter by the rule"),
        ("Click the values under a dimension's name", "filter to them"),
        ("Figures, in the title bar", "see precision, recall and strengths"),
        ("The list in the title bar", "aim at any value of a category"),
        ("Click a bar", "select its records"),
        ("The cross on a dimension", "leave it out"),
        ("Scroll, or the arrows in the title bar", "see weaker dimensions"),
    )

    target: Any = ColumnName(
        unset="the selection", doc="Explains what drives this dimension, in place of the selection."
    )
    goal = param.String(
        "", precedence=-1, doc="Which of the target's records: `low`, `high` or a category."
    )
    dimensions: Any = ColumnNames(
        unset="all that are useful",
        doc="Those to compare. By default all but hidden ones, text, ids and constants.",
    )
    without: Any = ColumnNames(
        label="Leave out", doc="Dimensions to leave out, such as the one that was selected on."
    )
    figures = param.Boolean(False, doc="Also gives precision, recall and each row's strength.")

    def __init__(self, view_id: str, viewer: Context) -> None:
        self._rows: list[Row] = []
        self._first = 0
        self._scrolled_for: Clause | None = None
        self._proposal: tuple[object, tuple[Filter, ...]] = None, ()
        self._pairs: tuple[object, list[Interaction]] = None, []
        super().__init__(view_id, viewer)

    @classmethod
    def warm_up(cls) -> None:
        super().warm_up()
        contrasts.warm_up()
        special()

    def default_title(self) -> str:
        return f"What drives {self.viewer.label(self.target)}" if self.target else self.caption

    def subject(self) -> Subject | None:
        viewer, state = self.viewer, self.viewer.state
        if not self.target:
            return None if state.selection is None else Subject(state.active, state.selection)
        aim = self.target, self._goal()
        return self.keep("aim", (state.active, aim), lambda: targeted(viewer, *aim))

    def differences(self) -> list[Difference]:
        if (subject := self.subject()) is None:
            return []
        asked = self.viewer.engine, subject.among, subject.chosen, self._names()
        return self.keep("differences", asked, lambda: differences(*asked))

    def interactions(self) -> list[Interaction]:
        """During a drag the last ones stay. The search waits for its end."""
        subject, found = self.subject(), self.differences()
        if subject is None or not found:
            return []
        if self._pairs[0] is not found and not (self.viewer.dragging and self._pairs[0]):
            by_name = {each.dimension: each for each in found}
            singles = [by_name[name] for name in self._names() if name in by_name]
            asked = subject.among, subject.chosen, singles[: self._most_paired()]
            self._pairs = found, interactions(self.viewer.engine, *asked)
        self.stale |= self._pairs[0] is not found
        return self._pairs[1]

    def rule(self) -> Rule | None:
        """During a drag the last rule is only counted again. The search waits for its end."""
        viewer, subject, found = self.viewer, self.subject(), self.differences()
        if subject is None or not found or not found[0].stands_out:
            return None
        asked = viewer.engine, subject.among, subject.chosen
        names = [each.dimension for each in found[:_MOST_IN_RULES]]
        before, filters = self._proposal
        if before is not found:
            if viewer.dragging and filters:
                self.stale = True
            else:
                filters = proposed(*asked, names)
                self._proposal = found, filters
        if not filters:
            return None
        rule = counted(*asked, filters)
        left = viewer.count(reduce(and_, filters, viewer.state.active))
        return replace(rule, unjudged=left - rule.held)

    def unweighted(self) -> str:
        return "these differences, in which each record counts once"

    def draw(self) -> Frame:
        subject, singles, pairs = self.subject(), self.differences(), self.interactions()
        head = Flow(_EDGE, 2, max(self.width - 2 * _EDGE, 40), self.viewer.font)
        self._summarise(head, singles, bool(pairs))
        found: list[Difference | Interaction] = [*singles, *pairs]
        found.sort(key=lambda each: (not getattr(each, "stands_out", True), -each.strength))
        if self._scrolled_for != (chosen := subject.chosen if subject else None):
            self._scrolled_for, self._first = chosen, 0
        shown = self._arrange(subject, found, head.bottom + 6) if subject else []
        self._rows = [each for each in shown if isinstance(each, Row)]
        last, note = self._first + len(shown), ""
        if subject and found:
            note = f"Outline: {subject.called}. Filled: the other active records."
        if len(singles) > self._most_paired():
            note += f" Pairs are of the first {self._most_paired()} dimensions."
        if len(shown) < len(found):
            rows = f"{len(found)} {'rows' if pairs else 'dimensions'}"
            paged = f"{self._first + 1}–{last} of {rows}. {note}"
            note = paged if shown else f"Expand the view to see {rows}, ranked."
        guides = guide("g", "summary", *head.guides), *(each.guide() for each in shown)
        data = {"before": self._first > 0, "after": last < len(found), "page": len(shown)}
        figures = {"figures": self.figures if found else None}
        return Frame(guides=guides, note=note, data={**data, **figures, **self._goal_list()})

    def point_out(self, record: int | None) -> Focus:
        if self.pointer and (hit := self._bar_at(*self.pointer)):
            within, at = hit
            bar, shares = within.shown.bars[at], within.shown.shares()
            tip = (
                (within.called.capitalize(), f"{bar.selected:,} ({share_text(shares[0][at])})"),
                ("Others", f"{bar.others:,} ({share_text(shares[1][at])})"),
            )
            title = f"{self.viewer.heading(within.found.dimension)}: {bar.label}"
            return Focus((rect("pointed", within.plane.whole(at)),), title, tip)
        if record is None or not self._rows:
            return Focus()
        marks, cells = [], self.viewer.engine.ask(Cells(Records((record,))))
        for each in self._rows:
            column = self.viewer.columns[each.found.dimension]
            place = each.shown.bar_of(column, values_of(cells[column.name])[0])
            if place is not None:
                slot = each.plane.whole(place)
                x = slot.left + slot.width / 2
                marks.append(guide("path", "focus", d=f"M{x:.1f} {slot.top}V{slot.bottom}"))
        return Focus(tuple(marks))

    def clause_at(self, x: float, y: float) -> Clause | None:
        hit = self._bar_at(x, y)
        return hit[0].shown.bars[hit[1]].clause if hit else None

    def pick(self, picked: Clause | None, keys: Keys) -> None:
        """A click beside the bars keeps the selection, without which the view is empty."""
        if picked is not None:
            super().pick(picked, keys)

    @gesture
    def apply_rule(self, shown: str | None = None) -> None:
        """`shown` is the rule that was on the screen. One that has replaced it is not meant."""
        rule = self.rule()
        if shown is not None and (rule is None or shown != rule_words(self.viewer, rule)):
            return
        if rule is None:
            raise UserError("There is no rule to apply. Select records that stand out first.")
        self._narrow(*rule.filters)

    @gesture
    def aim(self, name: str | None, goal: Annotated[str, Field(max_length=1000)] = "") -> None:
        target = name and find_column(self.viewer.columns, name, DRAWABLE).name
        self.set(target=target, goal=goal or None)

    @gesture
    def plot_pair(self, names: tuple[str, str]) -> None:
        state = self.viewer.state
        x, y = (find_column(self.viewer.columns, name, DRAWABLE).name for name in names)
        scatters = (
            each for each in (*state.visible, *state.views) if state.views[each].type == "scatter"
        )
        if scatter := next(scatters, None):
            axes = {"x": x, "y": y, "zoom_x": None, "zoom_y": None}
            self.viewer.session.change(state.with_settings(scatter, axes))

    @gesture
    def select_active(self) -> None:
        """Filters leave nothing to compare with, so they give way to a selection."""
        state = self.viewer.state
        self.viewer.change(selection=state.active, filters={}, keep=())

    @gesture
    def select_named(self, name: str) -> None:
        for each in self.viewer.state.selections:
            if each.name == name:
                self.viewer.select(each.clause)

    @gesture
    def filter_to(self, name: str) -> None:
        self._narrow(*(each.where for each in self.differences() if each.dimension == name))

    @gesture
    def leave_out(self, names: Names) -> None:
        found = (find_column(self.viewer.columns, name, DRAWABLE).name for name in names)
        self.set(without=tuple(dict.fromkeys((*(self.without or ()), *found))) or None)

    @gesture
    def take_back(self, names: Names) -> None:
        self.set(without=tuple(each for each in self.without or () if each not in names) or None)

    @gesture
    def scroll(self, rows: int) -> None:
        self._first, self.stale = self._first + rows, True

    def _goal(self) -> str:
        return str(self.goal or next(iter(goals_of(self.viewer, self.target)), ""))

    def _goal_list(self) -> dict[str, Any]:
        """For the title bar, where a category has more values than buttons."""
        goals = every_goal(self.viewer.columns[self.target]) if self.target else []
        return {"target": self.target, "goals": goals, "goal": self._goal()} if goals else {}

    def _useful(self) -> list[str]:
        engine, state = self.viewer.engine, self.viewer.state
        hidden = frozenset(name for name, each in state.dimensions.items() if each.hidden)
        return self.keep("useful", hidden, partial(useful_dimensions, engine, state))

    def _names(self) -> tuple[str, ...]:
        names = self.dimensions or self._useful()
        out = {self.target, *(self.without or ())}
        return tuple(each for each in dict.fromkeys(names) if each not in out)

    def _most_paired(self) -> int:
        return most_paired(self.viewer.engine.size)

    def _narrow(self, *filters: Filter) -> None:
        """A rule is counted among the active records, so a filter that is there must hold too."""
        state = self.viewer.state
        for each in filters:
            present = state.filters.get(each.dimension)
            state = state.with_filter(both(present, each) if present else each)
        self.viewer.session.change(state)

    def _summarise(self, head: Flow, found: list[Difference], has_pairs: bool) -> None:
        viewer, subject = self.viewer, self.subject()
        if self.target:
            summary.state_target(head, viewer, self.target, self._goal(), subject)
        if subject and (rule := self.rule()):
            summary.state_rule(head, viewer, rule, subject.called, has_figures=self.figures)
        else:
            heading, advice = summary.absence(viewer, subject, found, has_pairs)
            head.words("label", heading, tall=True)
            head.line()
            head.words("", advice)
            head.line(2)
        if subject is None:
            summary.offer_subjects(head, viewer, likely_targets(viewer, self._useful()))
        summary.offer_dimensions(head, viewer, subject, found, self.without or ())

    def _arrange(
        self, subject: Subject, found: list[Difference | Interaction], top: float
    ) -> list[Row | PairRow]:
        """As many rows as fit, down each column in turn."""
        viewer, room = self.viewer, self.width - 2 * _EDGE + _GUTTER + 6
        height = row.HEIGHT * viewer.font.scale
        down = max(int((self.height - top) // height), 0)
        across = max(min(int(room // _COLUMN), -(-len(found) // max(down, 1))), 1)
        across = max(across, min(int(room // (1.5 * _COLUMN)), len(found)))
        down = min(down, -(-len(found) // across))
        self._first = max(min(self._first, len(found) - across * down), 0)
        rows: list[Row | PairRow] = []
        width = room / across - _GUTTER
        for at, each in enumerate(found[self._first : self._first + across * down]):
            left = _EDGE + at // down * (width + _GUTTER)
            box = Box(left, top + at % down * height, width, height)
            bars = min(max(int(row.chart_of(box, 1).width // _BAR), 8), 32) // 8 * 8
            if isinstance(each, Interaction):
                rows.append(PairRow(viewer, each, box, subject.called, self.figures))
            else:
                shown = distribution_of(viewer, each, subject.sides, bars)
                rows.append(Row(viewer, each, shown, box, subject.called, self.figures))
        return rows

    def _bar_at(self, x: float, y: float) -> tuple[Row, int] | None:
        hits = ((each, each.bar_at(x, y)) for each in self._rows)
        return next(((each, at) for each, at in hits if at is not None), None)

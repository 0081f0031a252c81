"""The sentence that says what changed, and why."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.model.names import words_of
from dashboard.view.context import Context
from dashboard.views.change.findings import Breakdown, Within
from dashboard.views.change.sides import Sides
from dashboard.views.change.steps import Rounding, Step
from dashboard.wording.formats import with_unit
from dashboard.wording.quantities import Quantity

_PLACES = {"region", "country", "state", "city", "area", "zone", "market", "store", "airport"}


@dataclass(frozen=True)
class Narrator:
    viewer: Context
    quantity: Quantity
    sides: Sides
    rounding: Rounding

    def sentence(self, breakdown: Breakdown, steps: Sequence[Step], within: Within | None) -> str:
        """Its figures are those of the `steps`. A name may end in a full stop of its own."""
        return f"{self._statement(breakdown, steps, within).removesuffix('.')}."

    def _statement(self, breakdown: Breakdown, steps: Sequence[Step], within: Within | None) -> str:
        whole, cause = steps[-1], breakdown.cause
        opening = self._opening(whole.part)
        if cause is None:
            return f"{opening}, and nothing stands out"
        if cause.is_mix:
            (group,), (before, after) = cause.groups, breakdown.parts.weights
            way = "towards" if after[group] > before[group] else "away from"
            label = self.viewer.label(breakdown.column.name)
            what = f"a shift in {label}, {way} {breakdown.text(group)}"
            return opening + self._share(whole.mix or 0, whole.part, what, f"within each {label}")
        if within:
            part = next(each.part for each in steps if each.is_inner)
            return opening + self._share(part, whole.part, self._pair(breakdown, within))
        first, *further = cause.groups
        *others, last = self.name(breakdown, first), *map(breakdown.text, further)
        what = f"{', '.join(others)} and {last}" if others else last
        part = sum(each.part for each in steps if each.is_cause)
        return opening + self._share(part, whole.part, what)

    def span(self, before: float, after: float) -> str:
        ends = zip((before, after), self.sides.names, strict=True)
        first, last = (f"{self.quantity.in_full(value)} in {name}" for value, name in ends)
        return f"From {first} to {last}."

    def _opening(self, change: float) -> str:
        label, (before, after) = self.quantity.label, self.sides.names
        size = self._size(change)
        if not self.sides.are_times:
            gap = f"{size} {'higher' if change > 0 else 'lower'}" if change else "the same"
            return f"{label} is {gap} in {after} {'than' if change else 'as'} in {before}"
        if not change:
            return f"{label} did not change"
        verb = "rose" if change > 0 else "fell"
        return f"{label} {verb} {size}" if self.rounding.points else f"{label} {verb} by {size}"

    def name(self, breakdown: Breakdown, group: int) -> str:
        """With its dimension, unless it speaks for itself."""
        text, column = breakdown.text(group), breakdown.column
        is_word = column.type in ("category", "text") and 0 < group < breakdown.bins.above
        if is_word and sum(map(str.isalpha, text)) > 1 and text.lower() not in ("yes", "no"):
            return text
        unit = None if group == breakdown.bins.missing else column.unit
        return f"{self.viewer.label(column.name)} {with_unit(text, unit)}"

    def _pair(self, outer: Breakdown, within: Within) -> str:
        """A place comes last, or else the wider of the two."""

        def breadth(each: tuple[Breakdown, int]) -> tuple[bool, int]:
            words = words_of(self.viewer.label(each[0].column.name))
            return bool(_PLACES.intersection(words)), -each[0].bins.count

        pair = (outer, outer.groups[0]), (within.breakdown, within.group)
        return " in ".join(self.name(*each) for each in sorted(pair, key=breadth))

    def _share(self, part: float, change: float, what: str, rest: str = "the rest") -> str:
        size = self._size
        if part * change <= 0:
            return f", despite a {'rise' if part > 0 else 'fall'} of {size(part)} from {what}"
        if abs(part) > abs(change):
            return f". {size(part)} came from {what}, offset by {size(part - change)} from {rest}"
        amount = "All of that" if part == change else f"Of that, {size(part)}"
        return f". {amount} came from {what}"

    def _size(self, change: float) -> str:
        size = self.rounding.size(change)
        return f"{size} points" if self.rounding.points else with_unit(size, self.quantity.unit)

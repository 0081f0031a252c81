"""Strips a state that was made on other rows to what the viewer of one table may see.

It asks only that table, so the result cannot tell whether a value exists anywhere else.
"""

from collections.abc import Iterator
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import Any

import numpy as np
import param

from dashboard.engine.analysis.clusters import engine_for
from dashboard.engine.cancellation import cancellable
from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Count, Place
from dashboard.layout.entry import KeyPath
from dashboard.layout.picks import cleared, without_empty_selection
from dashboard.layout.wording import called
from dashboard.model.clauses import NOTHING, Clause, Filter, Lasso, Pareto, Range, Records, Text
from dashboard.model.dimension import Dimension, Value
from dashboard.model.state import Settings, Slot, State
from dashboard.view import settings
from dashboard.views.registry import VIEW_TYPES
from dashboard.wording.clauses import slot_name

MOST_PICKED = 100_000  # records that can stand for a drawn shape

_ROUND_DIGITS = 3  # a number with more may have been taken from a record
_WORDS = "title", "text"  # the settings that are a person's own words
# Any other kind of setting, such as one of a plug-in, may hold values.
_VALUELESS = (
    *(param.Boolean, param.Selector, param.Number),
    *(settings.ColumnName, settings.MeasureName, settings.Compared, settings.References),
    *(settings.HexColor, settings.FontNames, settings.Nested, settings.Ends, settings.Trusted),
)
_NOT_YOURS = "names something that is not among your records. That part was left out."
_TOO_MANY = f"it holds a drawn shape with over {MOST_PICKED:,} of your records."


def stripped(state: State, engine: Engine, start: State) -> tuple[State, list[str]]:
    """With only the values that `engine` holds or `start` names, and a notice for each loss.

    Each clause that is left holds the same records as before. `start` is the layout's state.
    """
    own = _Own(engine_for(engine, state), start)
    state, notices = cleared(state, own.is_too_large, _TOO_MANY)

    def narrowed(clause: Clause, slot: Slot) -> Clause:
        if any(map(own.lacks_part_of, clause.walk())):
            notices.append(f"{slot_name(slot)} {_NOT_YOURS}")
        return clause.map_leaves(own.clause)

    state = without_empty_selection(state.map_clauses(narrowed))
    views = {}
    for name, spec in state.views.items():
        twin = start.views.get(name)
        given = twin.settings if twin and twin.type == spec.type else {}
        views[name] = replace(spec, settings=own.settings(spec.type, spec.settings, given))
        if spec.settings.get("search") != views[name].settings.get("search"):
            notices.append("A view's search was left out, so it may list more records.")
    options = {
        kind: own.settings(kind, each, start.options.get(kind, {})) if kind in VIEW_TYPES else each
        for kind, each in state.options.items()
    }
    play = state.play
    if play and play.last is not None:
        is_alike = start.play and start.play.dimension == play.dimension
        play = replace(play, last=start.play.last if start.play and is_alike else None)
    state = replace(state, views=views, options=options, play=play)
    for name in {**state.dimensions, **start.dimensions}:
        if name in own.columns:
            state = state.with_dimension(name, **own.dimension(name, state.dimension(name)))
    return state, notices


def left_out(path: KeyPath, *, is_usual: bool) -> list[str]:
    """Any notice for a part of a written state that does not fit. It quotes nothing of that.

    A part `is_usual` if the viewer lacks it in the layout too.
    """
    match path:
        case ("filters" | "keep", *_) | ("views", _, "filters", *_):
            return ["A filter was left out, so more records may pass."]
        case ("dimensions" | "order" | "data", *_) | ("views" | "options", _, _, int()):
            return []  # one of several columns, which the viewer does not miss
        case ("computed" | "measures" | "controls", *_):
            return []  # a view or a filter that needs it has a notice of its own
        case ("views" | "options", *_) if is_usual:
            return []
        case ("views", *_):
            return ["A view, or a setting of one, was left out."]
    return [f"{called({}, path[:1])} was left out."]


class _Own:
    """What one viewer can see anyway."""

    def __init__(self, engine: Engine, start: State) -> None:
        self._engine, self._start, self.columns = engine, start, engine.columns
        self._written = set(start.leaves())
        filters = [each for each in self._written if isinstance(each, Filter)]
        self._named = {(e.dimension, part) for e in filters for part in (*e.values, *e.ranges)}
        self._categories = {name: set(each.categories) for name, each in self.columns.items()}
        self._labels = {str(each) for held in self._categories.values() for each in held}
        self._counts: dict[Clause, int] = {}

    def holds(self, clause: Clause) -> bool:
        return self._count(clause) > 0

    def is_too_large(self, clause: Clause) -> bool:
        return self._becomes_records(clause) and self._count(clause) > MOST_PICKED

    def lacks_part_of(self, clause: Clause) -> bool:
        if isinstance(clause, Filter) and clause not in self._written:
            name = clause.dimension
            has_ranges = all(self._has_range(name, each) for each in clause.ranges)
            return not (has_ranges and all(self._has_value(name, each) for each in clause.values))
        if isinstance(clause, Text | Records):
            return self.clause(clause) != clause
        return False

    def clause(self, leaf: Clause) -> Clause:
        """The same records, said with nothing from other rows."""
        if leaf in self._written:
            return leaf
        if self._becomes_records(leaf):
            return Records(tuple(self._engine.ask(Place(leaf, ())).ids.tolist()))
        match leaf:
            case Filter(name, ranges, values):
                ranges = tuple(self._rounded(name, e) for e in ranges if self._has_range(name, e))
                values = tuple(each for each in cancellable(values) if self._has_value(name, each))
                return replace(leaf, ranges=ranges, values=values)
            case Text() if not self.holds(leaf):
                return NOTHING
            case Records(ids):
                return Records(ids)
            case Lasso():
                return _on_own_bounds(leaf) or NOTHING
        return leaf

    def dimension(self, name: str, given: Dimension) -> dict[str, Any]:
        """The keys that hold values."""
        start = self._start.dimension(name)
        named = {*start.order, *dict(start.labels)}
        is_alike = (given.type, given.scale) == (start.type, start.scale)
        usual = start.range if is_alike else Dimension.range
        return {
            "range": given.range if all(self._may_see(name, e) for e in given.range) else usual,
            "order": tuple(e for e in given.order if e in named or self._has_value(name, e)),
            "labels": tuple(
                e for e in given.labels if e in start.labels or self._has_value(name, e[0])
            ),
        }

    def settings(self, kind: str, given: Settings, start: Settings) -> Settings:
        """A setting that holds other values goes back to what the layout has."""
        declared = settings.settings_of(VIEW_TYPES[kind])
        foreign = {
            key
            for key, value in given.items()
            if not (key in _WORDS or isinstance(declared[key], _VALUELESS) or self._knows(value))
            and value != start.get(key)
        }
        foreign |= {"zoom"} if "center" in foreign else set()  # a map's two keys say one thing
        kept = {key: start.get(key) if key in foreign else each for key, each in given.items()}
        return {key: each for key, each in kept.items() if each is not None}

    def _becomes_records(self, clause: Clause) -> bool:
        """Whether it is a shape that cannot be told without the axes on which it was drawn."""
        if clause.children or clause in self._written or isinstance(clause, Filter | Pareto):
            return False
        return bool(clause.scales) and not (isinstance(clause, Lasso) and _on_own_bounds(clause))

    def _has_range(self, name: str, span: Range) -> bool:
        is_said = span.phrase or span == Range() or (name, span) in self._named
        return bool(is_said) or self.holds(Filter(name, (span,)))

    def _rounded(self, name: str, span: Range) -> Range:
        """The same records, between numbers that are no other record's."""
        if (name, span) in self._named:
            return span
        count = self._count(Filter(name, (span,)))
        for side in "min", "max":
            end = getattr(span, side)
            if isinstance(end, int | float) and not self._may_see(name, end):
                ends: list[dict[str, Any]] = [{side: each} for each in _roundings(end)]
                moved = (replace(span, **each) for each in ends)
                span = next(each for each in moved if self._count(Filter(name, (each,))) == count)
        return span

    def _may_see(self, name: str, end: Value | None) -> bool:
        """Whether the end of a range or of an axis is open, round, or a value of their own."""
        is_round = isinstance(end, int | float) and _digits(end) <= _ROUND_DIGITS
        return end is None or is_round or self._has_value(name, end)

    def _has_value(self, name: str, value: Value) -> bool:
        column = self.columns[name]
        if (name, value) in self._named or column.turns:  # clusters are lettered alike everywhere
            return True
        if column.categories:
            return value in self._categories[name]
        return self.holds(Filter(name, values=(value,)))

    def _knows(self, value: object) -> bool:
        if isinstance(value, list | tuple):
            return all(map(self._knows, value))
        if isinstance(value, str):
            return value in ("", "low", "high") or value in self._labels or self.holds(Text(value))
        return value is None or isinstance(value, bool)

    def _count(self, clause: Clause) -> int:
        if clause not in self._counts:
            self._counts[clause] = self._engine.ask(Count(clause))
        return self._counts[clause]


def _digits(number: float) -> int:
    return len(Decimal(str(number)).normalize().as_tuple().digits)


def _roundings(number: float) -> Iterator[float]:
    """From the roundest to the number itself, and of its type."""
    for digits in range(1, _digits(number) + 1):
        for way in ROUND_HALF_UP, ROUND_FLOOR, ROUND_CEILING:
            yield type(number)(Context(digits, way).create_decimal(str(number)))


def _on_own_bounds(lasso: Lasso) -> Lasso | None:
    """The same shape on axes that end where it does, if its axes are told by their ends alone."""
    scales, positions = [], []
    for scale, along in zip(lasso.scales, np.transpose(lasso.points), strict=True):
        if scale.kind in ("rank", "category"):
            return None
        numbers = [scale.number(each) for each in along]
        scales.append(replace(scale, low=min(numbers), high=max(numbers)))
        positions.append(scales[-1].position(numbers))
    if not np.isfinite(positions).all():
        return None
    return Lasso(scales[0], scales[1], tuple((x, y) for x, y in np.transpose(positions).tolist()))

"""Warns where a computed ratio is averaged, which is seldom the ratio that is meant."""

import ast
from collections.abc import Iterator
from contextlib import suppress

from dashboard.engine.aggregate.measure_base import Measure
from dashboard.engine.aggregate.measures import Mean
from dashboard.engine.aggregate.trees import walk
from dashboard.engine.keyed import per_calls
from dashboard.layout.entry import Entry
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.sources.expressions import Expression
from dashboard.view.settings import Columns, settings_of, takes_measures
from dashboard.views.registry import VIEW_TYPES
from dashboard.wording.quantities import reader_of


def warn_of_averaged_ratios(layout: Entry, state: State, columns: Columns) -> None:
    ratios = dict(_ratios(layout["computed"], columns))

    def averaged(text: str) -> Iterator[str]:
        with suppress(UserError):
            yield from _means(reader_of(columns, state.measures).read(text))

    uses = [(layout["measures"][name], averaged(name)) for name in state.measures]
    for view, spec in state.views.items():
        kind, given = VIEW_TYPES[spec.type], state.settings(view)
        uses.append((layout["views"][view], iter(kind.averaged(given, state))))
        for key, setting in settings_of(kind).items():
            value = given.get(key) if takes_measures(setting) else None
            texts = value if isinstance(value, tuple) else [value] * bool(value)
            own = (str(each) for each in texts if each not in state.measures)
            uses += [(layout["views"][view][key], averaged(each)) for each in own]
    for entry, names in uses if ratios else ():
        for name in ratios.keys() & names:
            entry.warn(
                f'"{name}" is a ratio, and its mean counts small records as much as large ones. '
                f"For the ratio of a group, use the measure {ratios[name]}."
            )


def _ratios(section: Entry, columns: Columns) -> Iterator[tuple[str, str]]:
    """Each computed column that divides by something that varies, and the measure to use."""
    for name, entry in section.fields().items():
        with suppress(UserError):
            expression = Expression(entry.text())
            if per_calls(expression):  # a ratio to a group's total is no ratio of two sums
                continue
            for node in ast.walk(expression.tree):
                if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div)):
                    continue
                if name in columns and any(isinstance(n, ast.Name) for n in ast.walk(node.right)):
                    above, below = map(expression.spelling, (node.left, node.right))
                    yield name, f"sum({above}) / sum({below})"
                    break


def _means(measure: Measure) -> Iterator[str]:
    return (each.of for each in walk(measure) if type(each) is Mean and isinstance(each.of, str))

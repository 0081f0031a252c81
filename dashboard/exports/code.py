"""Some records as a SQL condition or a pandas expression."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from dashboard.chart.context import Context
from dashboard.engine.questions.keys import repeated_key
from dashboard.engine.questions.records import Cells, Place
from dashboard.engine.vector import values_of
from dashboard.model.clauses import And, Clause, Filter, Not, Or
from dashboard.model.column import Column
from dashboard.model.dimension import Value
from dashboard.model.errors import UserError, did_you_mean

Language = Literal["sql", "pandas"]
Which = Literal["active", "selected"]

MOST_LISTED = 10_000
_MOST_TRIED = 5  # columns, as keys


class _Spelling(ABC):
    """Every part is true or false, and never unknown, so that it can be negated."""

    both: str
    either: str
    negation: str
    truths: tuple[str, str]

    @abstractmethod
    def cells(self, column: Column) -> str: ...

    @abstractmethod
    def literal(self, column: Column, value: Value) -> str: ...

    @abstractmethod
    def missing(self, column: Column, is_missing: bool) -> str: ...

    @abstractmethod
    def among(self, column: Column, values: Sequence[Value]) -> str: ...

    def of(self, clause: Clause, viewer: Context) -> str:
        match clause:
            case And(parts) | Or(parts):
                return self._joined(
                    [self.of(each, viewer) for each in parts], isinstance(clause, And)
                )
            case Not(part):
                return f"{self.negation}({self.of(part, viewer)})"
        assert isinstance(clause, Filter)
        return self._filter(clause, viewer.columns[clause.dimension])

    def _filter(self, clause: Filter, column: Column) -> str:
        tests = [self.among(column, clause.values)] if clause.values else []
        for span in clause.ranges:
            ends = (">=", span.min), ("<" if span.excludes_max else "<=", span.max)
            bounds = [
                f"{self.cells(column)} {sign} {self.literal(column, end)}"
                for sign, end in ends
                if end is not None
            ]
            tests.append(self._joined(bounds, True))
        test = self._joined(tests, False)
        if not (column.missing or clause.missing):
            return test
        return self._joined([self.missing(column, clause.missing), test], not clause.missing)

    def _joined(self, parts: list[str], needs_all: bool) -> str:
        parts = [each for each in parts if each != self.truths[needs_all]]
        if len(parts) < 2:
            return parts[0] if parts else self.truths[needs_all]
        return (self.both if needs_all else self.either).join(f"({each})" for each in parts)


class _Sql(_Spelling):
    both, either, negation, truths = " AND ", " OR ", "NOT ", ("1 = 0", "1 = 1")

    def cells(self, column: Column) -> str:
        return '"{}"'.format(column.name.replace('"', '""'))

    def literal(self, column: Column, value: Value) -> str:
        if isinstance(value, bool) and not column.words:
            return str(value).upper()
        if isinstance(value, float) and math.isinf(value):
            return "9e999" if value > 0 else "-9e999"
        plain = _plain(column, value)
        return "'{}'".format(plain.replace("'", "''")) if isinstance(plain, str) else repr(plain)

    def missing(self, column: Column, is_missing: bool) -> str:
        return f"{self.cells(column)} IS {'NULL' if is_missing else 'NOT NULL'}"

    def among(self, column: Column, values: Sequence[Value]) -> str:
        return f"{self.cells(column)} IN ({', '.join(self.literal(column, v) for v in values)})"


class _Pandas(_Spelling):
    both, either, negation = " & ", " | ", "~"
    truths = "df.index.isin([])", "~df.index.isin([])"

    def cells(self, column: Column) -> str:
        is_clock = column.type == "datetime" and not column.zone
        return f"df[{column.name!r}]" + ".astype('datetime64[us]')" * is_clock

    def literal(self, column: Column, value: Value) -> str:
        is_endless = isinstance(value, float) and math.isinf(value)
        return f"float('{value}')" if is_endless else repr(_plain(column, value))

    def missing(self, column: Column, is_missing: bool) -> str:
        return f"df[{column.name!r}].{'isna' if is_missing else 'notna'}()"

    def among(self, column: Column, values: Sequence[Value]) -> str:
        written = [self.literal(column, each) for each in values]
        if column.type == "datetime":
            return self._joined([f"{self.cells(column)} == {each}" for each in written], False)
        written += [repr(each) for each in values if isinstance(each, bool) and column.words]
        return f"{self.cells(column)}.isin([{', '.join(written)}])"


_SPELLINGS: dict[str, _Spelling] = {"sql": _Sql(), "pandas": _Pandas()}


def code_of(viewer: Context, language: str, which: str, key: str | None) -> str:
    """What is no condition on the source's own columns becomes a list of its records' keys."""
    for word, choices in ((language, _SPELLINGS), (which, ("active", "selected"))):
        if word not in choices:
            raise UserError(f'"{word}" is not a choice. {did_you_mean(word, choices)}')
    clause = viewer.state.active if which == "active" else viewer.state.selected
    if all(_is_plain(each, viewer) for each in clause.walk()):
        return _SPELLINGS[language].of(clause, viewer)
    why = "These records were picked by a shape, a search, a click, a trade-off or a derived column"
    if (count := viewer.count(clause)) > MOST_LISTED:
        raise UserError(f"{why}, and {count:,} are too many to list. Export them instead.")
    if key := key or (_unique_column(viewer) if language == "sql" else None):
        values = values_of(viewer.engine.ask(Cells(clause, (key,)))[key])
        return _SPELLINGS[language].of(Filter(key, values=tuple(values)), viewer)
    if language == "sql":
        raise UserError(
            f"{why}, so SQL needs their keys, and no column was found to tell all records apart. "
            "Name one in data.key, or export the records instead."
        )
    return (
        f"df.reset_index(drop=True).index.isin({viewer.engine.ask(Place(clause, ())).ids.tolist()})"
    )


def _unique_column(viewer: Context) -> str | None:
    """One of whole numbers or text, for a dashboard that names no key."""
    engine = viewer.base

    def may_be(column: Column) -> bool:
        if column.type == "integer":
            return (column.high or 0) - (column.low or 0) + 1 >= engine.size
        return column.type == "text" or len(column.categories) == engine.size

    whole = [name for name, each in engine.columns.items() if not each.missing and may_be(each)]
    tried = [name for name in whole if _is_plain(Filter(name), viewer)][:_MOST_TRIED]
    return next((name for name in tried if repeated_key(engine, name) is None), None)


def _is_plain(clause: Clause, viewer: Context) -> bool:
    if not isinstance(clause, Filter):
        return isinstance(clause, And | Or | Not)
    column, own = viewer.columns[clause.dimension], viewer.base.columns.get(clause.dimension)
    return own is not None and own.type == column.type and column.format != "time"


def _plain(column: Column, value: Value) -> object:
    if isinstance(value, datetime):
        written = value.isoformat(sep=" ")
        return written.removesuffix(" 00:00:00") if column.dates_only else written
    return column.words[value] if isinstance(value, bool) and column.words else value

"""Works out an expression for every record, a batch of rows at a time."""

import ast
from collections.abc import Callable, Collection, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import pairwise
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from dashboard.model.calendar import Calendar
from dashboard.model.column import Column, find_name
from dashboard.model.days import bare_date
from dashboard.model.errors import UserError, did_you_mean
from dashboard.sources.expressions.functions import FUNCTIONS
from dashboard.sources.expressions.kinds import (
    MOST_BATCH_BYTES,
    BatchTooLargeError,
    alike,
    is_whole,
    kind_of,
    limit_batch,
    require,
    widened,
    without,
)
from dashboard.sources.expressions.operators import calculate, compare
from dashboard.sources.expressions.syntax import Expression
from dashboard.sources.values.booleans import in_words

Words = Mapping[str, tuple[str, str]]
Values = Callable[[ast.expr], pa.Array]

_BATCH_ROWS = 1 << 16
_USUAL_CALENDAR = Calendar()
_OVERFLOW = "a value is too large to hold exactly. For a real number, write number(x)."


def evaluate(
    expression: Expression,
    table: pa.Table,
    words: Words | None = None,
    node: ast.expr | None = None,
    places: Container[str] = (),
    calendar: Calendar = _USUAL_CALENDAR,
) -> pa.ChunkedArray:
    """No value depends on another record, and the type depends on no value.

    So the parts of a table give the same results as the whole. `words` are as in `Table`.
    Given a `node`, only that is worked out. Nodes at `places` are read from columns of that name.
    """
    return pa.chunked_array(batches(expression, table, words, node, places, calendar))


def batches(
    expression: Expression,
    table: pa.Table,
    words: Words | None = None,
    node: ast.expr | None = None,
    places: Container[str] = (),
    calendar: Calendar = _USUAL_CALENDAR,
) -> Iterator[pa.Array]:
    """The pieces of `evaluate`, one at least. The larger their values, the fewer their rows."""
    start, length = 0, _BATCH_ROWS
    while True:
        rows, made = table.slice(start, length), _Made()
        batch = _Batch(expression, rows, words or {}, places, calendar, made)
        try:
            values = batch.values(node or expression.tree)
        except BatchTooLargeError:
            length = max(1, rows.num_rows // 4)
            continue
        yield values
        if (start := start + length) >= table.num_rows:
            return
        if made.nbytes < MOST_BATCH_BYTES // 4:
            length = min(2 * length, _BATCH_ROWS)


def takes_calendar(expression: Expression) -> bool:
    """Whether it calls a function that depends on when weeks and years start."""
    called = (each.func for each in ast.walk(expression.tree) if isinstance(each, ast.Call))
    found = (FUNCTIONS.get(expression.name(each)) for each in called if isinstance(each, ast.Name))
    return any(each and each.takes_calendar for each in found)


def words_in(
    expression: Expression, names: Collection[str], words: Words, node: ast.expr | None = None
) -> tuple[str, str] | None:
    """The file's words for false and true, if this is a column that has them, or its `text`."""
    match node := node or expression.tree:
        case ast.Call(ast.Name("text"), [inner]):
            return words_in(expression, names, words, inner)
        case ast.Name() if words and not expression.is_constant(node):
            return words.get(find_name(names, expression.name(node)))
    return None


@dataclass
class _Made:
    """The size of all the values that a batch has made so far."""

    nbytes: int = 0


@dataclass(frozen=True)
class _Batch:
    """Within a branch of an `if`, the records that do not take it are `skipped`.

    They read as missing there, so they cannot overflow.
    """

    expression: Expression
    rows: pa.Table
    words: Words
    places: Container[str]
    calendar: Calendar
    made: _Made
    skipped: pa.Array | None = None

    def values(self, node: ast.expr) -> pa.Array:
        with self.expression.at(node):
            try:
                return self._counted(widened(self._values(node)))
            except (pa.ArrowInvalid, OverflowError):
                raise UserError(_OVERFLOW) from None
            except UnicodeEncodeError:
                raise UserError("this escape is no character. Type the character.") from None

    def _counted(self, values: pa.Array) -> pa.Array:
        self.made.nbytes += values.nbytes
        limit_batch(self.made.nbytes, self.rows.num_rows)
        return values

    def _values(self, node: ast.expr) -> pa.Array:
        if self.expression.is_constant(node):
            return self._repeated(pa.scalar(self.expression.constant(node)))
        match node:
            case _ if (place := self.expression.place(node)) in self.places:
                return self._column(place)
            case ast.Name():
                return self._column(self.expression.name(node))
            case ast.UnaryOp(ast.Not(), operand):
                return pc.invert(self._condition(operand))
            case ast.UnaryOp(sign, operand):
                factor = self._repeated(pa.scalar(-1 if isinstance(sign, ast.USub) else 1))
                return calculate(ast.Mult(), self.values(operand), factor)
            case ast.BinOp():
                return self._arithmetic(node)
            case ast.BoolOp(operator, operands):
                join = pc.and_kleene if isinstance(operator, ast.And) else pc.or_kleene
                return reduce(join, map(self._condition, operands))
            case ast.Compare(first, operators, others):
                pairs = zip(operators, pairwise([first, *others]), strict=True)
                values = cache(self.values)  # an operand in the middle serves twice
                truths = (self._compared(values, op, *pair) for op, pair in pairs)
                return reduce(pc.and_kleene, truths)
            case ast.IfExp(test, body, otherwise):
                holds = self._condition(test)
                branches = self._branch(body, holds), self._branch(otherwise, pc.invert(holds))
                return pc.if_else(holds, *alike(branches))
            case ast.Call(ast.Name() as name, arguments):
                return self._called(self.expression.name(name), arguments)
            case ast.Call():
                raise UserError("only a function can be called. To multiply, write *.")
        raise UserError("a list can only follow `in`. Write a decimal mark as a point.")

    def _repeated(self, value: pa.Scalar) -> pa.Array:
        rows = self.rows.num_rows
        limit_batch(pa.repeat(value, 1).nbytes * rows, rows)
        return self._taken(pa.repeat(value, rows))

    def _taken(self, values: pa.Array) -> pa.Array:
        return values if self.skipped is None else without(values, self.skipped)

    def _column(self, name: str) -> pa.Array:
        cells = self.rows[find_name(self.rows.column_names, name)]
        if pa.types.is_dictionary(cells.type):  # each row gets its own copy of its label
            labels = [pc.binary_length(each.dictionary).take(each.indices) for each in cells.chunks]
            limit_batch(sum(pc.sum(each).as_py() or 0 for each in labels), len(cells))
        cells = cells.cast(pa.large_string()) if kind_of(cells) == "text" else cells
        return self._taken(cells.combine_chunks())

    def _of_kind(self, node: ast.expr, kind: str) -> pa.Array:
        with self.expression.at(node):
            values = self.values(node)
            if kind in ("text", "spelled"):
                values = in_words(values, self._words_of(node))
            return values if kind in ("any", "spelled") else require(values, kind)

    def _words_of(self, node: ast.expr) -> tuple[str, str] | None:
        return words_in(self.expression, self.rows.column_names, self.words, node)

    def _condition(self, node: ast.expr) -> pa.Array:
        return self._of_kind(node, "condition").cast(pa.bool_())

    def _branch(self, node: ast.expr, taken: pa.Array) -> pa.Array:
        return replace(self, skipped=pc.invert(self._taken(taken))).values(node)

    def _arithmetic(self, node: ast.BinOp) -> pa.Array:
        left, right = self.values(node.left), self.values(node.right)
        # Any other exponent might be negative for some record, which makes a fraction.
        written_out = isinstance(node.right, ast.Constant) and is_whole(right)
        if isinstance(node.op, ast.Pow) and written_out and is_whole(left):
            return pc.power_checked(*alike([left, right]))
        return calculate(node.op, left, right)

    def _compared(
        self, values: Values, operator: ast.cmpop, left: ast.expr, right: ast.expr
    ) -> pa.Array:
        if not isinstance(operator, ast.In | ast.NotIn):
            return compare(operator, *self._pair(values, left, right))
        if not isinstance(right, ast.List | ast.Tuple) or not right.elts:
            raise UserError('`in` needs a list, as in ["a", "b"]. For text, use contains(x, "a").')
        pairs = (self._pair(values, left, each) for each in right.elts)
        found = reduce(pc.or_kleene, (compare(ast.Eq(), *pair) for pair in pairs))
        return found if isinstance(operator, ast.In) else pc.invert(found)

    def _pair(self, values: Values, left: ast.expr, right: ast.expr) -> tuple[pa.Array, pa.Array]:
        """Text that is written out beside a time is a time, and beside a yes or no is one too."""
        if not self.expression.is_constant(right):
            if self.expression.is_constant(left):
                return self._pair(values, right, left)[::-1]
            return values(left), values(right)
        own, words, value = values(left), self._words_of(left), self.expression.constant(right)
        with self.expression.at(right):
            if value is None:
                raise UserError("nothing compares with a missing value. Write is_missing(x).")
            if isinstance(value, str) and kind_of(own) == "time":
                own = FUNCTIONS["date"].apply(own) if bare_date(value) else own
                return own, self._repeated(_moment(value, getattr(own.type, "tz", None)))
            if isinstance(value, str) and ((is_flag := kind_of(own) == "condition") or words):
                name = self.expression.spelling(left)
                truths = Column(name, "boolean" if is_flag else "category", words=words)
                return own, self._repeated(pa.scalar(truths.parse(value)))
        return own, values(right)

    def _called(self, name: str, nodes: Sequence[ast.expr]) -> pa.Array:
        if name == "per":
            raise UserError("per is for a computed column. Define one, and total that.")
        if name not in FUNCTIONS:
            raise UserError(f'no function "{name}". {did_you_mean(name, FUNCTIONS)}')
        function = FUNCTIONS[name]
        usage = f"Write it as {name}({function.usage})."
        extra = len(nodes) - len(function.takes)
        if extra < -function.optional or (extra > 0 and not function.repeats):
            raise UserError(f"too {'many' if extra > 0 else 'few'} arguments. {usage}")
        arguments: list[Any] = []
        for node, wanted in zip(nodes, function.takes + function.takes[-1:] * extra, strict=False):
            if isinstance(wanted, str):
                arguments.append(self._of_kind(node, wanted))
            elif self.expression.is_constant(node) and (
                type(value := self.expression.constant(node)) is wanted
            ):
                arguments.append(value)
            else:
                noun = "a whole number" if wanted is int else "text in quotes"
                raise UserError(f"{self.expression.spelling(node)} must be {noun}. {usage}")
        untyped = [kind_of(each) == "null" for each in arguments if isinstance(each, pa.Array)]
        if name != "is_missing" and (all(untyped) if name == "coalesce" else any(untyped)):
            return pa.nulls(self.rows.num_rows)
        if function.takes_calendar:
            return function.apply(self.calendar, *arguments)
        return function.apply(*arguments)


def _moment(text: str, zone: str | None) -> pa.Scalar:
    stamp = pa.timestamp("us", zone)
    clock = Column("", "datetime", zone=pa.scalar(0, stamp).as_py().tzinfo)
    try:
        return pa.scalar(clock.parse(text), stamp)
    except UserError:
        raise UserError('this is no time. Write one as "2024-03-31 14:30".') from None

"""Records and totals as pandas frames."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.engine.aggregate.groupings import Every
from dashboard.engine.aggregate.periods import PERIODS
from dashboard.engine.aggregate.question import (
    MOST_GROUPS,
    Aggregate,
    GroupCount,
    Totals,
    count_of_groups,
)
from dashboard.engine.aggregate.stage import Summary
from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Cells
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.column import ORDERED, Column
from dashboard.model.errors import UserError
from dashboard.view.context import Context
from dashboard.wording.quantities import Quantity

MOST_RECORDS = 2_000_000


def check_few(count: int) -> None:
    if count > MOST_RECORDS:
        raise UserError(
            f"This takes single records, at most {MOST_RECORDS:,}, and {count:,} are active. "
            "Filter them, or use a view of groups."
        )


def has_few_groups(engine: Engine, by: Sequence[Any]) -> bool:
    """Whether all records can be drawn, and not only those that a filter leaves."""
    return count_of_groups(engine, tuple(by)) <= MOST_GROUPS


def check_groups(
    engine: Engine,
    by: Sequence[Any],
    advice: str,
    most: int = MOST_GROUPS,
    among: Clause = EVERYTHING,
) -> None:
    """Of the records `among` some. The whole table's groups are quicker to count, so come first."""
    if count_of_groups(engine, (*by,)) > most and engine.ask(GroupCount((*by,), among)) > most:
        raise UserError(f"This makes over {most:,} groups. {advice}")


def records_frame(
    engine: Engine, among: Clause, names: Sequence[str] | None = None
) -> pd.DataFrame:
    cells = engine.ask(Cells(among, tuple(names) if names else None))
    frame = cells.to_pandas(ignore_metadata=True)
    # Plain pandas integers have no missing value, and floats would blur large ids.
    for name in cells.column_names:
        if cells[name].null_count and engine.columns[name].type == "integer":
            frame[name] = cells[name].to_pandas(types_mapper=pd.ArrowDtype)
    return frame


def totals_frame(
    columns: Sequence[Column], totals: Totals | Summary, quantities: Sequence[Quantity]
) -> pd.DataFrame:
    """A row for each group that is present, in the order of the axes. The index is the group."""
    filled = np.flatnonzero(totals.present) if columns else np.zeros(1, np.int64)
    keys = [each.take(filled) for each in totals.keys]
    ranks = [axis_ranks(column, own) for column, own in zip(columns, keys, strict=True)]
    order = np.lexsort(ranks[::-1]) if ranks else filled
    data = {each.name: _series(own.take(order)) for each, own in zip(columns, keys, strict=True)}
    groups = filled[order]
    return pd.DataFrame(data | measure_columns(totals, quantities, groups), groups, copy=False)


def measure_columns(
    totals: Totals | Summary, quantities: Sequence[Quantity], groups: Any
) -> dict[str, Any]:
    """Of some groups, each in its own type."""
    return {each.name: typed(each, totals.exact(each.name)[groups]) for each in quantities}


def grouped_frame(
    viewer: Context, by: Sequence[str], quantities: Sequence[Quantity]
) -> pd.DataFrame:
    """Of the active records."""
    totals = viewer.totals(viewer.state.active, by, quantities)
    return totals_frame([viewer.columns[n] for n in by], totals, quantities).reset_index(drop=True)


def axis_ranks(column: Column, keys: pa.Array) -> np.typing.NDArray[np.float64]:
    """Numbers that sort keys as an axis would, with the missing one last."""
    if column.categories and not pa.types.is_integer(keys.type):
        places = {value: place for place, value in enumerate(column.categories)}
        ranks = [places.get(each, len(places) + (each is None)) for each in keys.to_pylist()]
        return np.array(ranks, np.float64)
    return pc.rank(keys, tiebreaker="dense").to_numpy().astype(np.float64)


def _series(keys: pa.Array) -> Any:
    if pa.types.is_timestamp(keys.type) and keys.type.tz:  # `to_pandas` makes three series of it
        return keys.type.to_pandas_dtype().__from_arrow__(keys)
    is_gapped = keys.null_count and pa.types.is_integer(keys.type)
    series = keys.to_pandas(types_mapper=pd.ArrowDtype if is_gapped else None, date_as_object=False)
    return series.array


def typed(quantity: Quantity, exact: np.typing.NDArray[Any]) -> Any:
    """Values of a quantity as a column of a frame."""
    column, numbers = quantity.column, exact.astype(np.float64)
    if column.type == "integer" and exact.dtype == object:
        return _integers([quantity.value(each) for each in exact])
    if column.type == "datetime":
        times = pd.to_datetime(np.round(numbers * 1000), unit="us", utc=True)
        return times.tz_convert(column.zone).array
    is_whole = column.type == "integer" and (abs(numbers) < 2**63).all()
    return numbers.astype(np.int64) if is_whole else numbers


def _integers(values: list[int | None]) -> Any:
    """In the plainest type that holds them all."""
    if not all(-(2**63) <= (each or 0) < 2**63 for each in values):
        return np.array(values, object)
    return pd.array(values, pd.ArrowDtype(pa.int64())) if None in values else np.array(values)


def may_have_gaps(question: Aggregate, columns: Mapping[str, Column]) -> bool:
    """Whether its groups lie along a time or a number, and not in bins."""
    return any(columns[e.dimension].type in ORDERED for e in question.by[:1] if not e.is_numbered)


def before_gaps(starts: np.typing.NDArray[Any], period: str) -> np.typing.NDArray[np.intp]:
    """The places of the periods that the next does not follow. They start at these milliseconds."""
    return np.flatnonzero(np.abs(np.diff(starts)) / 1000 > 1.5 * PERIODS[period])


def with_gaps(
    table: pd.DataFrame, question: Aggregate, columns: Mapping[str, Column]
) -> pd.DataFrame:
    """For drawing along periods or steps: one row with no values stands for each empty stretch.

    Where groups are split further, each part gets a row for every period.
    """
    if not may_have_gaps(question, columns):
        return table.reset_index(drop=True)
    first, *others = (each.dimension for each in question.by)
    grouping, column = question.by[0], columns[first]
    keys = table[first].array
    if (is_missing := keys.isna()).any():
        table, keys = table[~is_missing], keys[~is_missing]
    table, starts = table.reset_index(drop=True), keys.unique()
    if not isinstance(grouping, Every) or len(starts) < 2:
        return table
    if isinstance(step := grouping.step, str):
        before = before_gaps(np.asarray(starts, "datetime64[ms]").view(np.int64), step)
        gaps = [grouping.span(column, starts[at]).max for at in before]
    else:
        apart: Any = np.diff(np.asarray(starts))
        before = np.flatnonzero(abs(apart) > 1.5 * step)
        gaps = [starts[at] + step for at in before]
    if not (gaps or others):
        return table
    own, parts = pd.factorize(keys)[0], np.zeros(len(table), np.int64)
    for name in others:
        codes, values = pd.factorize(table[name].array, use_na_sentinel=False)
        parts = pd.factorize(parts * len(values) + codes)[0]
    times = pd.concat([pd.Series(starts), pd.Series(gaps, dtype=starts.dtype)]) if gaps else starts
    times, firsts = pd.array(times, starts.dtype), np.unique(parts, return_index=True)[1]
    rows, order = np.full((len(times), len(firsts)), -1), times.argsort()
    rows[own, parts] = np.arange(len(table))
    if np.array_equal(rows := rows[order].ravel(), np.arange(len(table))):
        return table
    filled = {name: table[name].array.take(rows, allow_fill=True) for name in table}
    filled[first] = times.take(order.repeat(len(firsts)))
    filled |= {name: table[name].array.take(np.tile(firsts, len(times))) for name in others}
    return pd.DataFrame(filled)

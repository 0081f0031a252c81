"""Tables that are already in memory: pandas, Polars, Dask, Arrow, or a mapping of columns."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from dashboard.model.errors import UserError
from dashboard.sources.arrow import table_from_arrow
from dashboard.sources.cells import array_of, kinds_of
from dashboard.sources.originals.framed import original_of_frame
from dashboard.sources.originals.original import Level
from dashboard.sources.remarks import Remarks, listed
from dashboard.sources.storage import REFUSALS, spelled
from dashboard.sources.table import Table

Array: TypeAlias = pa.Array | pa.ChunkedArray


def table_from_frame(frame: Any) -> Table:
    """A lazy frame is computed, and a series is a table of one column."""
    remarks, called = Remarks(), type(frame).__name__
    if _is_of(frame, "polars", "LazyFrame"):
        frame = frame.collect()
    elif _is_of(frame, "dask.dataframe", "DataFrame", "Series"):
        frame = frame.compute()
    if _is_of(frame, "pandas", "Series") or _is_of(frame, "polars", "Series"):
        frame = frame.to_frame()
    if _is_of(frame, "polars", "DataFrame"):
        frame = frame.to_dict()
    try:
        if hasattr(frame, "iloc"):
            columns = [(_heading(name), values) for name, values in frame.items()]
            levels = dict(_index_columns(frame.index, dict(columns), remarks))
            columns = [*levels.values(), *columns]
            arrow = _arrow_of(columns, remarks)
        elif isinstance(frame, Mapping):
            arrow = _arrow_of(frame.items(), remarks)
        else:
            arrow = pa.table(frame)
    except REFUSALS as error:
        raise UserError(
            f"this {called} cannot be read as a table: {error}. "
            "Give a pandas, Polars or Arrow table."
        ) from error
    table = table_from_arrow(arrow, remarks)
    if not hasattr(frame, "iloc"):
        return table
    labels, series = [*levels, *frame.columns], [values for _, values in columns]
    return replace(table, provenance=original_of_frame(labels, series, arrow.schema, table.arrow))


def _is_of(value: object, library: str, *classes: str) -> bool:
    """Imports nothing: a library that is not loaded has made no value."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, c) for c in classes))


def _arrow_of(columns: Iterable[tuple[Any, Any]], remarks: Remarks) -> pa.Table:
    names, arrays = [], []
    for name, values in columns:
        said = Remarks()
        try:
            arrays.append(_from_any(values, said))
        except REFUSALS as error:
            kind = getattr(values, "dtype", type(values).__name__)
            raise UserError(
                f'column "{name}" of type {kind} cannot be read: {error}. '
                "Convert it to numbers, dates or text, or leave it out."
            ) from error
        names.append(_heading(name))
        remarks.extend(said, about=names[-1])
    return pa.table(arrays, names=names)


def _heading(name: object) -> str:
    """As pandas writes it to Parquet."""
    return str(tuple(map(str, name)) if isinstance(name, tuple) else name)


def _index_columns(
    index: Any, columns: Mapping[str, Any], remarks: Remarks
) -> Iterator[tuple[Level, tuple[str, Any]]]:
    """Each level, unless it only numbers the rows or repeats a column."""
    if index.nlevels == 1 and index.name is None and index.dtype.kind in "iu":
        if not np.array_equal(index.dropna(), np.arange(len(index))):
            remarks.notes.append(
                "The index has no name, so it is taken for row numbers and left out. "
                "Name it with rename_axis to keep it."
            )
        return
    for level, given in enumerate(index.names):
        values = index.get_level_values(level)
        unnamed = "index" if index.nlevels == 1 and "index" not in columns else f"level_{level}"
        name = unnamed if given is None else _heading(given)
        is_named = isinstance(given, str) and index.names.count(given) == 1
        label = Level(given if is_named else level)
        if name not in columns:
            yield label, (name, values)
        elif not values.array.equals(columns[name].array):
            yield label, (f"{name} (index)", values)


def _from_any(values: Any, remarks: Remarks) -> Array:
    if _is_of(values, "polars", "Series"):
        return _from_polars(values, remarks)
    if _is_of(values, "pandas", "Series", "Index", "Categorical"):
        return _from_pandas(values, remarks)
    if isinstance(values, list | tuple) or getattr(values, "dtype", None) == np.dtype(object):
        return _from_objects(values, remarks)
    return pa.table({"": values}).column(0)


def _from_pandas(values: Any, remarks: Remarks) -> Array:
    import pandas as pd  # Slow to import, and only a caller who has done so comes here.

    values = pd.Series(values.to_flat_index() if isinstance(values, pd.MultiIndex) else values)
    if isinstance(values.dtype, pd.SparseDtype):
        values = values.sparse.to_dense()
    if isinstance(values.dtype, pd.CategoricalDtype):
        labels, codes = _from_pandas(values.cat.categories, remarks), values.cat.codes.to_numpy()
        if isinstance(labels, pa.ChunkedArray):
            labels = labels.combine_chunks()
        return pa.DictionaryArray.from_arrays(codes, labels, codes < 0, values.cat.ordered)
    if values.dtype == object:
        return _from_objects(values.to_numpy(), remarks)
    if values.dtype.kind == "c":
        numbers = values.to_numpy()
        parts = [pa.array(numbers.real), pa.array(numbers.imag)]
        return pa.StructArray.from_arrays(parts, ["real", "imag"], mask=pa.array(np.isnan(numbers)))
    if isinstance(values.dtype, np.dtype) and not values.dtype.isnative:  # as from FITS files
        values = values.astype(values.dtype.newbyteorder("="))
    return pa.array(values, from_pandas=True)


def _from_polars(values: Any, remarks: Remarks) -> Array:
    polars = sys.modules["polars"]
    if values.dtype == polars.Object or str(values.dtype) in ("Int128", "UInt128"):
        if values.dtype.is_integer():
            with suppress(polars.exceptions.InvalidOperationError):
                return values.cast(polars.Int64).to_arrow()
        return _from_objects(values.to_list(), remarks)
    array = values.to_arrow()
    if values.dtype == polars.Enum:  # Early versions of Polars do not mark it as ordered.
        return pa.DictionaryArray.from_arrays(array.indices, array.dictionary, ordered=True)
    return array


def _from_objects(objects: Sequence[Any], remarks: Remarks) -> Array:
    """Values of one family keep their type. Mixtures, and types that Arrow lacks, become text."""
    import pandas as pd

    cells = np.fromiter(objects, object, len(objects))
    cells[pd.isna(cells)] = None
    kinds = kinds_of(values := cells.tolist())
    of_pandas = pd.Period, pd.Interval, pd.Timestamp, pd.Timedelta, np.datetime64, np.timedelta64
    if kinds.issubset(of_pandas) and len(kinds) <= 1:
        with suppress(*REFUSALS):
            return pa.array(pd.array(values))
    if (array := array_of(values)) is not None:
        return array
    for kind in kinds:
        if all(getattr(kind, name) is getattr(object, name) for name in ("__str__", "__repr__")):
            raise TypeError(f"its {kind.__name__} objects have no text")
    names = listed(sorted(kind.__name__ for kind in kinds))
    remarks.notes.append(f"values of type {names}, kept as text.")
    return pa.array([None if each is None else spelled(each) for each in values], pa.large_string())

"""Cuts a table to some of its rows and columns. Nothing in the cut leads back to the rest."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dashboard.catalog.tables import Data, data_of
from dashboard.engine.computing import with_column
from dashboard.engine.conversion import converted
from dashboard.engine.engine import Engine
from dashboard.engine.questions.records import Cells, Place
from dashboard.layout.entry import Entry, Report
from dashboard.layout.sections.computed import with_computed
from dashboard.model.clauses import Clause
from dashboard.model.column import ORDERED, find_name
from dashboard.model.errors import UserError
from dashboard.sources import Table
from dashboard.sources.expressions import Expression
from dashboard.sources.originals.original import Language, Original


class _Untraced:
    """How a source spells its values, and where its records lie, follows from all its rows."""

    def original(self, arrow: pa.Table, language: Language) -> Original:
        raise UserError(
            "You see a part of this table, which no code finds in its source. "
            "Export the records instead."
        )


def shown_columns(data: Data, hidden: Collection[str]) -> list[str]:
    """Without the `hidden` ones, and any that is looked up by one or computed from one."""
    names, formulas = list(data.table.types), data.engine.formulas
    unseen = {find_name(names, each) for each in hidden}
    for at, name in enumerate(names):
        read = Expression(formulas[name]).names_among(names[:at]) if name in formulas else ()
        if unseen.intersection((*read, *data.looked_up_by.get(name, ()))):
            unseen.add(name)
    return [name for name in names if name not in unseen]


def cut(data: Data, typed: Engine, rows: Clause | None, names: list[str]) -> Data:
    """With all rows if `rows` is None. `typed` has the layout's types, for which `rows` is meant.

    Columns keep their types, units and labels.
    The reader's notes and warnings are left behind, as they quote and count cells of any row.
    """
    whole = data.table
    formulas = {name: text for name, text in data.engine.formulas.items() if name in names}

    def own(about: Mapping[str, Any]) -> dict[str, Any]:
        return {name: about[name] for name in names if name in about}

    table = Table(
        pa.table({name: whole.arrow[name] for name in names}),
        own(whole.types),
        units=own(whole.units),
        words=own(whole.words),
        labels=own(whole.labels),
        formats=own(whole.formats),
        provenance=_Untraced(),
        once_per=own(whole.once_per),
    )
    if rows is not None:
        table = _with_rows(table, typed.ask(Place(rows, ())).ids, formulas, own(data.looked_up_by))
        table = _read_alike(table, typed, rows)
    part = replace(data_of(table), source=data.source, currency=data.currency)
    part.engine.formulas = formulas
    return part


def _with_rows(
    table: Table,
    rows: NDArray[np.int64],
    formulas: Mapping[str, str],
    looked_up_by: Mapping[str, tuple[str, ...]],
) -> Table:
    """Computed columns are worked out anew, so that `per` totals these rows alone."""
    stored = {name: kind for name, kind in table.types.items() if name not in formulas}
    cells = pa.table({name: _taken(table.arrow[name], rows) for name in stored})
    shared = {keys for keys in {*looked_up_by.values()} if _has_repeats(cells, keys)}
    once_per = {n: table.once_per[n] for n, keys in looked_up_by.items() if keys in shared}
    section = Entry(formulas, Report())
    wider = with_computed(section, replace(table, arrow=cells, types=stored, once_per=once_per))
    section.report.raise_mistakes()
    # With few rows or none, a computed column could come out as another type.
    typed = {name: wider.arrow[name].cast(table.arrow[name].type) for name in formulas}
    columns = {name: typed[name] if name in typed else cells[name] for name in table.types}
    return replace(wider, arrow=pa.table(columns), types=table.types)


def _read_alike(table: Table, typed: Engine, rows: Clause) -> Table:
    """Only other rows may show what 03/04/2024 or 1,234 means. Such text is then held as read."""
    for name, old in table.types.items():
        if old in ("category", "text") and (new := typed.columns[name].type) in ORDERED:
            values = typed.ask(Cells(rows, (name,)))[name]
            with suppress(UserError):
                if converted(table.arrow[name], old, new).equals(values):
                    continue
            arrow = with_column(table.arrow, name, values)
            table = replace(table, arrow=arrow, types={**table.types, name: new})
    return table


def _has_repeats(cells: pa.Table, keys: tuple[str, ...]) -> bool:
    return len(cells.group_by(list(keys), use_threads=False).aggregate([])) < len(cells)


def _taken(cells: pa.ChunkedArray, rows: NDArray[np.int64]) -> pa.Array:
    """A dictionary keeps only these rows' labels. Its order and width tell of no others."""
    taken = cells.take(rows).combine_chunks()
    if not pa.types.is_dictionary(taken.type):
        return taken
    used = pc.unique(taken.indices).drop_null()
    used = used.sort() if taken.type.ordered else used
    codes = pc.index_in(taken.indices, used)
    labels = taken.dictionary.take(used)
    return pa.DictionaryArray.from_arrays(codes, labels, ordered=taken.type.ordered)

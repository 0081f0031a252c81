"""Reads a layout's `lookups`, and adds their columns to the table."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from dashboard.engine.aggregate.question import Aggregate, Totals
from dashboard.engine.dask import DaskEngine
from dashboard.engine.dask.recipes import LookUp
from dashboard.engine.engine import Engine
from dashboard.layout.entry import Entry
from dashboard.layout.schema.sections import LOOKUP_KEYS
from dashboard.layout.sections.data import read_source
from dashboard.model.column import find_name
from dashboard.model.errors import UserError
from dashboard.model.zones import in_zone
from dashboard.sources import Table
from dashboard.sources.expressions.syntax import quoted
from dashboard.sources.lookups import Join, key_text
from dashboard.sources.origins import Source
from dashboard.wording.formats import records

_LISTED = 3


@dataclass(frozen=True)
class Lookup:
    entry: Entry
    source: Source

    def added(self, table: Table, engine: Engine, other: Table) -> tuple[Table, Engine]:
        """The table and its engine with the columns of `other`. No record is added or lost."""
        keys = self.keys(table, other)
        zone = None if self.source.options.timezone else _zone_of(table, keys)
        join = Join(_in_zone(other.arrow, zone, keys.values()), keys)
        join.check_unique()
        names = [find_name(other.types, each.text()) for each in self.entry["columns"].items()]
        names = list(dict.fromkeys(names)) or [n for n in other.types if n not in join.on.values()]
        if taken := [name for name in names if name in table.types]:
            raise UserError(
                f'the table has a column "{taken[0]}" already. List the others under `columns`.'
            )
        arrow, places = table.arrow, join.places(table.arrow)
        for name in names:
            arrow = arrow.append_column(name, join.rows[name].take(places))

        matched = engine.ask(Aggregate(by=list(join.on)))
        # Where no two records share a key, the values are as good as their own, and cost less.
        once_per = tuple(map(quoted, join.on)) if matched.counts.max(initial=0) > 1 else None

        def own(about: Mapping[str, Any]) -> dict[str, Any]:
            return {name: about[name] for name in names if name in about}

        wider = replace(
            table,
            arrow=arrow,
            warnings=(*table.warnings, *other.warnings, *_unmatched(join, matched, names)),
            types={**table.types, **own(other.types)},
            units={**table.units, **own(other.units)},
            words={**table.words, **own(other.words)},
            once_per={**table.once_per, **dict.fromkeys(names, once_per)},
        )
        if not isinstance(engine, DaskEngine):
            return wider, Engine(wider)
        for name in names:
            engine = engine.with_step(name, LookUp(name, join), once_per)
        return wider, engine

    def keys(self, table: Table, other: Table) -> dict[str, str]:
        """The lookup's column for each of the table's that must agree with it."""
        on = self.entry["on"]
        if on.is_mapping:
            pairs = [(name, each.text()) for name, each in on.fields().items()]
        else:
            pairs = [(each.text(), each.text()) for each in on.items()]
        if not pairs:
            raise UserError(
                "name the columns that must agree, as in on: State or on: {State: name}"
            )
        return {find_name(table.types, own): find_name(other.types, its) for own, its in pairs}


def read_lookups(section: Entry, folder: Path) -> list[Lookup]:
    found = []
    for entry in section.items():
        entry.fields(LOOKUP_KEYS)
        if source := read_source(entry, folder, {}):
            found.append(Lookup(entry, source))
    return found


def _zone_of(table: Table, keys: Collection[str]) -> str | None:
    """That of a key, or else of the first column that has one, or the one that it was read in."""
    zones = (getattr(table.arrow[name].type, "tz", None) for name in (*keys, *table.types))
    return next((str(each) for each in (*zones, table.decided.get("timezone")) if each), None)


def _in_zone(rows: pa.Table, zone: str | None, keys: Collection[str]) -> pa.Table:
    """Keys stay as they are: where the clocks change, a zone would merge or miss some."""
    for at, (name, cells) in enumerate(zip(rows.column_names, rows.columns, strict=True)):
        if zone and name not in keys and pa.types.is_timestamp(cells.type):
            zoned = pa.timestamp(cells.type.unit, zone)
            moments = cells.cast(zoned) if cells.type.tz else in_zone(cells, zone)
            rows = rows.set_column(at, name, moments)
    return rows


def _unmatched(join: Join, totals: Totals, names: list[str]) -> list[str]:
    keys = pa.table(dict(zip(join.on, totals.keys, strict=True)))
    counts = totals.counts * join.places(keys).is_null().to_numpy(zero_copy_only=False)
    if not counts.any():
        return []
    worst = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    listed = ", ".join(f'"{key_text(keys, int(row))}"' for row in worst[:_LISTED])
    more = f" and {len(worst) - _LISTED:,} more keys" * (len(worst) > _LISTED)
    lacking = f"The lookup of {', '.join(names)} has no row for {records(int(counts.sum()))}"
    return [f"{lacking}: {listed}{more}. They stay, with those values missing."]

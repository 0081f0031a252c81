"""The tables behind dashboards: each source is read once, and shared by all that name it."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from threading import Lock, RLock
from weakref import WeakValueDictionary

from dashboard.engine.dask import DaskEngine, open_parquet
from dashboard.engine.engine import Engine
from dashboard.layout.entry import Entry
from dashboard.layout.sections.computed import computed_on, with_computed
from dashboard.layout.sections.lookups import Lookup
from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources import Table
from dashboard.sources.origins import DaskSource, FileSource, QuerySource, Source, Stamp
from dashboard.sources.table import UNCLEAR_DATE


@dataclass
class Currency:
    """When a table was last known to be its source's, which then had this `stamp`.

    `digest` is that of the bytes that it was read from, if they are one file's.
    """

    stamp: Stamp = field(default_factory=Stamp)
    at: datetime = field(default_factory=lambda: datetime.now(UTC))
    digest: bytes | None = None


@dataclass(frozen=True, eq=False)
class Data:
    """A table behind its engine. `base` is the same without computed columns or `lookups`.

    All that is made from one reading shares its `currency`. On a cluster, `table` has no rows.
    `looked_up_by` has the key columns of each column that a lookup added.
    """

    table: Table
    engine: Engine
    source: Source | None = None
    currency: Currency = field(default_factory=Currency)
    base: "Data | None" = None
    lookups: tuple["Data", ...] = ()
    looked_up_by: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def stamp(self) -> Stamp:
        return self.currency.stamp

    @property
    def read_at(self) -> datetime:
        return self.currency.at

    @property
    def as_of(self) -> datetime | None:
        """When its file was written, or its query was run. A frame from Python does not say."""
        return self.stamp.modified or (self.read_at if self.source else None)

    @cached_property
    def nbytes(self) -> int:
        return self.table.arrow.get_total_buffer_size()


class Tables:
    """For any thread. A source that once had records and has lost them gives a table of none."""

    def __init__(self) -> None:
        self.failed: set[Source] = set()  # at the last attempt
        self._lock = Lock()
        self._turns: WeakValueDictionary[Source, RLock] = WeakValueDictionary()
        self._open: WeakValueDictionary[object, Data] = WeakValueDictionary()
        self._headings: dict[object, Table] = {}  # by origin, the last table without its rows
        self._emptied: dict[object, Data] = {}

    def read(self, source: Source) -> Data:
        with self._lock:
            turn = self._turns.setdefault(source, RLock())
        with turn:
            stamp, data = source.stamp(), self._open.get(source)
            if data is None or data.stamp != stamp:
                try:
                    data = self._open[source] = self._renewed(source, stamp, data)
                except UserError:
                    self.failed.add(source)
                    raise
                self.failed.discard(source)
                if not data.engine.size:
                    self._emptied[origin(source)] = data
            return data

    def _renewed(self, source: Source, stamp: Stamp, old: Data | None) -> Data:
        """A file that was only touched, or written again the same, keeps its table."""
        digest = _digest_of(source)
        if old and digest and digest == old.currency.digest:
            old.currency.stamp, old.currency.at = stamp, datetime.now(UTC)
            return old
        data = self._read_anew(source)
        is_of_those_bytes = digest and source.stamp() == stamp
        currency = Currency(stamp, digest=digest if is_of_those_bytes else None)
        return replace(data, source=source, currency=currency)

    def emptied(self, sources: Iterable[Source | None]) -> list[Data]:
        """The tables of those that had no records when they were last read."""
        return [data for each in sources if (data := self._emptied.get(origin(each)))]

    def extended(
        self, base: Data, lookups: Sequence[tuple[Lookup, Data]], computed: Entry
    ) -> Data | None:
        """With the columns of `lookups` and `computed`. None if a lookup has a mistake."""
        if not (lookups or computed.given):
            return base
        mistakes = computed.report.mistakes
        before, others = len(mistakes), tuple(other for _, other in lookups)
        written = [*(lookup.entry.value for lookup, _ in lookups), computed.value]
        key = *map(id, (base, *others)), json.dumps(written, default=str)
        if (data := self._open.get(key)) is None:
            table, engine, keyed = base.table, base.engine, dict[str, tuple[str, ...]]()
            for lookup, other in lookups:
                with lookup.entry.checking():
                    had, keys = table.types, tuple(lookup.keys(table, other.table))
                    table, engine = lookup.added(table, engine, other.table)
                    keyed |= {name: keys for name in table.types if name not in had}
            if len(mistakes) > before:
                return None
            data = replace(
                base, table=table, engine=engine, base=base, lookups=others, looked_up_by=keyed
            )
            data = _with_computed(computed, data) if computed.given else data
        if len(mistakes) == before:
            self._open[key] = data
        return data

    def _read_anew(self, source: Source) -> Data:
        place = origin(source)
        try:
            data = _in_known_order(source, _data_from(source), self._headings.get(place))
        except NoRecordsError:
            if place not in self._headings:
                raise
            return data_of(self._headings[place])
        name = source.path.name if isinstance(source, FileSource) else "The query"
        self._emptied.pop(place, None)
        self._headings[place] = replace(
            data.table,
            arrow=data.table.arrow.schema.empty_table(),
            notes=(),
            warnings=(f"{name} has no records at present.",),
        )
        return data


def origin(source: Source | None) -> object:
    """The same for each reading of one table, wherever a link leads and however often it runs."""
    if isinstance(source, QuerySource):
        return source.url, source.query, source.folder, source.options
    return (type(source), source.path, source.options) if source else None


def data_of(table: Table) -> Data:
    # The engine wants each column in one piece; the table must not keep the pieces alive.
    table = replace(table, arrow=table.arrow.combine_chunks())
    return Data(table, Engine(table))


def _digest_of(source: Source) -> bytes | None:
    """Of every byte of a single local file. SQLite's newest rows may lie in a log beside it."""
    path = source.path if type(source) is FileSource else None
    try:
        if isinstance(path, Path) and path.is_file() and not Path(f"{path.resolve()}-wal").exists():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").digest()
    except OSError:
        pass  # the reader says what is wrong
    return None


def _data_from(source: Source) -> Data:
    if isinstance(source, DaskSource):
        if source.options.unpivot:
            raise UserError(
                "unpivot is not for data on a cluster. Store the table in its long form."
            )
        return Data(*open_parquet(source.address, source.path, source.options))
    return data_of(source.read())


def _in_known_order(source: Source, data: Data, earlier: Table | None) -> Data:
    """Dates whose order of day and month no longer shows keep that of the last reading."""
    day_first = earlier.decided.get("day_first") if earlier else None
    if UNCLEAR_DATE not in data.table.decided or not isinstance(day_first, bool):
        return data
    data = _data_from(replace(source, options=replace(source.options, day_first=day_first)))
    warning = (
        f"Dates are read with the {'day' if day_first else 'month'} first, as earlier ones showed. "
        f"To keep that after a restart, set day_first: {str(day_first).lower()}."
    )
    decided = {**data.table.decided, "day_first": day_first}
    table = replace(data.table, decided=decided, warnings=(*data.table.warnings, warning))
    return replace(data, table=table)


def _with_computed(section: Entry, data: Data) -> Data:
    if isinstance(data.engine, DaskEngine):
        wider = Data(*computed_on(data.engine, section, data.table))
    else:
        wider = data_of(with_computed(section, data.table))
    sound = wider.table.types.keys() - data.table.types.keys() - section.report.broken_columns
    wider.engine.formulas = {n: each.text() for n, each in section.fields().items() if n in sound}
    return replace(data, table=wider.table, engine=wider.engine)

"""Opens layouts and data files as dashboards."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property, partial
from pathlib import Path
from threading import Lock, RLock
from typing import Any
from weakref import WeakValueDictionary

from dashboard.chart.registry import settings_in
from dashboard.chart.settings import PictureColumn
from dashboard.engine.dask import DaskEngine, UnreachableError, open_parquet
from dashboard.engine.engine import Engine
from dashboard.layout.basic_reading import as_written_for
from dashboard.layout.entry import Entry, Report
from dashboard.layout.ratios import warn_of_averaged_ratios
from dashboard.layout.reader import read_state
from dashboard.layout.sections.access import Access, mentions_access, read_access
from dashboard.layout.sections.computed import check_computed, computed_on, with_computed
from dashboard.layout.sections.data import as_written, origin_of, read_key, read_source
from dashboard.layout.sections.engine import on_engine
from dashboard.layout.sections.lookups import read_lookups
from dashboard.layout.sections.views import with_trusted
from dashboard.layout.text import read_layout
from dashboard.model.errors import UserError
from dashboard.model.numbering import unused
from dashboard.model.state import Settings, State
from dashboard.sources import ReadOptions, Table
from dashboard.sources.formats import is_layout
from dashboard.sources.origins import DaskSource, FileSource, QuerySource, Source, stamp_with


@dataclass(frozen=True, eq=False)
class Data:
    """A table behind its engine. `base` is the same without computed columns or `lookups`.

    `stamp` is that of the `source` just before it was read. On a cluster, `table` has no rows.
    """

    table: Table
    engine: Engine
    source: Source | None = None
    stamp: object = None
    read_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    base: "Data | None" = None
    lookups: tuple["Data", ...] = ()

    @cached_property
    def nbytes(self) -> int:
        return self.table.arrow.get_total_buffer_size()


@dataclass(frozen=True)
class Dashboard:
    """What each viewer starts from. `warnings` are about the data and the layout.

    `source` holds the sections of the layout that a viewer cannot change, as they were written,
    and `folder` is where their paths start. Holding `data` keeps it there for others to share.
    """

    engine: Engine
    state: State
    warnings: tuple[str, ...] = ()
    source: Mapping[str, Any] = field(default_factory=dict)
    folder: Path | None = None
    data: Data | None = None
    key: str | None = None
    access: Access | None = None

    @property
    def picture_columns(self) -> list[str]:
        """Those whose files may be served. No viewer can add one."""
        found = settings_in(self.state)
        return [names[0] for _, _, setting, names in found if isinstance(setting, PictureColumn)]


class Loader:
    """Dashboards of one table share it, on any thread. Set `options` win over a layout's."""

    def __init__(self, options: ReadOptions | None = None, site: Settings | None = None) -> None:
        self._overrides = options.given if options else {}
        self._site = site or {}
        self.sources: dict[Path, Source] = {}  # what each file last named, even if that failed
        self.rules: dict[Path, Access | None] = {}  # likewise, whom it last admitted
        self.unreachable: set[Path] = set()  # the layouts whose cluster or database failed
        self._lookups: dict[Path, list[Source]] = {}
        self._reading_rules = Lock()
        self._turns: WeakValueDictionary[Source, RLock] = WeakValueDictionary()
        self._open: WeakValueDictionary[object, Data] = WeakValueDictionary()

    def load(self, path: Path) -> Dashboard:
        """The dashboard of a layout or a data file."""
        if not is_layout(path):
            layout = Entry({"data": {"path": path.name}}, Report())
            file = self.sources[path] = FileSource(path, ReadOptions(**self._overrides))
            return self.build(layout, self._read(file), _title_of(path), path.parent)
        layout, data = self.read_layout(path), None
        source = read_source(layout["data"], path.parent, self._overrides)
        self.unreachable.discard(path)
        self._lookups[path] = [each.source for each in read_lookups(layout["lookups"], path.parent)]
        if source := on_engine(layout["engine"], source):
            self.sources[path] = source
            with origin_of(layout["data"]).checking():
                try:
                    data = self._read(source)
                except UnreachableError as error:
                    self.unreachable.add(path)
                    layout["engine"]["dask"].refuse(str(error))
            if data is None and isinstance(source, QuerySource):
                self.unreachable.add(path)
        full = partial(self.build, layout, data, _title_of(path), path.parent)
        if not (source and data and data.table.inferred) or source.options.basic is not None:
            return full()

        def basic() -> Dashboard:
            plain = self._read(replace(source, options=replace(source.options, basic=True)))
            return self.build(self.read_layout(path), plain, _title_of(path), path.parent)

        return as_written_for(full, basic)

    def build(self, layout: Entry, data: Data | None, title: str, folder: Path) -> Dashboard:
        """Raises with every mistake. Without `data`, the report already says why there is none."""
        key, access = None, read_access(layout)
        if data and layout["engine"].given and not isinstance(data.engine, DaskEngine):
            layout["engine"].refuse("this table is in memory. Open the layout file by itself.")
        data = data and self._extended(layout, data, folder)
        if data is None:
            check_computed(layout["computed"])
            state = read_state(layout, None)
        else:
            key = layout["data"]["key"].read(
                partial(read_key, table=data.table, engine=data.engine)
            )
            state = read_state(layout, data.engine, title, data.table)
            if not layout.report.mistakes:
                warn_of_averaged_ratios(layout, state, data.engine.retyped(state.types).columns)
        state = replace(with_trusted(state, layout, folder), site_options=self._site)
        layout.report.raise_mistakes()
        assert data is not None
        source: dict[str, Any] = {"data": {**as_written(layout["data"]), **self._overrides}}
        if lookups := layout["lookups"].items():
            source["lookups"] = [as_written(each) for each in lookups]
        source |= {key: layout[key].value for key in ("engine", "computed") if layout[key].given}
        source |= {"access": access.plain()} if access else {}
        warnings = *data.table.warnings, *layout.report.warnings
        return Dashboard(data.engine, state, warnings, source, folder, data, key, access)

    def stamp(self, path: Path) -> object:
        """Changes when what the file last named should be read again."""
        source = self.sources.get(path)
        others = [each.stamp() for each in self._lookups.get(path, ())]
        return source and stamp_with(source.stamp(), others)

    def read_layout(self, path: Path) -> Entry:
        """Notes its rule in `rules`, and reads no data."""
        with self._reading_rules:  # so that an older rule cannot replace a newer one
            try:
                layout = read_layout(path)
            except UserError:
                if not self.rules.get(path):
                    self.rules[path] = Access() if mentions_access(path) else None
                raise
            self.rules[path] = read_access(layout)
            return layout

    def _read(self, source: Source) -> Data:
        with self._reading_rules:
            turn = self._turns.setdefault(source, RLock())
        with turn:
            stamp = source.stamp()
            data = self._open.get((source, stamp))
            if data is None:
                data = replace(_data_from(source), source=source, stamp=stamp)
                self._open[source, stamp] = data
            return data

    def _extended(self, layout: Entry, base: Data, folder: Path) -> Data | None:
        """With the columns of `lookups` and `computed`. None if a lookup has a mistake."""
        mistakes, read = layout.report.mistakes, []
        before = len(mistakes)
        for lookup in read_lookups(layout["lookups"], folder):
            with origin_of(lookup.entry).checking():
                read.append((lookup, self._read(lookup.source)))
        if not (read or layout["computed"].given):
            return base if len(mistakes) == before else None
        others = tuple(other for _, other in read)
        written = json.dumps([layout[key].value for key in ("lookups", "computed")], default=str)
        key = *map(id, (base, *others)), written
        if (data := self._open.get(key)) is None:
            table, engine = base.table, base.engine
            for lookup, other in read:
                with lookup.entry.checking():
                    table, engine = lookup.added(table, engine, other.table)
            if len(mistakes) > before:
                return None
            stamp = stamp_with(base.stamp, [each.stamp for each in others])
            data = replace(base, table=table, engine=engine, stamp=stamp, base=base, lookups=others)
            data = widened(layout["computed"], data) if layout["computed"].given else data
        if len(mistakes) == before:
            self._open[key] = data
        return data


def data_of(table: Table) -> Data:
    # The engine wants each column in one piece; the table must not keep the pieces alive.
    table = replace(table, arrow=table.arrow.combine_chunks())
    return Data(table, Engine(table))


def _data_from(source: Source) -> Data:
    if isinstance(source, DaskSource):
        if source.options.unpivot:
            raise UserError(
                "unpivot is not for data on a cluster. Store the table in its long form."
            )
        return Data(*open_parquet(source.address, source.path, source.options))
    return data_of(source.read())


def widened(section: Entry, base: Data) -> Data:
    """The data with the columns of a layout's `computed`."""
    if isinstance(base.engine, DaskEngine):
        wider = Data(*computed_on(base.engine, section, base.table))
    else:
        wider = data_of(with_computed(section, base.table))
    return replace(base, table=wider.table, engine=wider.engine, base=base.base or base)


def load(path: Path, options: ReadOptions | None = None) -> Dashboard:
    return Loader(options).load(Path(path))


def dashboard_of(table: Table, layout: Mapping[str, Any]) -> Dashboard:
    """The dashboard of a table in memory. `layout` is plain data, and needs no `data.path`."""
    return Loader().build(Entry(layout, Report()), data_of(table), "Dashboard", Path())


def files_of(paths: Iterable[Path], named: Mapping[str, Path] | None = None) -> dict[str, Path]:
    """Files by the name of their dashboard. Those that are `named` already keep their names.

    A folder stands for its layouts, if it has any.
    """
    files = dict.fromkeys(each for given in paths for each in _layouts_in(given) or [given])
    found = {name: path for name, path in (named or {}).items() if path in files}
    for path in files:
        if path not in found.values():
            found[unused(path.absolute().stem, found)] = path
    return found


def _layouts_in(path: Path) -> list[Path]:
    # pathlib's own test raises where a folder above may not be searched.
    inside = path.glob("[!.]*") if os.path.isdir(path) else ()  # noqa: PTH112
    return sorted(filter(is_layout, inside))


def _title_of(path: Path) -> str:
    """`sales_by_region.csv` is "Sales by region"."""
    words = re.sub(r"(_|(?<!\d)-|-(?!\d))+", " ", path.absolute().stem).strip()
    return words[:1].upper() + words[1:]

"""Opens layouts and data files as dashboards."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from dashboard.catalog.files import stem_of
from dashboard.catalog.fingerprint import fingerprint_of
from dashboard.catalog.rules import Rules, is_about_scopes
from dashboard.catalog.tables import Data, Tables, data_of
from dashboard.engine.dask import UnreachableError
from dashboard.engine.engine import Engine
from dashboard.engine.variants import for_layout
from dashboard.layout.entry import Entry, KeyPath, Report
from dashboard.layout.ratios import warn_of_averaged_ratios
from dashboard.layout.reader import read_state
from dashboard.layout.scope import WHOLE, Scope
from dashboard.layout.sections.access import Access, read_access
from dashboard.layout.sections.computed import check_computed
from dashboard.layout.sections.data import as_written, check_key, origin_of, read_source
from dashboard.layout.sections.engine import on_engine
from dashboard.layout.sections.lookups import read_lookups
from dashboard.layout.sections.scopes import check_scopes, ruled_engine
from dashboard.layout.sections.views import check_conflicts, with_trusted
from dashboard.layout.upgrade import upgraded
from dashboard.model.column import find_column
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.sources import ReadOptions, Table
from dashboard.sources.formats import is_layout
from dashboard.sources.locations import location_of, split_pattern, stamp_of
from dashboard.sources.origins import DaskSource, FileSource, Source, Stamp
from dashboard.sources.table import UNCLEAR_DATE
from dashboard.view.registry import settings_in
from dashboard.view.settings import PictureColumn, Trusted


@dataclass(frozen=True, eq=False)
class Edition:
    """What a dashboard was made from. `attachments` are the stamps of files such as `geojson`.

    `published` numbers the newest version that its editors have published, if any.
    """

    file: Path
    layout: Entry
    attachments: Mapping[Path, object] = field(default_factory=dict)
    published: int = 0

    @property
    def digest(self) -> str:
        """Of the layout, but for `access`, comments and spacing. It is stored: keep it as it is."""
        return sha256(ascii(_without_access(self.layout)).encode()).hexdigest()

    def is_like(self, other: "Edition") -> bool:
        """Whether they differ in nothing but `access`, comments and spacing."""
        extras = (self.attachments, self.published) == (other.attachments, other.published)
        return extras and self.reads_as(other.layout)

    def reads_as(self, layout: Entry) -> bool:
        return _without_access(self.layout) == _without_access(layout)

    def unchecked(self) -> Entry:
        """The layout with a report of its own, which leaves out the server's folder."""
        read = self.layout.report
        return Entry(self.layout.value, Report(self.file.name, read.lines, read.spellings))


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
    losses: tuple[str, ...] = ()  # what the layout picked in another table, and was cleared
    edition: Edition | None = None
    replaced: State | None = None  # the layout's own state, if `state` is a published one
    scope: Scope = WHOLE  # what of the source's table it has
    layout: Entry | None = None  # as it was written, to be read again for each scope
    pruned: frozenset[KeyPath] = frozenset()  # the parts of the layout that its scope lacks

    @property
    def is_cut(self) -> bool:
        return self.scope != WHOLE

    @property
    def layout_state(self) -> State:
        """No browser has had a hand in it, so it alone may name files and addresses."""
        return self.replaced or self.state

    @property
    def file(self) -> Path | None:
        return self.edition.file if self.edition else None

    @property
    def as_of(self) -> datetime | None:
        """How old the table is. A lookup, which may stand for years, does not age it."""
        return self.data.as_of if self.data else None

    @property
    def viewers_warnings(self) -> tuple[str, ...]:
        """They name the layout's file, but not where it lies on the server, nor its rules."""
        if self.file is None:
            return self.warnings
        shown = (each for each in self.warnings if not is_about_scopes(each, self.file))
        return tuple(each.replace(f"{self.file}:", f"{self.file.name}:") for each in shown)

    @property
    def data_warnings(self) -> tuple[str, ...]:
        """What the reader left out, changed or guessed. They go wherever the numbers go."""
        return self.data.table.warnings if self.data else ()

    @property
    def parts(self) -> tuple[Data, ...]:
        """What was read from each source: the table itself, then its lookups."""
        return (self.data.base or self.data, *self.data.lookups) if self.data else ()

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.engine, self.data)

    @property
    def picture_columns(self) -> list[str]:
        """Those whose files may be served. No viewer can add one."""
        found = settings_in(self.layout_state)
        return [names[0] for _, _, setting, names in found if isinstance(setting, PictureColumn)]


class Loader:
    """Dashboards of one table share it, on any thread. Set `options` win over a layout's."""

    def __init__(self, options: ReadOptions | None = None, site: Settings | None = None) -> None:
        self._overrides = options.given if options else {}
        self.site = site or {}
        self.tables = Tables()
        # What each file last named, even if that failed: its table, then its lookups.
        self.sources: dict[Path, tuple[Source, ...]] = {}
        self.rules = Rules()
        self.unreachable: set[Path] = set()  # those whose cluster, database or store failed
        self._attachments: dict[Path, list[Path]] = {}

    def load(self, path: Path) -> Dashboard:
        """The dashboard of a layout or a data file."""
        title = _title_of(path)
        self.unreachable.discard(path)
        try:
            return (self._from_layout if is_layout(path) else self._from_data)(path, title)
        except UserError:
            failed = self.tables.failed.intersection(self.sources.get(path, ()))
            if any(each.is_remote for each in failed):
                self.unreachable.add(path)
            raise

    def _from_data(self, path: Path, title: str) -> Dashboard:
        file = FileSource(location_of(path), ReadOptions(**self._overrides))
        self.sources[path] = (file,)
        root, pattern = split_pattern(file.path)
        if not isinstance(root, Path):
            folder, written = Path(), str(file.path)
        else:
            folder, written = (root, pattern) if pattern else (path.parent, path.name)
        # As if read from a file, so that a layout which only adds `access` is no edit of it.
        layout = Entry({"data": {"path": written}}, Report(spellings={("data", "path"): written}))
        dashboard = self.build(layout, self.tables.read(file), title, folder)
        return replace(dashboard, edition=Edition(path, layout))

    def _from_layout(self, path: Path, title: str) -> Dashboard:
        layout = self.rules.read(path)
        try:
            dashboard = self.build(layout, self._read(layout, path), title, path.parent)
        except UserError:
            self.rules.note_failure(path, layout)
            raise
        self.rules.note_success(path, layout)
        files = self._attachments[path] = _attachments_of(dashboard.state)
        return replace(dashboard, edition=Edition(path, layout, {f: stamp_of(f) for f in files}))

    def data_of(self, path: Path) -> Data:
        """The table of a layout file, whatever mistakes its other sections have."""
        layout = self.rules.read(path)
        data = self._read(layout, path)
        data = data and self._extended(layout, data, path.parent)
        layout.report.raise_mistakes()
        assert data is not None
        return data

    def _read(self, layout: Entry, path: Path) -> Data | None:
        source, data = read_source(layout["data"], path.parent, self._overrides), None
        lookups = [each.source for each in read_lookups(layout["lookups"], path.parent)]
        if source := on_engine(layout["engine"], source):
            self.sources[path] = source, *lookups
            with origin_of(layout["data"]).checking():
                try:
                    data = self.tables.read(source)
                except UnreachableError as error:
                    self.unreachable.add(path)
                    layout["engine"]["dask"].refuse(str(error))
        return data

    def build(self, layout: Entry, data: Data | None, title: str, folder: Path) -> Dashboard:
        """Raises with every mistake. Without `data`, the report already says why there is none."""
        written, key, access = layout, None, read_access(layout)
        if data and layout["engine"].given and not isinstance(data.source, DaskSource):
            layout["engine"].refuse("this table is in memory. Open the layout file by itself.")
        data = data and self._extended(layout, data, folder)
        table = (data.engine, data.table) if data else None
        with for_layout():
            layout = upgraded(layout, lambda _: table, self.site)
        if data is None:
            check_computed(layout["computed"])
            state = read_state(layout, None)
        else:
            key = layout["data"]["key"].read(partial(key_of, data=data))
            fingerprint = partial(fingerprint_of, data.engine, data)
            with for_layout():
                state = read_state(layout, data.engine, title, data.table, fingerprint)
                if access and access.has_scopes:
                    check_scopes(layout["access"], ruled_engine(data.engine, state))
            if not layout.report.mistakes:
                columns = data.engine.retyped(state.types).columns
                warn_of_averaged_ratios(layout, state, columns)
                check_conflicts(layout["views"], state, columns)
            elif unclear := data.table.decided.get(UNCLEAR_DATE):
                layout["data"].refuse(
                    f'dates such as "{unclear}" are read as text, as nothing shows whether the day '
                    "or the month comes first. To use them as dates, set day_first."
                )
        state = replace(with_trusted(state, layout, folder), site_options=self.site)
        layout.report.raise_mistakes()
        assert data is not None
        source: dict[str, Any] = {"data": {**as_written(layout["data"]), **self._overrides}}
        if lookups := layout["lookups"].items():
            source["lookups"] = [as_written(each) for each in lookups]
        source |= {key: layout[key].value for key in ("engine", "computed") if layout[key].given}
        source |= {"access": access.plain()} if access else {}
        warnings = *data.table.warnings, *layout.report.warnings
        losses = tuple(layout.report.losses)
        return Dashboard(
            data.engine, state, warnings, source, folder, data, key, access, losses, layout=written
        )

    def stamp(self, path: Path) -> Stamp:
        """Of the sources that the file last named."""
        return Stamp.joined(each.stamp() for each in self.sources.get(path, ()))

    def layout_stamp(self, path: Path) -> object:
        """Changes when the layout does, or a file that its views draw. None for a data file."""
        files = path, *self._attachments.get(path, ())
        return tuple(map(stamp_of, files)) if is_layout(path) else None

    def _extended(self, layout: Entry, base: Data, folder: Path) -> Data | None:
        """With the columns of `lookups` and `computed`. None if a lookup has a mistake."""
        before, read = len(layout.report.mistakes), []
        for lookup in read_lookups(layout["lookups"], folder):
            with origin_of(lookup.entry).checking():
                read.append((lookup, self.tables.read(lookup.source)))
        is_whole = len(layout.report.mistakes) == before
        return self.tables.extended(base, read, layout["computed"]) if is_whole else None


def key_of(entry: Entry, data: Data) -> str:
    """A column of the source itself is checked there, once for all the layouts that share it."""
    name = find_column(data.engine.columns, entry.text()).name
    holder = data.base if data.base and name in data.base.engine.columns else data
    check_key(name, holder.table, holder.engine)
    return name


def load(path: Path, options: ReadOptions | None = None) -> Dashboard:
    return Loader(options).load(Path(path))


def dashboard_of(table: Table, layout: Mapping[str, Any]) -> Dashboard:
    """The dashboard of a table in memory. `layout` is plain data, and needs no `data.path`."""
    return Loader().build(Entry(layout, Report()), data_of(table), "Dashboard", Path())


def _attachments_of(state: State) -> list[Path]:
    loaded = (values[0] for _, _, setting, values in settings_in(state) if _loads(setting))
    return sorted({Path(each) for each in loaded if Path(each).is_absolute()})


def _loads(setting: object) -> bool:
    return isinstance(setting, Trusted) and setting.resolve is not None


def _without_access(layout: Entry) -> object:
    spellings = {at: each for at, each in layout.report.spellings.items() if at[0] != "access"}
    # As text, in which the order of keys counts: that of views and of columns does in the page.
    return repr({key: each for key, each in layout.value.items() if key != "access"}), spellings


def _title_of(path: Path) -> str:
    """`sales_by_region.csv` is "Sales by region"."""
    words = re.sub(r"(_|(?<!\d)-|-(?!\d))+", " ", stem_of(path)).strip()
    return words[:1].upper() + words[1:]

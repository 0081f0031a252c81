"""The start that editors have published for each dashboard, in place of its layout's state.

It is the one saved view on a shelf of its own, out of other viewers' reach, so its history is that
view's versions. Each version holds a state, or none for the file's own, and the digest of the
layout that it was published over.
"""

import logging
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import RLock
from weakref import WeakKeyDictionary

from dashboard.catalog import Dashboard
from dashboard.catalog.carrying import Fitted, fitted
from dashboard.catalog.catalog import Catalog
from dashboard.catalog.loading import Edition
from dashboard.engine.engine import Engine
from dashboard.engine.variants import for_layout
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.server.namesakes import Namesakes
from dashboard.server.saved_views import ConflictError, Person, SavedView, SavedViews, Version
from dashboard.server.store import Plain, Store

log = logging.getLogger(__name__)

_MOST_VERSIONS = 1_000  # of one editor
_FILE = Person("file", "")
FILE_EDITED = "The layout file was edited, and replaced what was published."


@dataclass(frozen=True, eq=False)
class Start:
    """The newest version, if any. Without a `state`, the file's own is in force.

    `layout` is the digest of the file that its editor had before them.
    """

    view: SavedView | None = None
    state: Plain | None = None
    layout: str = ""

    @property
    def revision(self) -> int:
        return self.view.revision if self.view else 0

    @property
    def is_overruled(self) -> bool:
        """Whether an edit of the file has won, and no editor has answered that."""
        return self.view is not None and not self.layout


class Starts:
    """For any thread but the event loop's. Only dashboards that are served from files have one."""

    def __init__(self, store: Store, namesakes: Namesakes, catalog: Catalog) -> None:
        self._store, self._namesakes, self._catalog = store, namesakes, catalog
        self.is_durable = store.is_durable
        self._locks: defaultdict[str, RLock] = defaultdict(RLock)
        self._known: dict[str, tuple[Edition, Start]] = {}
        # By table and name: a start, the file's state that it was fitted to, and the result.
        self._fits: WeakKeyDictionary[Engine, dict[str, tuple[Start, State, Fitted]]]
        self._fits = WeakKeyDictionary()
        catalog.listeners.insert(0, self._follow_file)

    def close(self) -> None:
        """Before its store, as a table may still be loading."""
        with suppress(ValueError):
            self._catalog.listeners.remove(self._follow_file)

    def applied(self, name: str, dashboard: Dashboard) -> Dashboard:
        """A dashboard of the catalog, or a cut of it, as its viewers are to find it.

        While the database fails, that is as the file has it.
        """
        if not (dashboard.edition and self._catalog.file_of(name)):
            return dashboard
        try:
            start = self.present(name)
            if start.view is None:
                return dashboard
            numbered = replace(dashboard.edition, published=start.revision)
            if start.state is None or start.layout != numbered.digest:
                return replace(dashboard, edition=numbered)
            state, losses = self._fitted(name, start, start.state, dashboard)
        except Exception as error:  # or no editor could open it to restore another version
            trace = not isinstance(error, UserError)
            log.error("The published start of %r cannot be used: %s", name, error, exc_info=trace)
            return dashboard
        told = () if dashboard.is_cut else tuple(losses)  # what a scope lacks is no news
        return replace(
            dashboard, state=state, replaced=dashboard.state, losses=told, edition=numbered
        )

    def whole(self, name: str) -> Dashboard:
        """As those find it who see every row and column. It must never reach a viewer."""
        return self.applied(name, self._served(name)[0])

    def present(self, name: str, *, afresh: bool = False) -> Start:
        """The database is asked once for each reading of the files, or `afresh`."""
        with self._locks[name]:
            edition = self._served(name)[1]
            known, start = self._known.get(name, (None, Start()))
            if afresh or known is not edition:
                read = self._read(name)
                if read.view and read.state is not None and read.layout != edition.digest:
                    read = self._write(name, read, _FILE, None, FILE_EDITED)
                    log.info("The layout file of %r has replaced its published start", name)
                start = start if read.view == start.view else read
                self._known[name] = edition, start
            return start

    def publish(
        self, name: str, over: int, layout: str, editor: Person, state: Plain | None, note: str
    ) -> Start:
        """`over` is the revision that it means to replace, and `layout` the file's digest."""
        with self._locks[name]:
            before = self.present(name, afresh=True)
            if layout != self._served(name)[1].digest:
                raise UserError("The layout file has just been edited. Open the new one first.")
            if before.view and before.revision != over:
                raise ConflictError(before.view)
            self._write(name, before, editor, state, note, layout)
            start = self.present(name, afresh=True)
        who = editor.name or "The local user"
        log.info("%r published version %d of %r: %r", who, start.revision, name, note)
        self._catalog.tell(name)
        return start

    def earlier(self, name: str) -> list[Version]:
        """The versions before the present one, the newest first."""
        view = self.present(name).view
        return self._shelf(name).versions(view.id) if view else []

    def read(self, name: str, version: int) -> tuple[Version, Plain | None]:
        found, body = self._shelf(name).read_version(version)
        return found, body["state"]

    def _follow_file(self, name: str) -> None:
        """At once, so that an edit wins even if it is undone before anyone has looked."""
        if self._catalog.file_of(name) is None:
            self._known.pop(name, None)
        with suppress(UserError):  # it has no table, or the store has logged its failure
            self.present(name)

    def _fitted(self, name: str, start: Start, plain: Plain, dashboard: Dashboard) -> Fitted:
        fits = self._fits.setdefault(dashboard.engine, {})
        known = fits.get(name)
        if not (known and known[0] is start and known[1] is dashboard.state):
            with for_layout():
                known = fits[name] = start, dashboard.state, fitted(plain, dashboard)
        return known[2]

    def _served(self, name: str) -> tuple[Dashboard, Edition]:
        dashboard = self._catalog.dashboards.get(name)
        if not (dashboard and dashboard.edition):
            raise UserError("This dashboard is no longer served.")
        return dashboard, dashboard.edition

    def _read(self, name: str) -> Start:
        # Telling namesakes apart may read every cell, which a first visit should not wait for.
        keys = self._namesakes.possible_keys(name, self._served(name)[1].file)
        if any(self._shelf_under(key).listed() for key in keys):
            shelf = self._shelf(name)
            for each in shelf.listed():
                view, body = shelf.read(each.id)
                return Start(view, body["state"], body["layout"])
        return Start()

    def _write(
        self,
        name: str,
        before: Start,
        person: Person,
        state: Plain | None,
        note: str,
        layout: str = "",
    ) -> Start:
        shelf, body = self._shelf(name), {"layout": layout, "state": state}
        if before.view is None:
            return Start(shelf.add("Start", note, person, body), state, layout)
        view = shelf.update(before.view.id, before.revision, person, body, note)
        return Start(view, state, layout)

    def _shelf(self, name: str) -> SavedViews:
        dashboard, edition = self._served(name)
        return self._shelf_under(self._namesakes.key_of(name, edition.file, dashboard))

    def _shelf_under(self, key: str) -> SavedViews:
        return SavedViews(self._store, f"{key}/start", _MOST_VERSIONS)

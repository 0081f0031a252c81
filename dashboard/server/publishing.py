"""Lets a dashboard's editors publish their page as everyone's start, and restore earlier ones."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from typing import Any

from dashboard.catalog import Dashboard
from dashboard.catalog.carrying import SCOPE, fitted, portable, up_to_date
from dashboard.catalog.loading import Edition
from dashboard.layout.changes import changes_in_words
from dashboard.model.errors import UserError
from dashboard.page.board import Board
from dashboard.page.live import LivePage
from dashboard.server.identity import Identity
from dashboard.server.saved_views import ConflictError, Person, SavedView, Version
from dashboard.server.sharing import Number, report_losses
from dashboard.server.site import Site
from dashboard.server.starts import FILE_EDITED, Starts
from dashboard.server.store import Plain
from dashboard.view.gestures import gesture

_FILTERING = "filters", "keep", "selection", "fingerprint", "cluster_fit"
_FILE_RESTORED = "Went back to the file's own layout."
_OVERRULED = {
    "text": "The layout file was edited, and has replaced the published start. "
    "That is still in the history.",
    "reload": "Show the history",
    "gesture": "open_publishing",
}
_NO_EDITOR = "Only those whom the layout names under access.editors can publish."
_VIEWING = "You see this page as someone else does. Leave View as, then publish."
_OUTDATED = "The layout file has been edited since this page was opened."
_PARTIAL = (
    "The present start uses rows or columns that are not open to you, so publishing would take "
    "them from others. Ask an editor who sees them."
)
_PASSING = " This server has no state folder, so that lasts only until it restarts."


def offer_publishing(site: Site, starts: Starts) -> None:
    """On every page of a served file. Each gesture asks anew who is an editor."""

    def greet(page: LivePage) -> None:
        name, first = site.pages[page], site.visitors[page]

        def visitor() -> Identity:
            return site.visitors.get(page, first)

        def serve(board: Board) -> None:
            board.services.append(Publisher(site, starts, board, name, visitor))
            _inform(board)

        if site.catalog.file_of(name):
            page.act(serve)

    def follow(name: str) -> None:
        for page, its_name in list(site.pages.items()):
            if its_name == name:
                page.act(_inform)

    site.with_start = starts.applied
    site.on_visit.append(greet)
    site.catalog.listeners.append(follow)


def _inform(board: Board) -> None:
    for each in board.services:
        if isinstance(each, Publisher):
            each.keep_informed()


class Publisher:
    """The gestures of `publishing.js`, for one page. Each is answered with the history."""

    def __init__(
        self, site: Site, starts: Starts, board: Board, name: str, visitor: Callable[[], Identity]
    ) -> None:
        """`visitor` gives the page's, with the groups of now."""
        self._site, self._starts, self._board = site, starts, board
        self._name, self._visitor = name, visitor
        self._told = False, False  # whether it may publish, and whether the file has won

    def keep_informed(self) -> None:
        """Offers the button to an editor, and says when the file has replaced their work."""
        may, is_overruled = self._may_publish(), False
        with suppress(UserError):  # the dashboard has gone, or its database has failed
            is_overruled = may and self._starts.present(self._name).is_overruled
        if (may, is_overruled) != self._told:
            self._told, notice = (may, is_overruled), _OVERRULED if is_overruled else None
            self._board.header.outbox.append({"mayPublish": may, "notices": {"start": notice}})
            self._board.header.refresh()

    @gesture
    def open_publishing(self) -> None:
        with self._answering() as answer:
            answer["isOpening"] = True

    @gesture
    def publish(self, with_filters: bool, over: Number | None = None) -> None:
        """`over` is a version that the editor agreed to replace without having opened it."""
        with self._answering() as answer:
            plain = self._offered(with_filters)
            note = self._changes(plain) or "Nothing has changed."
            try:
                answer["done"] = self._store(plain, note, over)
            except ConflictError as conflict:
                answer["conflict"] = asdict(conflict.view)

    @gesture
    def open_start(self, version: Number | None = None) -> None:
        """Shows an earlier version, or else the file's own layout, on this page alone."""
        with self._answering() as answer:
            plain = None if version is None else self._starts.read(self._name, version)[1]
            own = self._mine.layout_state
            state, losses = (own, []) if plain is None else fitted(plain, self._as_filed())
            self._board.viewer.session.change(up_to_date(state, self._mine))
            report_losses(self._board, "The dashboard has changed since that version.", losses)
            answer["opened"] = True

    @gesture
    def restore_start(self, revision: Number, version: Number | None = None) -> None:
        """Publishes it anew. `revision` is the present one, as the history showed it."""
        with self._answering() as answer:
            plain, note = None, _FILE_RESTORED
            if version is not None:
                old, plain = self._starts.read(self._name, version)
                note = note if plain is None else f"Restored version {old.revision}."
            try:
                answer["done"] = self._store(plain, note, revision)
            except ConflictError:
                raise UserError("A newer version has come meanwhile. Look at it first.") from None
            self._board.viewer.session.change(up_to_date(self._mine.state, self._mine))

    @property
    def _mine(self) -> Dashboard:
        return self._board.header.dashboard

    def _as_filed(self) -> Dashboard:
        return replace(self._mine, state=self._mine.layout_state, replaced=None)

    def _may_publish(self) -> bool:
        """Without a login nobody can be named, so only a server for one machine lets anyone."""
        site = self._site
        if self._visitor().viewing:
            return False
        return site.is_editor(self._name, self._visitor()) if site.setup.login else site.is_local

    def _latest(self) -> Dashboard:
        if latest := self._site.dashboard_for(self._name, self._visitor()):
            return latest
        raise UserError("This dashboard is no longer served.")

    def _obstacle(self) -> str | None:
        latest = self._latest()
        if _edition(latest).digest != _edition(self._mine).digest:
            return _OUTDATED
        if latest.is_cut and _shown(latest) != _shown(self._starts.whole(self._name)):
            return _PARTIAL
        return None

    def _offered(self, with_filters: bool) -> Plain:
        """Without the page's filters it keeps those of the present start, as far as they fit."""
        state, mine = self._board.viewer.state, self._mine
        if not with_filters:
            kept = {key: each for key, each in self._present().items() if key in _FILTERING}
            unfiltered = portable(replace(state, filters={}, keep=(), selection=None), mine)
            state, _ = fitted(kept | unfiltered, mine)
        return portable(state, mine)

    def _present(self) -> Plain:
        latest = self._latest()
        return portable(latest.state, latest)

    def _changes(self, offered: Plain) -> str:
        return changes_in_words(self._present(), offered)

    def _store(self, plain: Plain | None, note: str, over: int | None) -> str:
        """Makes it this page's start too, and returns the words that confirm it."""
        if obstacle := self._obstacle():
            raise UserError(obstacle)
        opened, login = _edition(self._mine), self._visitor().name or ""
        editor = Person(f"user:{login}", login)
        over = opened.published if over is None else over
        start = self._starts.publish(self._name, over, opened.digest, editor, plain, note)
        new = self._starts.applied(self._name, self._as_filed())
        self._board.header.dashboard = new
        self._board.header.refresh()  # its address is written anew
        done = f"Version {start.revision} is now everyone's start."
        return done if self._starts.is_durable else done + _PASSING

    @contextmanager
    def _answering(self) -> Iterator[dict[str, Any]]:
        if not self._may_publish():
            raise UserError(_VIEWING if self._visitor().viewing else _NO_EDITOR)
        answer: dict[str, Any] = {}
        try:
            yield answer
        except UserError as error:
            answer["problem"] = str(error)
        start, obstacle = self._starts.present(self._name, afresh=True), self._obstacle()
        present = [_row(start.view)] if start.view else []
        answer |= {
            "revision": start.revision,
            "versions": present + [_row(each) for each in self._starts.earlier(self._name)],
            "isFileInForce": start.state is None,
            "isOverruled": start.is_overruled,
            "obstacle": obstacle,
            "isStale": obstacle == _OUTDATED,
            "changes": {
                "withFilters": self._changes(self._offered(with_filters=True)),
                "withoutFilters": self._changes(self._offered(with_filters=False)),
            },
        }
        self._board.header.outbox.append({"publishing": answer})


def _edition(dashboard: Dashboard) -> Edition:
    assert dashboard.edition is not None
    return dashboard.edition


def _shown(dashboard: Dashboard) -> Plain:
    """Its start, without the marks of the table and the scope that it was written in."""
    plain = portable(dashboard.state, dashboard)
    marks = SCOPE, "fingerprint", "cluster_fit", "data"
    return {key: each for key, each in plain.items() if key not in marks}


def _row(version: SavedView | Version) -> dict[str, Any]:
    shown = {key: getattr(version, key) for key in ("id", "revision", "author", "saved_at", "note")}
    return shown | {"hasState": version.note not in (FILE_EDITED, _FILE_RESTORED)}

"""Gives every page its address, short links and saved views.

All are gestures on the page's websocket, so whoever may not open a dashboard reaches none of them.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import cache, partial
from hashlib import sha256
from typing import Annotated, Any

from pydantic import Field, StringConstraints

from dashboard.catalog.carrying import SCOPE, fitted, is_from_other_rows, portable
from dashboard.catalog.merging import with_edit
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.page.board import Board
from dashboard.page.live import LivePage
from dashboard.server.fragments import Fragments, stored_id
from dashboard.server.identity import Identity
from dashboard.server.namesakes import Namesakes
from dashboard.server.saved_views import ConflictError, Person, SavedView, SavedViews
from dashboard.server.site import Site, path_of
from dashboard.server.starts import Starts
from dashboard.server.store import Plain, Store
from dashboard.view.gestures import gesture

Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=100)]
Note = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1000)]
Number = Annotated[int, Field(ge=0, lt=2**53)]
_MOST_LOSSES = 30
_UNFIT = "Some of your changes do not fit the new layout."


class Sharing:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._store = Store(site.setup.state)
        self._namesakes = Namesakes(self._store, site.setup.state, site.catalog)
        self.starts = Starts(self._store, self._namesakes, site.catalog)
        self._of_uploads = Store(None)  # nothing of a private file may outlast it on the disk
        site.on_visit.append(self._greet)

    def close(self) -> None:
        self.starts.close()
        self._store.close()
        self._of_uploads.close()

    def home_of(self, fragment: str, visitor: Identity) -> str | None:
        """The dashboard of a link that does not name it, among those open to the visitor."""
        found = self._store.dashboards_with(stored_id(fragment) or "")
        homes = [name for name in found if self._site.resolve(name, visitor)]
        usual = self._site.resolve(None, visitor)
        return usual.name if usual and usual.name in homes else next(iter(homes), None)

    def _greet(self, page: LivePage) -> None:
        name, visitor = self._site.pages[page], self._site.visitors[page]
        listing = self._site.resolve(name, visitor)
        is_upload = listing is None or listing.upload is not None
        store = self._of_uploads if is_upload else self._store
        file, viewer = self._site.catalog.file_of(name), _stored_id_of(visitor)

        def home_of(fragment: str) -> str | None:
            return self.home_of(fragment, visitor)

        def serve(board: Board) -> None:
            # Asked for in a gesture, so that a failing database is reported and tried again.
            @cache
            def key() -> str:
                opened = board.header.dashboard  # a cut of it would pass for another table
                whole = self._site.catalog.dashboards.get(name, opened) if opened.is_cut else opened
                return name if is_upload else self._namesakes.key_of(name, file, whole)

            fragments = cache(lambda: Fragments(store, key(), viewer))
            board.services.append(Links(board, fragments, name, home_of))
            if not is_upload:
                saving = Saving(board, lambda: SavedViews(store, key()), viewer, visitor.name)
                saving.may_change = visitor.viewing is None
                board.services.append(saving)

        # The page must know before its first gesture, to open its address without a flash.
        page.css_classes = [*page.css_classes, "has-links", *([] if is_upload else ["has-saving"])]
        page.act(serve)


class Links:
    """The gestures of `address.js`, and of the Share button."""

    def __init__(
        self,
        board: Board,
        fragments: Callable[[], Fragments],
        name: str,
        home_of: Callable[[str], str | None],
    ) -> None:
        self._board, self._fragments, self._name, self._home_of = board, fragments, name, home_of

    @gesture
    def open_address(
        self, fragment: str, is_first: bool = False, is_named: bool = True, since: str | None = None
    ) -> None:
        """What a page starts with is no step to undo. At the root, no dashboard `is_named`.

        With `since`, which `leave_layout` gave, only the viewer's own changes are opened.
        """
        if not is_named and (home := self._home_of(fragment)) not in (None, self._name):
            self._board.header.outbox.append({"elsewhere": f"{path_of(home or '')}#{fragment}"})
            return
        dashboard, session = self._board.header.dashboard, self._board.viewer.session
        state, losses, plain = dashboard.state, list[str](), Plain()
        try:
            if fragment:
                read = partial(self._fragments().read, layout=_plain(self._board, state))
                plain, notices = read(fragment)
                state, losses = (
                    with_edit(plain, read(since)[0], dashboard)
                    if since
                    else fitted(plain, dashboard)
                )
                losses = notices + losses
        except UserError as error:
            _notify(self._board, f"This link cannot be opened. {error}")
            return
        if is_first:
            session.rewrite(state, lambda step: step)
        else:
            session.change(state)
        cause = _UNFIT if since else _cause_of_losses(self._board, plain, "this link")
        report_losses(self._board, cause, losses)

    @gesture
    def leave_layout(self) -> None:
        """Has the page reload into the edited layout, and bring the viewer's changes along."""
        board, reopen = self._board, {"fragment": "", "since": ""}
        state, start = board.viewer.state, board.header.dashboard.state
        if state != start:
            write = partial(self._fragments().write, layout=(layout := _plain(board, start)))
            reopen = {"fragment": write(_plain(board, state)), "since": write(layout)}
        board.header.outbox.append({"reopen": reopen, "path": path_of(self._name)})

    @gesture
    def write_address(self) -> None:
        board, fragment = self._board, ""
        state, start = board.viewer.state, board.header.dashboard.state
        if state != start:
            fragment = self._fragments().write(_plain(board, state), _plain(board, start))
        board.header.outbox.append({"address": fragment, "path": path_of(self._name)})

    @gesture
    def share_link(self) -> None:
        plain = _plain(self._board, self._board.viewer.state)
        link = {"link": self._fragments().short(plain), "path": path_of(self._name)}
        self._board.header.outbox.append(link | {"hasScopes": SCOPE in plain})


class Saving:
    """The gestures of `saved-views.js`. Each is answered with the list, once it is on the disk."""

    def __init__(
        self, board: Board, views: Callable[[], SavedViews], viewer: str, login: str | None
    ) -> None:
        self._board, self._views, self._viewer, self._login = board, views, viewer, login
        self.may_change = True
        self._seen: dict[int, int] = {}  # the revisions whose states this page has opened or saved
        self._unfolded: int | None = None  # the view whose versions the dialog shows

    @gesture
    def list_saved(self, versions_of: Number | None = None) -> None:
        with self._answering():
            self._unfolded = versions_of

    @gesture
    def open_saved(self, view: Number) -> None:
        with self._answering() as answer:
            saved, plain = self._views().read(view)
            self._open(saved.name, plain)
            answer["opened"] = self._see(saved)

    @gesture
    def open_version(self, version: Number) -> None:
        with self._answering() as answer:
            old, plain = self._views().read_version(version)
            self._open(old.name, plain)
            self._seen.pop(old.view, None)  # so that Update asks before it replaces a newer one
            answer["opened"] = old.view

    @gesture
    def add_saved(self, name: Name, note: Note = "", author: Name = "") -> None:
        with self._answering() as answer:
            saved = self._views().add(_named(name), note, self._author(author), self._present())
            answer.update(added=self._see(saved), done=f'Saved "{name}".')

    @gesture
    def update_saved(self, view: Number, author: Name = "", over: Number | None = None) -> None:
        """`over` is a revision that the user agreed to replace. Merely listing one is not that."""
        with self._answering() as answer:
            revision = over or self._seen.get(view, 0)
            try:
                saved = self._views().update(view, revision, self._author(author), self._present())
            except ConflictError as conflict:
                answer["conflict"] = asdict(conflict.view)
            else:
                answer.update(updated=self._see(saved), done=f'Updated "{saved.name}".')

    @gesture
    def rename_saved(
        self, view: Number, revision: Number, name: Name, note: Note, author: Name = ""
    ) -> None:
        with self._answering() as answer:
            saved = self._views().rename(view, revision, self._person(author), _named(name), note)
            if self._seen.get(view) == revision:
                self._see(saved)
            answer["done"] = f'Changed "{name}".'

    @gesture
    def delete_saved(self, view: Number, revision: Number, author: Name = "") -> None:
        with self._answering() as answer:
            self._views().delete(view, revision, self._person(author))
            answer["done"] = "Moved to the deleted views."

    @gesture
    def restore_saved(
        self, version: Number, revision: Number | None = None, author: Name = ""
    ) -> None:
        """`revision` is the view's present one, unless it is deleted."""
        with self._answering() as answer:
            saved = self._views().restore(version, revision, self._person(author))
            answer["done"] = f'Restored "{saved.name}".'

    @contextmanager
    def _answering(self) -> Iterator[dict[str, Any]]:
        answer: dict[str, Any] = {"login": self._login}
        try:
            yield answer
        except UserError as error:
            answer["problem"] = str(error)
        views = self._views()
        answer["views"] = [asdict(each) for each in views.listed()]
        answer["deleted"] = [asdict(each) for each in views.deleted()]
        versions = views.versions(self._unfolded) if self._unfolded else []
        answer["versions"] = [asdict(each) for each in versions]
        self._board.header.outbox.append({"saved": answer})

    def _open(self, name: str, plain: Plain) -> None:
        state, losses = fitted(plain, self._board.header.dashboard)
        self._board.viewer.session.change(state)
        report_losses(self._board, _cause_of_losses(self._board, plain, f'"{name}"'), losses)

    def _see(self, saved: SavedView) -> int:
        self._seen[saved.id] = saved.revision
        return saved.id

    def _person(self, typed: str) -> Person:
        """Every change is made by one."""
        if not self.may_change:
            raise UserError("You are viewing as someone else. Go back to your own view to do this.")
        return Person(self._viewer, self._login or typed)

    def _author(self, typed: str) -> Person:
        if (author := self._person(typed)).name:
            return author
        raise UserError("Type your name, so that others know whose view this is.")

    def _present(self) -> Plain:
        return _plain(self._board, self._board.viewer.state)


def _stored_id_of(visitor: Identity) -> str:
    """A user's name outlasts a new password. A browser's id is its cookie, so it is not stored."""
    if visitor.name:
        return f"user:{visitor.name}"
    return f"browser:{sha256(visitor.id.encode()).hexdigest()[:32]}"


def _named(name: str) -> str:
    if not name:
        raise UserError("Give the view a name.")
    return name


def _plain(board: Board, state: State) -> Plain:
    return portable(state, board.header.dashboard)


def _cause_of_losses(board: Board, plain: Plain, subject: str) -> str:
    if is_from_other_rows(plain, board.header.dashboard):
        return f"You see {subject} on your own records, and not all of it applies to them."
    return f"The dashboard has changed since {subject} was made."


def report_losses(board: Board, text: str, losses: list[str]) -> None:
    lines = [each[:500] for each in losses[:_MOST_LOSSES]]
    lines += [f"And {len(losses) - len(lines):,} more."] if losses[_MOST_LOSSES:] else []
    _notify(board, text if losses else None, "\n".join(lines))


def _notify(board: Board, text: str | None, detail: str | None = None) -> None:
    board.header.outbox.append({"notices": {"opened": text and {"text": text, "detail": detail}}})

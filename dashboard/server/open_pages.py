"""A visit to a dashboard: its page, its document and its websocket."""

import asyncio
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

from bokeh.document import Document
from bokeh.server.tornado import BokehTornado
from bokeh.util.token import check_token_signature, get_session_id
from panel.io.application import Application
from panel.io.server import DocHandler
from panel.io.state import set_curdoc
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.web import HTTPError
from tornado.websocket import WebSocketHandler

from dashboard.engine.cancellation import while_wanted
from dashboard.engine.pools import Owner
from dashboard.page.board import Board
from dashboard.page.channel.worker import VIEWER_THREADS
from dashboard.page.live import LivePage
from dashboard.server.handler import Admission, Handler, RefusalError
from dashboard.server.holding import Hold
from dashboard.server.identity import Identity, stranger
from dashboard.server.pages import TEMPLATES
from dashboard.server.site import Site
from dashboard.server.sockets import SessionSocket
from dashboard.server.static import bundle_path

_CHECK_MILLISECONDS = 1000
_FETCHING_SECONDS = 0.3  # in which the page and its scripts go out, and other work would slow that
_OWN_SHARE = 0.75  # of the places for viewers; the rest stay for others
_GOING_AWAY, _POLICY_VIOLATION = 1001, 1008
_FULL = (
    "As many people are looking at dashboards as this server can take. "
    "Please try again in a minute, or close a dashboard that you have open in another tab."
)


@dataclass(frozen=True)
class _Opened:
    """It stays on the server: in Bokeh's token, a user's groups could outgrow a proxy's limit."""

    page: LivePage
    name: str
    visitor: Identity
    board: Board


class OpenPages(Application):
    """Gives each visit a document of its own. `opened` is by the id of its Bokeh session."""

    def __init__(self, site: Site) -> None:
        super().__init__()
        self._site = site
        self.opened: dict[str, _Opened] = {}
        self.sockets: set[WebSocketHandler] = set()

    def begin(
        self, document: Document, name: str, visitor: Identity, root: str, board: Board
    ) -> None:
        """Fills an empty document. Call it on the event loop."""
        listing = self._site.resolve(name, visitor)
        if listing is None or not listing.is_ready:
            raise HTTPError(404)
        self.check_room(visitor)
        assert document.session_context is not None
        with set_curdoc(document):
            page = self._site.open(name, board, visitor, root)
            if self._site.setup.key:
                page.css_classes = [*page.css_classes, "has-key"]
            self.opened[document.session_context.id] = _Opened(page, name, visitor, board)
            document.on_session_destroyed(lambda context: self.end(context.id))
            title = board.header.dashboard.state.title or "Brushline"
            page.server_doc(document, title=title, location=False)
        document.template = TEMPLATES.get_template("dashboard.html")
        IOLoop.current().call_later(_FETCHING_SECONDS, page.prepare)

    def check_room(self, visitor: Identity) -> None:
        own = sum(each.id == visitor.id for each in self._site.visitors.values())
        if self._site.is_full or own >= _OWN_SHARE * self._site.setup.max_viewers:
            raise RefusalError(503, "The server is full", _FULL)

    def end(self, session_id: str) -> None:
        if opened := self.opened.pop(session_id, None):
            self._site.close(opened.page)

    def close_sockets(self) -> None:
        for socket in list(self.sockets):
            socket.close(_GOING_AWAY, "The server is stopping")


def _is_through_jupyter(request: HTTPServerRequest, base_path: str) -> bool:
    """jupyter-server-proxy sends this header, except where it keeps the path."""
    return "X-ProxyContextPath" in request.headers or "/proxy/absolute/" in base_path


class PageHandler(Handler, DocHandler):
    _has_left = False

    @property
    def _visits(self) -> OpenPages:
        return cast("OpenPages", self.application_context.application)

    async def get(self, *args: Any, **kwargs: Any) -> None:
        listing = self.site.resolve(kwargs.get("name"), self.visitor)
        if listing and listing.is_coming:
            self.await_table(listing)
        if listing is None or not listing.is_ready:
            self.show_index()
            return
        self.take_up_view_as(listing.name)
        self._visits.check_room(self.visitor)
        owner, make = Owner(listing.name, self.visitor.id), partial(self._make, listing.name)
        board = await asyncio.wrap_future(VIEWER_THREADS.submit(owner, make))
        if board is None:
            return
        self._name, self._board = listing.name, board
        # Bokeh would let these name a session that is someone else's.
        self.request.headers.pop("Bokeh-Session-Id", None)
        for argument in ("bokeh-token", "bokeh-session-id"):
            self.request.arguments.pop(argument, None)
        await super().get(*args, **kwargs)  # type: ignore[misc]

    def on_connection_close(self) -> None:
        self._has_left = True

    def _make(self, name: str) -> Board | None:
        """Away from the event loop, as it may ask the engine. None if the visitor has left."""
        with while_wanted(lambda: not self._has_left):
            if (dashboard := self.site.dashboard_for(name, self.visitor)) is None:
                raise HTTPError(404)
            return Board(dashboard)
        return None

    async def get_session(self) -> Any:
        session: Any = await super().get_session()  # type: ignore[misc]

        async def fill() -> None:  # Bokeh 3.10 would run a plain function on another thread
            root = "../" if self.path_kwargs else ""
            self._visits.begin(session.document, self._name, self.visitor, root, self._board)
            if _is_through_jupyter(self.request, self.site.setup.base_path):
                self._board.header.exports.served = False  # that proxy fails on a large response
            session.document.template_variables.update(
                uploads=bool(self.site.uploads),
                site_root=root,
                account=self.account,
                bundle=bundle_path(),
            )

        try:
            await session.with_document_locked(fill)
        except Exception:
            session.request_expiration()
            raise
        return session

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        if status_code == 503:
            self.set_header("Retry-After", 60)
        super().write_error(status_code, **kwargs)


class Socket(Handler, SessionSocket):
    """It stays open only as long as its visitor would be let in anew, and waits while in doubt."""

    application: BokehTornado
    _watch: PeriodicCallback | None = None

    @property
    def _visits(self) -> OpenPages:
        return self.application_context.application

    async def prepare(self) -> None:
        await super().prepare()
        token = self.request.headers.get("Sec-WebSocket-Protocol", "").rpartition(",")[2].strip()
        try:
            is_signed = check_token_signature(token, self.application.secret_key, signed=True)
        except (ValueError, KeyError, TypeError):
            is_signed = False
        if not (is_signed and get_session_id(token) in self._visits.opened):
            raise HTTPError(404)
        self._session_id = get_session_id(token)
        opened = self._visits.opened[self._session_id]
        self._name, is_own = opened.name, opened.visitor.id == self.visitor.id
        # A frame in another site's page sends no cookie, and still shows what anyone may see.
        listing = self.site.resolve(self._name, self.visitor if is_own else stranger())
        if listing is None:
            raise HTTPError(404)
        self._upload = listing.upload

    def turn_away(self) -> None:
        raise HTTPError(401)

    def open(self, *args: Any, **kwargs: Any) -> Any:
        self._hold = Hold(self.ws_connection, super().on_message)
        opening = super().open(*args, **kwargs)
        self._watch = PeriodicCallback(self._check_soon, _CHECK_MILLISECONDS)
        self._watch.start()
        self._visits.sockets.add(self)
        return opening

    async def on_message(self, message: str | bytes) -> None:
        self._hold.receive(message)
        await self._check_access()

    def on_close(self) -> None:
        super().on_close()
        self._visits.sockets.discard(self)
        if self._watch:
            self._watch.stop()
            # At once, so that a reload finds its own place among the viewers free.
            self._visits.end(self._session_id)

    def _admission(self) -> Admission:
        opened = self._visits.opened.get(self._session_id)
        is_gone = self._upload and self.site.uploads and not self.site.uploads.holds(self._upload)
        if opened is None or is_gone:
            return "ended"
        admission = self.admission(
            self._name, opened.board.header.dashboard, opened.visitor.viewing
        )
        if admission == "admitted" and self.visitor.id == opened.visitor.id:
            self.site.visitors[opened.page] = self.visitor
        return admission

    async def _check_access(self) -> None:
        admission = self._admission()
        if admission == "admitted":
            await self._hold.release()
            return
        self._hold.begin()
        if admission == "ended" or self._hold.is_overfull:
            self._visits.end(self._session_id)
            self.close(_POLICY_VIOLATION, "Access has ended")

    def _check_soon(self) -> None:
        """The next check does not wait for a message that is slow to be handled."""
        IOLoop.current().add_callback(self._check_access)

    def check_origin(self, origin: str) -> bool:
        """Only the host that the browser asked for, whatever its name or forwarded port."""
        return WebSocketHandler.check_origin(self, origin)

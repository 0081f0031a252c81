"""A visit to a dashboard: its page, its document and its websocket."""

from dataclasses import astuple
from typing import Any

from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.server.tornado import BokehTornado
from bokeh.util.token import check_token_signature, get_session_id, get_token_payload
from panel.io.application import Application
from panel.io.server import DocHandler
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import PeriodicCallback
from tornado.web import HTTPError
from tornado.websocket import WebSocketHandler

from dashboard.page.live import LivePage
from dashboard.server.handler import Handler, RefusalError
from dashboard.server.leaving import Leaving
from dashboard.server.pages import TEMPLATES
from dashboard.server.site import Site
from dashboard.server.visitor import Visitor, stranger

_CHECK_MILLISECONDS = 1000
_POLICY_VIOLATION = 1008
_FULL = (
    "As many people are looking at dashboards as this server can take. "
    "Please try again in a minute, or close a dashboard that you have open in another tab."
)


class Visits(Application):
    """Gives each visit a document of its own. `pages` are by the id of their Bokeh session."""

    def __init__(self, site: Site) -> None:
        super().__init__(FunctionHandler(self._fill))
        self._site = site
        self.pages: dict[str, LivePage] = {}

    def process_request(self, request: HTTPServerRequest) -> dict[str, Any]:
        return {**super().process_request(request), **getattr(request, "visit", {})}

    def end(self, session_id: str) -> None:
        if page := self.pages.pop(session_id, None):
            self._site.close(page)

    def _fill(self, document: Document) -> None:
        assert document.session_context is not None
        payload = document.session_context.token_payload  # type: ignore[attr-defined]
        listing = self._site.resolve(payload["dashboard"], _visitor_in(payload))
        if listing is None or listing.dashboard is None:
            raise HTTPError(404)
        page = self._site.open(listing.name, listing.dashboard, _visitor_in(payload))
        self.pages[document.session_context.id] = page
        document.on_session_destroyed(lambda context: self.end(context.id))
        title = listing.dashboard.state.title or "Brushline"
        page.server_doc(document, title=title, location=False)
        document.template = TEMPLATES.get_template("dashboard.html")
        document.template_variables.update(uploads=bool(self._site.uploads), **payload["page"])


def _visitor_in(payload: dict[str, Any]) -> Visitor:
    key, name, groups = payload["visitor"]
    return Visitor(key, name, tuple(groups))


class Visit(Handler, DocHandler):
    async def get(self, *args: Any, **kwargs: Any) -> None:
        listing = self.site.resolve(kwargs.get("name"), self.visitor)
        if listing is None or listing.dashboard is None:
            self.show_index()
            return
        if self.site.is_full:
            raise RefusalError(503, "The server is full", _FULL)
        # Bokeh would let these name a session that is someone else's.
        self.request.headers.pop("Bokeh-Session-Id", None)
        for argument in ("bokeh-token", "bokeh-session-id"):
            self.request.arguments.pop(argument, None)
        self.request.visit = {  # type: ignore[attr-defined]
            "dashboard": listing.name,
            "visitor": astuple(self.visitor),
            "page": {"site_root": "../" if kwargs else "", "account": self.account},
        }
        await super().get(*args, **kwargs)  # type: ignore[misc]

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        if status_code == 503:
            self.set_header("Retry-After", 60)
        super().write_error(status_code, **kwargs)


class Socket(Handler, Leaving):
    """It stays open only as long as its visitor would be let in anew."""

    application: BokehTornado
    _watch: PeriodicCallback | None = None

    @property
    def _visits(self) -> Visits:
        return self.application_context.application

    async def prepare(self) -> None:
        await super().prepare()
        token = self.request.headers.get("Sec-WebSocket-Protocol", "").rpartition(",")[2].strip()
        try:
            is_signed = check_token_signature(token, self.application.secret_key, signed=True)
        except (ValueError, KeyError, TypeError):
            is_signed = False
        if not (is_signed and get_session_id(token) in self._visits.pages):
            raise HTTPError(404)
        payload = get_token_payload(token)
        self._session_id, self._name = get_session_id(token), payload["dashboard"]
        asker = _visitor_in(payload)
        # A frame in another site's page sends no cookie, and still shows what anyone may see.
        listing = self.site.resolve(self._name, asker if asker == self.visitor else stranger())
        if listing is None:
            raise HTTPError(404)
        self._dashboard = listing.dashboard

    def turn_away(self) -> None:
        raise HTTPError(401)

    def open(self, *args: Any, **kwargs: Any) -> Any:
        opening = super().open(*args, **kwargs)
        self._watch = PeriodicCallback(self._check_access, _CHECK_MILLISECONDS)
        self._watch.start()
        return opening

    async def on_message(self, fragment: str | bytes) -> None:
        if self._has_access():
            await super().on_message(fragment)
        else:
            self._check_access()

    def on_close(self) -> None:
        super().on_close()
        if self._watch:
            self._watch.stop()
            # At once, so that a reload finds its own place among the viewers free.
            self._visits.end(self._session_id)

    def _has_access(self) -> bool:
        self._dashboard = self.site.catalog.dashboards.get(self._name, self._dashboard)
        is_admitted = self.site.admits(self._name, self.visitor, self._dashboard)
        return is_admitted and self.is_still_logged_in()

    def _check_access(self) -> None:
        if not self._has_access():
            self._visits.end(self._session_id)
            self.close(_POLICY_VIOLATION, "Access has ended")

    def check_origin(self, origin: str) -> bool:
        """Only the host that the browser asked for, whatever its name or forwarded port."""
        return WebSocketHandler.check_origin(self, origin)

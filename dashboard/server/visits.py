"""A visit to a dashboard: its page, its document and its websocket."""

from dataclasses import astuple
from typing import Any

from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.util.token import check_token_signature, get_token_payload
from panel.io.application import Application
from panel.io.server import DocHandler, WSHandler
from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError
from tornado.websocket import WebSocketHandler

from dashboard.server.handler import Handler
from dashboard.server.pages import TEMPLATES
from dashboard.server.site import Site
from dashboard.server.visitor import Visitor, stranger


class Visits(Application):
    """Gives each visit a document of its own."""

    def __init__(self, site: Site) -> None:
        super().__init__(FunctionHandler(self._fill))
        self._site = site

    def process_request(self, request: HTTPServerRequest) -> dict[str, Any]:
        name, visitor = request.visit  # type: ignore[attr-defined]
        return {**super().process_request(request), "dashboard": name, "visitor": astuple(visitor)}

    def _fill(self, document: Document) -> None:
        assert document.session_context is not None
        payload = document.session_context.token_payload  # type: ignore[attr-defined]
        listing = self._site.resolve(payload["dashboard"], _visitor_in(payload))
        if listing is None or listing.dashboard is None:
            raise HTTPError(404)
        page = self._site.open(listing.name, listing.dashboard, _visitor_in(payload))
        document.on_session_destroyed(lambda _context: self._site.close(page))
        title = listing.dashboard.state.title or "Brushline"
        page.server_doc(document, title=title, location=False)
        document.template = TEMPLATES.get_template("dashboard.html")
        root = "" if payload["dashboard"] is None else "../"
        document.template_variables.update(uploads=bool(self._site.uploads), site_root=root)


def _visitor_in(payload: dict[str, Any]) -> Visitor:
    key, name, groups = payload["visitor"]
    return Visitor(key, name, tuple(groups))


class Visit(Handler, DocHandler):
    async def get(self, *args: Any, **kwargs: Any) -> None:
        listing = self.site.resolve(kwargs.get("name"), self.visitor)
        if listing is None or listing.dashboard is None:
            self.show_index()
        else:
            await super().get(*args, **kwargs)  # type: ignore[misc]


class Socket(Handler, WSHandler):
    async def prepare(self) -> None:
        await super().prepare()
        token = self.request.headers.get("Sec-WebSocket-Protocol", "").rpartition(",")[2].strip()
        try:
            is_signed = check_token_signature(token, self.application.secret_key, signed=True)
        except (ValueError, KeyError, TypeError):
            is_signed = False
        if not (is_signed and self._admits(get_token_payload(token))):
            raise HTTPError(404)

    def _admits(self, payload: dict[str, Any]) -> bool:
        name, visitor = payload["dashboard"], _visitor_in(payload)
        if visitor == self.visitor:
            return self.site.resolve(name, visitor) is not None
        # A frame in another site's page sends no cookie, and still shows what anyone may see.
        return visitor.name is None and self.site.resolve(name, stranger()) is not None

    def check_origin(self, origin: str) -> bool:
        """Only the host that the browser asked for, whatever its name or forwarded port."""
        return WebSocketHandler.check_origin(self, origin)

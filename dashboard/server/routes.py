"""Every route of the server. None of Bokeh's or Panel's stock pages can be reached."""

from dataclasses import astuple
from typing import Any

from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.embed.bundle import extension_dirs
from bokeh.resources import Resources
from bokeh.server.tornado import BokehTornado
from bokeh.server.views.multi_root_static_handler import MultiRootStaticHandler
from bokeh.server.views.static_handler import StaticHandler
from bokeh.util.token import check_token_signature, generate_secret_key, get_token_payload
from panel.io.application import Application
from panel.io.server import DocHandler, WSHandler
from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError, RequestHandler
from tornado.websocket import WebSocketHandler

from dashboard.server import downloads, uploading
from dashboard.server.handler import Handler
from dashboard.server.pages import TEMPLATES
from dashboard.server.site import INDEX, Site
from dashboard.server.visitor import Visitor, stranger

# Panel's script does not load without the widgets and tables. WebGL and TeX are not used.
_BUNDLES: Any = ["bokeh", "bokeh-widgets", "bokeh-tables"]


class Routes(BokehTornado):
    def __init__(self, site: Site) -> None:
        super().__init__(
            {"/": _Visits(site)},
            sign_sessions=True,
            secret_key=generate_secret_key().encode(),
            include_headers=[],
            include_cookies=[],
            unused_session_lifetime_milliseconds=60_000,  # a slow first load must find its session
            default_handler_class=_Missing,
            cookie_secret=generate_secret_key(),
            xsrf_cookies=True,
            xsrf_cookie_name="brushline-xsrf",
            xsrf_cookie_kwargs={"httponly": True, "samesite": "Lax"},
            site=site,
        )
        visit = {"application_context": self.applications["/"], "bokeh_websocket_path": "/ws"}
        dashboard = r"/d/(?P<name>[^/]+)"
        self.wildcard_router.rules.clear()
        self.wildcard_router.add_rules(
            [
                ("/", _Visit, visit),
                ("/ws", _Socket, visit),
                (dashboard, _Visit, visit),
                (f"{dashboard}/ws", _Socket, visit),
                (f"/{INDEX}/?", _Index),
                *downloads.ROUTES,
                *uploading.ROUTES,
                ("/healthz", _Health),
                ("/static/extensions/(.*)", MultiRootStaticHandler, {"root": extension_dirs}),
                ("/static/(.*)", StaticHandler),
            ]
        )

    def resources(self, absolute_url: str | bool | None = None) -> Resources:
        versioned = StaticHandler.append_version
        return Resources(mode="server", root_url="/", path_versioner=versioned, components=_BUNDLES)


class _Visits(Application):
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
        page = self._site.open(listing.name, listing.dashboard)
        document.on_session_destroyed(lambda _context: self._site.close(page))
        title = listing.dashboard.state.title or "Brushline"
        page.server_doc(document, title=title, location=False)
        document.template = TEMPLATES.get_template("dashboard.html")
        root = "" if payload["dashboard"] is None else "../"
        document.template_variables.update(uploads=bool(self._site.uploads), site_root=root)


def _visitor_in(payload: dict[str, Any]) -> Visitor:
    key, name, groups = payload["visitor"]
    return Visitor(key, name, tuple(groups))


class _Visit(Handler, DocHandler):
    async def get(self, *args: Any, **kwargs: Any) -> None:
        listing = self.site.resolve(kwargs.get("name"), self.visitor)
        if listing is None or listing.dashboard is None:
            self.show_index()
        else:
            await super().get(*args, **kwargs)  # type: ignore[misc]


class _Socket(Handler, WSHandler):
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


class _Index(Handler):
    def get(self) -> None:
        self.show_index()


class _Missing(Handler):
    def prepare(self) -> None:
        raise HTTPError(404)


class _Health(RequestHandler):
    def get(self) -> None:
        self.set_header("Content-Type", "text/plain")
        self.set_header("Cache-Control", "no-store")
        self.finish("ok\n")

    head = get

"""Every route of the server. None of Bokeh's or Panel's stock pages can be reached."""

from http import HTTPStatus
from typing import Any

from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.embed.bundle import extension_dirs
from bokeh.resources import Resources
from bokeh.server.tornado import BokehTornado
from bokeh.server.views.multi_root_static_handler import MultiRootStaticHandler
from bokeh.server.views.static_handler import StaticHandler
from bokeh.util.token import generate_secret_key
from panel.io.application import Application
from panel.io.server import DocHandler, WSHandler
from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError, RequestHandler
from tornado.websocket import WebSocketHandler

from dashboard.page.board import Board
from dashboard.page.page import Page
from dashboard.server.pages import TEMPLATES
from dashboard.server.site import INDEX, Site, is_loopback, path_of
from dashboard.views.viewer import Viewer

# Panel's script does not load without the widgets and tables. WebGL and TeX are not used.
_BUNDLES: Any = ["bokeh", "bokeh-widgets", "bokeh-tables"]
_EXPLANATIONS = {
    403: "This server answers only at localhost. To share it, start it with --address.",
    404: "There is no dashboard at this address.",
    500: "The page could not be made. The server's log has the details.",
}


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
        return {**super().process_request(request), "dashboard": getattr(request, "name", None)}

    def _fill(self, document: Document) -> None:
        assert document.session_context is not None
        payload = document.session_context.token_payload  # type: ignore[attr-defined]
        dashboard = self._site.find(payload["dashboard"])
        if dashboard is None:
            raise HTTPError(404)
        board = Board(Viewer(dashboard.engine, dashboard.state), dashboard.warnings)
        Page(board).server_doc(document, title=dashboard.state.title or "Brushline", location=False)
        document.template = TEMPLATES.get_template("dashboard.html")


class _Handler(RequestHandler):
    @property
    def site(self) -> Site:
        return self.settings["site"]

    def set_default_headers(self) -> None:
        self.set_header("X-Content-Type-Options", "nosniff")

    def prepare(self) -> Any:
        # Another site can point its own name at 127.0.0.1, and would then be of the same origin.
        if self.site.is_local and not is_loopback(self.request.host_name):
            raise HTTPError(403)
        if "name" in self.path_kwargs and self.site.find(self.path_kwargs["name"]) is None:
            raise HTTPError(404)
        self.request.name = self.path_kwargs.get("name")  # type: ignore[attr-defined]
        return super().prepare()

    def show(self, template: str, **values: Any) -> None:
        root = "../" * (self.request.path.count("/") - 1)
        self.finish(TEMPLATES.get_template(template).render(root=root, index=INDEX, **values))

    def show_index(self) -> None:
        listed = {path_of(name): each for name, each in list(self.site.dashboards.items())}
        self.show("index.html", title="Dashboards", dashboards=listed)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        title = HTTPStatus(status_code).phrase.capitalize()
        self.show("error.html", title=title, explanation=_EXPLANATIONS.get(status_code, ""))


class _Visit(_Handler, DocHandler):
    async def get(self, *args: Any, **kwargs: Any) -> None:
        if self.site.find(kwargs.get("name")) is None:
            self.show_index()
        else:
            await super().get(*args, **kwargs)  # type: ignore[misc]


class _Socket(_Handler, WSHandler):
    def check_origin(self, origin: str) -> bool:
        """Only the host that the browser asked for, whatever its name or forwarded port."""
        return WebSocketHandler.check_origin(self, origin)


class _Index(_Handler):
    def get(self) -> None:
        self.show_index()


class _Missing(_Handler):
    def prepare(self) -> None:
        raise HTTPError(404)


class _Health(RequestHandler):
    def get(self) -> None:
        self.set_header("Content-Type", "text/plain")
        self.set_header("Cache-Control", "no-store")
        self.finish("ok\n")

    head = get

"""Every route of the server. None of Bokeh's or Panel's stock pages can be reached."""

from hmac import compare_digest
from typing import Any

from bokeh.embed.bundle import extension_dirs
from bokeh.resources import Resources
from bokeh.server.tornado import BokehTornado
from bokeh.server.views.multi_root_static_handler import MultiRootStaticHandler
from bokeh.server.views.static_handler import StaticHandler
from bokeh.util.token import generate_secret_key
from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError, RedirectHandler, RequestHandler

from dashboard.server import downloads, login, pictures, previews, static, uploading
from dashboard.server.forwarding import believe_proxy
from dashboard.server.handler import Handler, RefusalError
from dashboard.server.monitoring import PROBES, Loading, Monitor
from dashboard.server.open_pages import OpenPages, PageHandler, Socket
from dashboard.server.sharing import Sharing
from dashboard.server.site import INDEX, Site, path_of

# Panel's script does not load without the widgets and tables. WebGL and TeX are not used.
_BUNDLES: Any = ["bokeh", "bokeh-widgets", "bokeh-tables"]
# Far more than a batch of gestures or a pasted layout. Files come by a route of their own.
_LARGEST_MESSAGE = 4 * 2**20
_PING_SECONDS = 20  # an answer may take as long again
_UNUSED_SECONDS = 50  # in which a page must load and open its socket


class Routes(BokehTornado):
    def __init__(self, site: Site, monitor: Monitor, sharing: Sharing) -> None:
        self._setup, self._monitor = site.setup, monitor
        self.visits = OpenPages(site)
        super().__init__(
            {"/": self.visits},
            sign_sessions=True,
            secret_key=generate_secret_key().encode(),
            include_headers=[],
            include_cookies=[],
            unused_session_lifetime_milliseconds=1000 * _UNUSED_SECONDS,
            check_unused_sessions_milliseconds=1000,
            keep_alive_milliseconds=0,  # Tornado pings instead, and notices when nobody answers
            websocket_ping_interval=_PING_SECONDS,
            default_handler_class=_Missing,
            cookie_secret=login.cookie_secret(site.setup.state),
            xsrf_cookies=True,
            xsrf_cookie_name="brushline-xsrf",
            xsrf_cookie_kwargs={"httponly": True, "samesite": "Lax"},
            websocket_max_message_size_bytes=_LARGEST_MESSAGE,
            site=site,
            monitor=monitor,
            sharing=sharing,
            previews=previews.Previews(site),
        )
        self.add_transform(static.compression)  # type: ignore[arg-type]
        visit = {"application_context": self.applications["/"], "bokeh_websocket_path": "/ws"}
        dashboard = r"/d/(?P<name>[^/]+)"
        self.wildcard_router.rules.clear()
        self.wildcard_router.add_rules(
            [
                ("/", PageHandler, visit),
                ("/ws", Socket, visit),
                (dashboard, PageHandler, visit),
                (f"{dashboard}/ws", Socket, visit),
                (f"/{INDEX}/?", _Index),
                (r"/link/(?P<link>[^/]+)", _Link),
                *downloads.ROUTES,
                *uploading.ROUTES,
                *login.ROUTES,
                *PROBES.items(),
                *pictures.ROUTES,
                *previews.ROUTES,
                *static.ROUTES,
                ("/static/extensions/(.*)", MultiRootStaticHandler, {"root": extension_dirs}),
                ("/static/(.*)", StaticHandler),
            ]
        )

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        believe_proxy(request, self._setup.proxies)
        if self._setup.key:
            step, slash, rest = request.path[1:].partition("/")
            if not compare_digest(step.encode(), self._setup.key.encode()):
                return self.get_handler_delegate(request, _WithoutKey)
            request.path, request.host_name = slash + rest, "localhost"
            request.uri = (request.uri or "").removeprefix(f"/{step}")
            if not rest:
                to_index = {"url": INDEX if slash else f"{step}/{INDEX}", "permanent": False}
                return self.get_handler_delegate(request, RedirectHandler, to_index)
        # The base path is still there if the proxy keeps it, or there is no proxy in between.
        base = self._setup.base_path
        if base and f"{request.path}/".startswith(f"{base}/") and not self._has_route(request):
            if request.path == base:
                to_root = {"url": f"{base}/", "permanent": False}
                return self.get_handler_delegate(request, RedirectHandler, to_root)
            request.path = request.path.removeprefix(base)
            request.uri = (request.uri or "").removeprefix(base)
        if not (self._monitor.loaded.is_set() or request.path in PROBES):
            return self.get_handler_delegate(request, Loading)
        return super().find_handler(request, **kwargs)

    def _has_route(self, request: HTTPServerRequest) -> bool:
        return self.wildcard_router.find_handler(request) is not None

    def log_request(self, handler: RequestHandler) -> None:
        self._monitor.log_request(handler)

    def resources(self, absolute_url: str | bool | None = None) -> Resources:
        # Under a key, the path before it is unknown, and every dashboard is at d/<name>.
        root = "../" if self._setup.key else f"{self._setup.base_path}/"
        versioned = StaticHandler.append_version
        return Resources(
            mode="server", root_url=root, path_versioner=versioned, components=_BUNDLES
        )


class _Index(Handler):
    def get(self) -> None:
        self.show_index()


class _Link(Handler):
    """Tells the list of dashboards which of them a link to the site's root means."""

    def get(self, link: str) -> None:
        home = self.settings["sharing"].home_of(f"v1.{link}", self.visitor)
        if home is None:
            raise HTTPError(404)
        self.set_header("Cache-Control", "no-store")
        self.finish({"path": path_of(home)})


class _WithoutKey(Handler):
    def prepare(self) -> None:
        words = "Open the whole address that show() returned, or run the notebook's cell again."
        raise RefusalError(403, "This address lacks its key", words)


class _Missing(Handler):
    def prepare(self) -> None:
        raise HTTPError(404)

"""Every route of the server. None of Bokeh's or Panel's stock pages can be reached."""

from typing import Any

from bokeh.embed.bundle import extension_dirs
from bokeh.resources import Resources
from bokeh.server.tornado import BokehTornado
from bokeh.server.views.multi_root_static_handler import MultiRootStaticHandler
from bokeh.server.views.static_handler import StaticHandler
from bokeh.util.token import generate_secret_key
from tornado.web import HTTPError, RequestHandler

from dashboard.server import downloads, login, uploading
from dashboard.server.handler import Handler
from dashboard.server.site import INDEX, Site
from dashboard.server.visits import Socket, Visit, Visits

# Panel's script does not load without the widgets and tables. WebGL and TeX are not used.
_BUNDLES: Any = ["bokeh", "bokeh-widgets", "bokeh-tables"]


class Routes(BokehTornado):
    def __init__(self, site: Site) -> None:
        super().__init__(
            {"/": Visits(site)},
            sign_sessions=True,
            secret_key=generate_secret_key().encode(),
            include_headers=[],
            include_cookies=[],
            unused_session_lifetime_milliseconds=60_000,  # a slow first load must find its session
            default_handler_class=_Missing,
            cookie_secret=login.cookie_secret(site.setup.state),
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
                ("/", Visit, visit),
                ("/ws", Socket, visit),
                (dashboard, Visit, visit),
                (f"{dashboard}/ws", Socket, visit),
                (f"/{INDEX}/?", _Index),
                *downloads.ROUTES,
                *uploading.ROUTES,
                *login.ROUTES,
                ("/healthz", _Health),
                ("/static/extensions/(.*)", MultiRootStaticHandler, {"root": extension_dirs}),
                ("/static/(.*)", StaticHandler),
            ]
        )

    def resources(self, absolute_url: str | bool | None = None) -> Resources:
        versioned = StaticHandler.append_version
        return Resources(mode="server", root_url="/", path_versioner=versioned, components=_BUNDLES)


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

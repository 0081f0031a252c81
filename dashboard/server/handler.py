"""The base of every route: who may ask, and how a refusal looks."""

from functools import cached_property
from http import HTTPStatus
from typing import Any

from tornado.web import HTTPError, RequestHandler

from dashboard.server.pages import TEMPLATES
from dashboard.server.site import INDEX, Site, is_loopback
from dashboard.server.visitor import Visitor, stranger

_EXPLANATIONS = {
    403: "This server answers only at localhost. To share it, start it with --address.",
    404: "There is no dashboard at this address.",
    500: "The page could not be made. The server's log has the details.",
    503: "This dashboard's layout has mistakes. It opens as soon as they are mended.",
}


class Handler(RequestHandler):
    @property
    def site(self) -> Site:
        return self.settings["site"]

    @cached_property
    def visitor(self) -> Visitor:
        """Who is asking. A browser that is new gets a cookie to be known by."""
        # Browsers share cookies among the ports of a host, where other servers may be running.
        port = self.request.host.rpartition(":")[2]
        cookie = f"brushline-{port}" if port.isdecimal() else "brushline"
        if known := self.get_signed_cookie(cookie):
            return Visitor(known.decode())
        new, secure = stranger(), self.request.protocol == "https"
        self.set_signed_cookie(cookie, new.id, httponly=True, samesite="Lax", secure=secure)
        return new

    def set_default_headers(self) -> None:
        self.set_header("X-Content-Type-Options", "nosniff")

    def prepare(self) -> Any:
        # Another site can point its own name at 127.0.0.1, and would then be of the same origin.
        if self.site.is_local and not is_loopback(self.request.host_name):
            raise HTTPError(403)
        name = self.path_kwargs.get("name")
        listing = self.site.resolve(name, self.visitor)
        if name is not None and not (listing and listing.dashboard):
            raise HTTPError(503 if listing and not listing.upload else 404)
        self.request.visit = name, self.visitor  # type: ignore[attr-defined]
        return super().prepare()

    def show(self, template: str, **values: Any) -> None:
        root = "../" * (self.request.path.count("/") - 1)
        self.finish(
            TEMPLATES.get_template(template).render(
                root=root, site_root=root, index=INDEX, **values
            )
        )

    def show_index(self) -> None:
        self.set_header("Cache-Control", "no-store")
        limits = self.site.uploads and self.site.uploads.limits
        self.show(
            "index.html", title="Dashboards", listed=self.site.listed(self.visitor), uploads=limits
        )

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        title = HTTPStatus(status_code).phrase.capitalize()
        name = (getattr(self, "path_kwargs", None) or {}).get("name", "")
        listing = self.site.resolve(name, self.visitor) if status_code == 503 else None
        problem = listing and listing.problem
        explanation = _EXPLANATIONS.get(status_code, "")
        self.show("error.html", title=title, explanation=explanation, problem=problem)

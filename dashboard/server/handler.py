"""The base of every route: who may ask, and how a refusal looks."""

from http import HTTPStatus
from typing import Any

from tornado.web import HTTPError, RequestHandler

from dashboard.server.pages import TEMPLATES
from dashboard.server.site import INDEX, Site, is_loopback, path_of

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

    def set_default_headers(self) -> None:
        self.set_header("X-Content-Type-Options", "nosniff")

    def prepare(self) -> Any:
        # Another site can point its own name at 127.0.0.1, and would then be of the same origin.
        if self.site.is_local and not is_loopback(self.request.host_name):
            raise HTTPError(403)
        name = self.path_kwargs.get("name")
        if name is not None and self.site.resolve(name) is None:
            raise HTTPError(503 if name in self.site.catalog.problems else 404)
        self.request.name = name  # type: ignore[attr-defined]
        return super().prepare()

    def show(self, template: str, **values: Any) -> None:
        root = "../" * (self.request.path.count("/") - 1)
        self.finish(TEMPLATES.get_template(template).render(root=root, index=INDEX, **values))

    def show_index(self) -> None:
        catalog = self.site.catalog
        listed = [
            (name, path_of(name), catalog.dashboards.get(name), catalog.problem_for_viewers(name))
            for name in {**catalog.dashboards, **catalog.problems}
        ]
        self.show("index.html", title="Dashboards", dashboards=listed)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        title = HTTPStatus(status_code).phrase.capitalize()
        name = (getattr(self, "path_kwargs", None) or {}).get("name", "")
        problem = self.site.catalog.problem_for_viewers(name) if status_code == 503 else None
        explanation = _EXPLANATIONS.get(status_code, "")
        self.show("error.html", title=title, explanation=explanation, problem=problem)

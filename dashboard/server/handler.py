"""The base of every route: who may ask, and how a refusal looks."""

from dataclasses import replace
from functools import cached_property
from http import HTTPStatus
from typing import Any, Literal, NoReturn
from urllib.parse import urlencode

from tornado.web import Finish, HTTPError, RequestHandler

from dashboard.catalog import Dashboard
from dashboard.server.identity import Identity, Viewed, stranger
from dashboard.server.pages import TEMPLATES
from dashboard.server.site import Listing, Site, is_loopback
from dashboard.server.viewing import NOT_VIEWABLE, viewing

Admission = Literal["admitted", "unconfirmed", "ended"]

_EXPLANATIONS = {
    401: "You are not logged in. Open this server at the address that you were given for it.",
    403: "The server no longer knows this page. Allow cookies, go back and reload it.",
    404: "There is no dashboard at this address, or none that is open to you.",
    500: "The page could not be made. The server's log has the details.",
    503: "This dashboard's layout has mistakes. Mend them, and reload this page.",
}
_UPLOAD_GONE = (
    "A file that is opened in the page is private to whoever brought it, and lasts until it is "
    "removed, lies unused or the server restarts. Open it again from the list of dashboards."
)


class RefusalError(HTTPError):
    """An error whose page has words of its own."""

    def __init__(self, status: int, title: str, explanation: str) -> None:
        super().__init__(status)
        self.title, self.explanation = title, explanation


class Handler(RequestHandler):
    """A route is closed to strangers unless it says otherwise."""

    needs_login = True

    @property
    def site(self) -> Site:
        return self.settings["site"]

    @cached_property
    def visitor(self) -> Identity:
        """Who is asking. Where nobody logs in, a new browser gets a cookie to be known by."""
        if login := self.site.setup.login:
            return login.identify(self.request, self.ticket) or stranger()
        if known := self.get_signed_cookie(self.cookie_name("visitor")):
            return Identity(known.decode())
        new = stranger()
        self.set_signed_cookie(self.cookie_name("visitor"), new.id)
        return new

    @cached_property
    def ticket(self) -> str | None:
        signed = self.get_signed_cookie(self.cookie_name("login"))
        return signed.decode() if signed else None

    @property
    def account(self) -> dict[str, str] | None:
        """What `account.html` shows."""
        login, name = self.site.setup.login, self.visitor.name
        if not (login and name):
            return None
        return {
            "name": name,
            "xsrf": self.xsrf_token.decode() if login.has_page else "",
            "renewal_ms": f"{1000 * login.renewal_seconds:.0f}" if login.renewal_seconds else "",
        }

    def admission(self, name: str, opened: Dashboard, viewed: Viewed | None) -> Admission:
        """For requests that last: whether the visitor would be given that dashboard anew.

        If so, `visitor` gets the groups by which they would.
        """
        login, visitor = self.site.setup.login, self.visitor
        standing = login.standing(self.request, self.ticket, visitor) if login else [visitor]
        if standing is None:
            return "unconfirmed"
        for each in (replace(each, viewing=viewed) for each in standing):
            if self.site.admits(name, each, opened):
                self.visitor = each
                return "admitted"
        return "ended"

    def take_up_view_as(self, name: str) -> None:
        """Has an editor view as whom the query names. Anyone else is sent on to their own view."""
        user, groups = (self.get_query_argument(key, "") for key in ("as", "groups"))
        if not (user or groups):
            return
        if not self.site.is_editor(name, self.visitor):
            self.go_to(self.request.path)
            raise Finish
        self.visitor = viewing(self.site, self.visitor, user, groups.split(","))
        if not self.site.admits(name, self.visitor):
            raise RefusalError(403, "View as", NOT_VIEWABLE)

    def cookie_name(self, purpose: str) -> str:
        # Browsers share cookies among the ports of a host, where other servers may be running.
        port = self.request.host.rpartition(":")[2]
        return f"brushline-{purpose}-{port}" if port.isdecimal() else f"brushline-{purpose}"

    def set_cookie(self, name: str, value: str | bytes, *args: Any, **options: Any) -> None:
        """Every cookie passes here, Tornado's own against cross-site requests included."""
        options |= {"httponly": True, "samesite": "Lax", "secure": self.request.protocol == "https"}
        options["path"] = self.site.setup.base_path or "/"
        super().set_cookie(name, value, *args, **options)

    def go_to(self, path: str) -> None:
        """`path` starts at the site's root."""
        self.redirect(self.site.setup.base_path + path, status=303)

    def set_default_headers(self) -> None:
        self.set_header("X-Content-Type-Options", "nosniff")

    def prepare(self) -> Any:
        setup = self.site.setup
        # Another site can point its own name at 127.0.0.1, and would then be of the same origin.
        is_private = self.site.is_local and not (setup.login or setup.proxies)
        if is_private and not is_loopback(self.request.host_name):
            words = "This server answers only at localhost. To share it, start it with --address."
            raise RefusalError(403, "Forbidden", words)
        if setup.login and self.needs_login and self.visitor.name is None:
            self.turn_away()
        # The rest of a request with a body can be sent long after a proxy has let it pass.
        is_prompt = self.request.method == "GET" and not self.request.body
        if setup.login and self.visitor.name and is_prompt:
            setup.login.note(self.visitor)
        name = self.path_kwargs.get("name")
        listing = self.site.resolve(name, self.visitor)
        if name is not None and listing and listing.is_coming:
            self.await_table(listing)
        if name is not None and not (listing and listing.is_ready):
            if listing is None and name.startswith("upload-"):
                raise RefusalError(404, "This file is no longer open", _UPLOAD_GONE)
            raise HTTPError(503 if listing and not listing.upload else 404)
        return super().prepare()

    def await_table(self, listing: Listing) -> NoReturn:
        self.site.catalog.wake(listing.name)
        self.set_status(503)
        self.set_header("Cache-Control", "no-store")
        self.set_header("Retry-After", 2)
        name = listing.summary.title if listing.summary else listing.name
        self.show("loading.html", title="Loading", names=[name])
        raise Finish

    def turn_away(self) -> None:
        login = self.site.setup.login
        if login and login.has_page and self.request.method == "GET":
            self.go_to("/login?" + urlencode({"next": self.request.uri}))
            raise Finish
        raise HTTPError(401)

    def show(self, template: str, **values: Any) -> None:
        root = "../" * (self.request.path.count("/") - 1)
        page = TEMPLATES.get_template(template)
        self.finish(page.render(root=root, site_root=root, account=self.account, **values))

    def show_index(self) -> None:
        self.set_header("Cache-Control", "no-store")
        limits = self.site.uploads and self.site.uploads.limits
        self.show(
            "index.html", title="Dashboards", listed=self.site.listed(self.visitor), uploads=limits
        )

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        if isinstance(error := kwargs.get("exc_info", (None, None))[1], RefusalError):
            self.show("error.html", title=error.title, explanation=error.explanation)
            return
        title = HTTPStatus(status_code).phrase.capitalize()
        name = (getattr(self, "path_kwargs", None) or {}).get("name", "")
        listing = self.site.resolve(name, self.visitor) if status_code == 503 else None
        problem = listing and listing.problem
        title = "This dashboard cannot be opened" if problem else title
        explanation = _EXPLANATIONS.get(status_code, "")
        self.show("error.html", title=title, explanation=explanation, problem=problem)

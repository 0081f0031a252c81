"""What is served, and at which path."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, partial
from ipaddress import ip_address
from urllib.parse import quote, urlencode
from weakref import WeakKeyDictionary

from dashboard.catalog import Dashboard
from dashboard.catalog.catalog import Catalog, Summary
from dashboard.catalog.cuts import Cuts
from dashboard.engine.pools import Owner
from dashboard.layout.scope import WHOLE, Scope
from dashboard.layout.sections.access import Access
from dashboard.model.errors import UserError
from dashboard.page.board import Board
from dashboard.page.live import LivePage
from dashboard.server.freshness import Freshness
from dashboard.server.identity import Identity, stranger
from dashboard.server.served_page import ServedPage
from dashboard.server.setup import Setup
from dashboard.server.uploads import Upload, Uploads
from dashboard.sources.remarks import counted

log = logging.getLogger(__name__)

INDEX = "dashboards"


@dataclass(frozen=True)
class Listing:
    """A dashboard as one visitor may know of it. Only `Site.dashboard_for` gives its table.

    It is not ready if its layout never worked, its table is not in memory, its upload has not
    been opened, or the visitor's scope has shrunk since it was loaded.
    """

    name: str
    is_ready: bool
    summarise: Callable[[], Summary | None]
    problem: str | None = None
    upload: Upload | None = None
    is_resting: bool = False
    as_of: datetime | None = None

    @property
    def path(self) -> str:
        return path_of(self.name)

    @cached_property
    def summary(self) -> Summary | None:
        return self.summarise()

    @property
    def is_coming(self) -> bool:
        return not (self.is_ready or self.upload) and (self.is_resting or not self.problem)


class Site:
    """`pages` are the open ones, with the names of their dashboards, and `visitors` say whose.

    `with_start` gives a dashboard the start that its editors have published.
    """

    def __init__(self, catalog: Catalog, setup: Setup, is_local: bool) -> None:
        self.catalog, self.setup, self.is_local = catalog, setup, is_local
        self.uploads = Uploads(setup.uploads) if setup.uploads else None
        self.pages: dict[LivePage, str] = {}
        self.visitors: dict[LivePage, Identity] = {}
        self.cuts = Cuts()
        self.with_start: Callable[[str, Dashboard], Dashboard] = lambda _name, as_filed: as_filed
        catalog.listeners.append(lambda _: self.cuts.forget_outdated(catalog.dashboards))
        freshness = Freshness(catalog, self.pages, self._latest)
        self.on_visit: list[Callable[[LivePage], None]] = [freshness.greet]
        self.on_leave: list[Callable[[LivePage], None]] = []
        # By a page's header, which its downloads hold even after the page has closed.
        self.origins: WeakKeyDictionary[object, tuple[str, Identity]] = WeakKeyDictionary()
        if setup.login:
            setup.login.start(setup)
        else:
            catalog.listeners.append(self._warn_if_closed)
            for name in catalog.dashboards:
                self._warn_if_closed(name)

    @property
    def is_full(self) -> bool:
        return len(self.pages) >= self.setup.max_viewers

    def admits(self, name: str, visitor: Identity, opened: Dashboard | None = None) -> bool:
        """By the layout in use and by its file, which may be broken but stricter.

        A dashboard that was `opened` closes when its viewer's scope changes, and, if it had a
        rule, when its layout is removed.
        """
        if opened and self.catalog.is_withdrawn(opened):
            return False
        in_use, in_file = self._scopes(name, visitor, self._served(name) or opened)
        if not (in_use and in_file):
            return False
        return opened is None or (opened.scope == in_use and in_file.covers(in_use))

    def is_editor(self, name: str, visitor: Identity) -> bool:
        served = self._served(name)
        rules = [served and served.access]
        rules += [self.catalog.rule_of(name)] if self.catalog.file_of(name) else []
        is_named = all(each and each.is_editor(visitor.name, visitor.groups) for each in rules)
        return is_named and self.admits(name, visitor)

    def dashboard_for(self, name: str, visitor: Identity) -> Dashboard | None:
        """The only way to a table. It may have to cut one, so call it away from the event loop."""
        for upload in self.uploads.of(visitor) if self.uploads else ():
            if upload.name == name:
                return upload.dashboard
        whole = self.catalog.dashboards.get(name)
        if not (whole and (in_use := self._scope_in_force(name, visitor, whole))):
            return None
        try:
            return self.with_start(name, self.cuts.of(name, whole, in_use))
        except UserError as error:
            log.error("%r cannot be opened for %r: %s", name, visitor.name, error)
            return None

    def scope_of(self, name: str, visitor: Identity) -> Scope | None:
        """That of the table which they would get, also while it rests."""
        return self._scope_in_force(name, visitor, self._served(name))

    def _scope_in_force(
        self, name: str, visitor: Identity, served: Dashboard | Summary | None
    ) -> Scope | None:
        in_use, in_file = self._scopes(name, visitor, served)
        return in_use if in_use and in_file and in_file.covers(in_use) else None

    def _latest(self, page: LivePage) -> Dashboard | None:
        name, visitor = self.pages.get(page), self.visitors.get(page)
        return self.dashboard_for(name, visitor) if name and visitor else None

    def _served(self, name: str) -> Dashboard | Summary | None:
        return self.catalog.dashboards.get(name) or self.catalog.resting.get(name)

    def _scopes(
        self, name: str, visitor: Identity, served: Dashboard | Summary | None
    ) -> tuple[Scope | None, Scope | None]:
        """By the layout in use, and by its file. A wider one in the file waits until it is used."""

        def by(rule: Access | None) -> Scope | None:
            return _scope_by(rule, visitor) if rule else WHOLE

        if self.setup.login and visitor.name is None:
            return None, None
        return by(served.access if served else None), by(self.catalog.rule_of(name))

    def _warn_if_closed(self, name: str) -> None:
        if not self.admits(name, stranger()):
            log.warning(
                'Nobody can open "%s": its layout has `access`, and the server has no login. '
                "Add --users, --oidc-issuer or --user-header, or remove the key.",
                name,
            )

    def listed(self, visitor: Identity) -> list[Listing]:
        """All that the visitor may know of."""
        shared = (self._listing(name, visitor) for name in self.catalog.names)
        own = self.uploads.of(visitor) if self.uploads else []
        return [*filter(None, shared), *map(_listing_of, own)]

    def _listing(self, name: str, visitor: Identity) -> Listing | None:
        served = self._served(name)
        in_use, in_file = self._scopes(name, visitor, served)
        if not (in_use and in_file):
            return None
        is_current = in_file.covers(in_use)
        return Listing(
            name,
            is_current and isinstance(served, Dashboard),
            partial(self._summary, name, served if is_current else None, in_use),
            self.catalog.problem_for_viewers(name, is_cut={in_use, in_file} != {WHOLE}),
            is_resting=isinstance(served, Summary),
            as_of=self.catalog.as_of(name),
        )

    def _summary(
        self, name: str, served: Dashboard | Summary | None, scope: Scope
    ) -> Summary | None:
        if isinstance(served, Dashboard):
            records, columns = self.cuts.size_of(name, served, scope)
            return replace(Summary.of(served), records=records, columns=columns)
        return replace(served, records=None, columns=None) if served and scope != WHOLE else served

    def resolve(self, name: str | None, visitor: Identity) -> Listing | None:
        """Without a name: the home dashboard, or the only one."""
        listed = {each.name: each for each in self.listed(visitor)}
        if name is None:
            shared = [each.name for each in listed.values() if not each.upload]
            name = shared[0] if len(shared) == 1 else self.setup.home
        return None if name is None else listed.get(name)

    def sweep(self) -> None:
        if self.uploads:
            self.uploads.sweep(set(self.pages.values()))

    def open(self, name: str, board: Board, visitor: Identity, root: str) -> LivePage:
        """`root` leads from the page's address to the site's."""
        address = f"{root}{path_of(name)}/pictures"
        if viewed := visitor.viewing:
            address += "?" + urlencode({"as": viewed.name, "groups": ",".join(viewed.groups)})
        board.viewer.pictures = dict.fromkeys(board.header.dashboard.picture_columns, address)
        board.header.exports.served = True
        self.origins[board.header] = name, visitor
        page = ServedPage(board, owner=Owner(name, visitor.id))
        self.pages[page], self.visitors[page] = name, visitor
        for listener in self.on_visit:
            listener(page)
        return page

    def close(self, page: LivePage) -> None:
        self.sweep()  # while the page still counts as a use of its upload
        if isinstance(page, ServedPage):
            page.abandon()
        if page in self.pages:
            for listener in self.on_leave:
                listener(page)
            del self.pages[page], self.visitors[page]


def _scope_by(rule: Access, visitor: Identity) -> Scope | None:
    """An editor who views as someone else never gets more than their own."""
    own = rule.scope_of(visitor.name, visitor.groups)
    if visitor.viewing is None:
        return own
    viewed = rule.scope_of(visitor.viewing.name, visitor.viewing.groups)
    is_editor = rule.is_editor(visitor.name, visitor.groups)
    return viewed if is_editor and own and viewed and own.covers(viewed) else None


def _listing_of(upload: Upload) -> Listing:
    opened = upload.dashboard
    summary = Summary.of(opened) if opened else None
    return Listing(upload.name, bool(opened), lambda: summary, upload=upload)


def size_in_words(records: int, columns: int) -> str:
    return f"{counted(records, 'record')}, {counted(columns, 'column')}"


def path_of(name: str) -> str:
    """From the site's root."""
    return f"d/{quote(name, safe='', errors='replace')}"


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost" or host.lower().endswith(".localhost")

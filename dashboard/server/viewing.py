"""View as: an editor opens a dashboard with the rows and columns of another viewer.

The page's address says whose, as in `?as=bob&groups=south`. `Site` gives the editor that viewer's
scope for as long as they are an editor and their own scope covers it.
"""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Annotated, Any

from pydantic import Field, StringConstraints

from dashboard.layout.scope import WHOLE
from dashboard.page.board import Board
from dashboard.page.live import LivePage
from dashboard.server.identity import Identity, Viewed
from dashboard.server.site import Site
from dashboard.view.gestures import gesture

Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=320)]

NOT_VIEWABLE = (
    "You cannot view this dashboard as them: they do not get it, "
    "or they get rows or columns that you do not. Check the name and the groups."
)


def viewing(site: Site, editor: Identity, name: str, groups: Iterable[str]) -> Identity:
    """The groups that the login knows the user to be in count as well."""
    known = site.setup.login.directory().get(name, ()) if site.setup.login else ()
    every = dict.fromkeys(filter(None, (*known, *map(str.strip, groups))))
    return replace(editor, viewing=Viewed(name, tuple(every)))


def offer_view_as(site: Site, page: LivePage) -> None:
    """To an editor, where viewers can differ in what they see."""
    name, visitor = site.pages[page], site.visitors[page]

    def serve(board: Board) -> None:
        access = board.header.dashboard.access
        if visitor.viewing or (access and access.has_scopes and site.is_editor(name, visitor)):
            board.services.append(ViewAs(site, name, visitor, board))

    page.act(serve)


class ViewAs:
    """The gesture of `view-as.js`."""

    def __init__(self, site: Site, name: str, editor: Identity, board: Board) -> None:
        self._site, self._name, self._editor, self._board = site, name, editor, board
        self._tell(offered=self._offered(), viewed=editor.viewing and asdict(editor.viewing))

    @gesture
    def view_as(self, user: Name, groups: Annotated[list[Name], Field(max_length=200)]) -> None:
        """Answers with the query of the address to open."""
        if not (user or groups):
            self._tell(problem="Name a user, or choose a group.")
        elif not self._may_view(user, groups):
            self._tell(problem=NOT_VIEWABLE)
        else:
            self._tell(query={"as": user, "groups": ",".join(groups)})

    def _offered(self) -> dict[str, list[str]]:
        """An editor who does not see everything learns of nobody whom they cannot view as."""
        access, login = self._board.header.dashboard.access, self._site.setup.login
        if not (access and login):
            return {"users": [], "groups": []}
        people = [access, *access.rows, *access.columns.values()]
        users = {*login.directory(), *(name for each in people for name in each.users)}
        groups = {name for each in people for name in each.groups}
        own = self._editor.name or "", self._editor.groups
        if access.scope_of(*own) != WHOLE:
            groups = {each for each in groups if each in own[1] or self._may_view("", [each])}
        users = {each for each in users - {own[0]} if self._may_view(each, [])}
        return {"users": sorted(users), "groups": sorted(groups)}

    def _may_view(self, user: str, groups: list[str]) -> bool:
        return self._site.admits(self._name, viewing(self._site, self._editor, user, groups))

    def _tell(self, **parts: Any) -> None:
        self._board.header.outbox.append({"viewAs": parts})

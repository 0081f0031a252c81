"""A site whose pages need no browser and no threads, for the tests of publishing."""

from contextlib import contextmanager

from dashboard.accounts import write_accounts
from dashboard.catalog.carrying import fitted, portable
from dashboard.catalog.catalog import Catalog
from dashboard.page.board import Board, Gesture
from dashboard.server import Server
from dashboard.server.identity import stranger, user
from dashboard.server.login.passwords import PasswordLogin
from tests.server.team import ACCOUNTS

STAFF = """\
id,Region,Team,Age,Salary
1,South,Quay,31,1000
2,South,Quay,45,2000
3,South,Reef,52,3000
4,North,Fjord,28,77701
5,North,Fjord,39,77702
"""
VIEWS = "data: {path: staff.csv, key: id}\nviews: {ages: {type: histogram, dimension: Age}}\n"
EDITED = VIEWS + "access: {groups: [staff], editors: {users: [ada, eve]}}\n"
SCOPED = """\
access:
  groups: [staff]
  editors: {users: [ada, eve]}
  rows: [{groups: [south], where: {Region: South}}, {groups: [board], where: all}]
  columns: {Salary: {groups: [board]}}
"""
PEOPLE = {
    "ada": user("ada", ["staff", "board"]),
    "eve": user("eve", ["staff", "south"]),
    "bob": user("bob", ["staff", "south"]),
    "cy": user("cy", ["staff", "board"]),
}
TEAMS = {"type": "histogram", "dimension": "Team", "title": "Teams"}


@contextmanager
def serving(folder, layout=None, has_login=True, state="state", **setup):
    """The dashboard is "staff". Without a `layout`, it is the files as they are."""
    site = folder / "site"
    if not site.exists():
        site.mkdir(parents=True)
        (site / "staff.csv").write_text(STAFF)
    if layout:
        (site / "staff.yaml").write_text(layout)
    if has_login:
        write_accounts(folder / "users", ACCOUNTS)
        setup["login"] = PasswordLogin(folder / "users")
    catalog = Catalog([site if (site / "staff.yaml").exists() else site / "staff.csv"])
    server = Server(catalog, state=state and folder / state, **setup)
    try:
        catalog.refresh()
        assert not catalog.problems
        yield server
    finally:
        server.stop()


def edit(server, layout):
    catalog = server.site.catalog
    catalog.file_of("staff").write_text(layout)
    catalog.refresh()
    assert not catalog.problems


class Visit:
    """`heard` has the newest message of each kind, and `notices` the bars that are shown."""

    last_busy = 0.0

    def __init__(self, server, who=None):
        site, visitor = server.site, PEOPLE.get(who, who) or stranger()
        self.board = Board(site.dashboard_for("staff", visitor))
        self.css_classes, self.heard, self.notices, self.transcript = [], {}, {}, ""
        self._jobs = []
        site.pages[self], site.visitors[self] = "staff", visitor
        for listener in site.on_visit:
            listener(self)

    def act(self, job):
        """In turn, as on a page."""
        self._jobs.append(job)
        if len(self._jobs) > 1:
            return
        while self._jobs:
            self._jobs[0](self.board)
            for update in self.board.updates():
                self.heard |= update.message
                self.transcript += str(update.message)
                self.notices |= update.message.get("notices", {})
            del self._jobs[0]

    act_in_a_pause = act

    def ask(self, gesture, /, **arguments):
        """The answer of the dialog, or else all that was heard."""
        self.heard = {}
        self.act(lambda board: board.perform(Gesture(name=gesture, arguments=arguments)))
        return self.heard.get("publishing", self.heard)

    def change(self, **sections):
        """As a link would: `views` are added, and any other section is replaced."""
        dashboard = self.board.header.dashboard
        plain = portable(self.state, dashboard)
        plain = {key: each for key, each in plain.items() if key not in ("grid", "heights")}
        views = plain["views"] | sections.pop("views", {})
        state, losses = fitted(plain | sections | {"views": views}, dashboard)
        assert not losses
        self.act(lambda board: board.viewer.session.change(state))
        return self

    def publish(self, with_filters=True, **more):
        return self.ask("publish", with_filters=with_filters, **more)

    @property
    def state(self):
        return self.board.viewer.state

    @property
    def views(self):
        return list(self.state.views)

    @property
    def status(self):
        return self.board.header.describe()["status"]


def history(answer):
    return [(each["revision"], each["author"], each["note"]) for each in answer["versions"]]

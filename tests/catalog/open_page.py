"""A stand-in for a page that is open on a served folder."""

from dashboard.catalog.catalog import Catalog
from dashboard.page.board import Board
from dashboard.server.freshness import Freshness


class OpenPage:
    """Its dashboard is `d.yaml`, and `notices` are the bars that it shows."""

    def __init__(self, folder, layout):
        self.folder, self.layout, self.notices = folder, folder / "d.yaml", {}
        self.layout.write_text(layout)
        self.catalog = Catalog([folder])
        self.catalog.refresh()
        assert not self.catalog.problems
        self.board = Board(self.catalog.dashboards["d"])
        self.viewer = self.board.viewer
        for view in self.board.views.values():
            view.resize(600, 300)
        Freshness(self.catalog, {self: "d"}, lambda _: self.catalog.dashboards.get("d")).greet(self)

    def act(self, job):
        job(self.board)
        for update in self.board.updates():
            assert "error" not in update.message
            self.notices |= update.message.get("notices", {})

    act_in_a_pause = act

    def poll(self, times=2):
        for _ in range(times):
            self.catalog.refresh()

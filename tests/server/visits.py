"""Pages of a served folder with no browser and no socket, and all that they are sent."""

import json
from concurrent.futures import Future
from contextlib import contextmanager

from dashboard.catalog.catalog import Catalog
from dashboard.page.board import Board, Gesture
from dashboard.page.export.downloads import claim
from dashboard.server import Server
from dashboard.server.login.header import HeaderLogin


@contextmanager
def site_of(folder, **setup):
    """It does not watch its files: refresh its catalog."""
    catalog = Catalog([folder])
    catalog.refresh()
    assert not catalog.problems
    server = Server(catalog, login=HeaderLogin("X-User"), proxies=("127.0.0.1",), **setup)
    try:
        yield server.site
    finally:
        server.stop()


class Visit:
    """One open page of the dashboard `d`. `heard` is the text of every message so far."""

    def __init__(self, site, visitor, size=(600, 350)):
        self.site, self.size, self.heard = site, size, ""
        self.board = Board(site.dashboard_for("d", visitor))
        self.page = site.open("d", self.board, visitor, "")
        self.page.act_in_a_pause = self.page.act  # so that news comes before the next answer
        self.greeting = self.answer()

    @property
    def state(self):
        return self.board.viewer.state

    def updates(self, gesture=None):
        """Those that follow from the gesture, and from what the server has done before it."""
        done = Future()

        def job(board):
            try:
                if gesture:
                    board.perform(gesture)
                for view in board.views.values():
                    view.width or view.resize(*self.size)
                done.set_result(list(board.updates()))
            except Exception as error:
                done.set_exception(error)

        self.page.act(job)
        updates = done.result(120)
        self.heard += json.dumps([each.message for each in updates], ensure_ascii=False)
        return updates

    def answer(self, gesture=None):
        """All the messages, as one."""
        return {key: part for each in self.updates(gesture) for key, part in each.message.items()}

    def ask(self, gesture, /, **arguments):
        return self.answer(Gesture(name=gesture, arguments=arguments))

    def download(self, gesture, /, **arguments):
        """The file's bytes, or the words of the refusal."""
        answer = self.ask(gesture, **arguments)
        if "download" not in answer:
            return answer["refusal"]
        download = claim(answer["download"]["token"])
        data = b"".join(iter(lambda: download.read().result(120), b""))
        assert self.ask("follow_download", token=download.token)["progress"]["status"] == "finished"
        return data

"""A table that was served bare gets a layout, and keeps what was made in the page."""

import pytest

from dashboard.catalog import load
from dashboard.exports.layout import viewers_layout_text
from dashboard.page.board import Board, Gesture
from tests.server.publishers import SCOPED, STAFF, TEAMS, Visit, serving


def published(folder):
    """Returns the name and the text of the layout that its owner then downloads."""
    with serving(folder, has_login=False) as server:
        owner = Visit(server).change(views={"teams": TEAMS}, title="Our people")
        owner.publish()
        name = owner.ask("export_layout")["download"]["name"]
        return name, viewers_layout_text(owner.board.header.dashboard, owner.state)


def test_a_layout_that_only_adds_access_keeps_the_published_start(tmp_path):
    published(tmp_path)
    with serving(tmp_path, "data: {path: staff.csv}\n" + SCOPED) as server:
        ada, bob = Visit(server, "ada"), Visit(server, "bob")
        assert not any(ada.notices.values())
        assert (bob.state.title, bob.status) == ("Our people", "3 of 3 records")
        assert "teams" in bob.views


def test_the_downloaded_layout_takes_over_the_tables_name_and_history(tmp_path):
    name, text = published(tmp_path)
    assert name == "staff.yaml"
    with serving(tmp_path, text + SCOPED) as server:
        assert "teams" in Visit(server, "bob").views
        versions = Visit(server, "ada").ask("open_publishing")["versions"]
        assert 'Added "Teams".' in versions[-1]["note"]


@pytest.mark.parametrize(
    ("served", "name"), [("Our Staff v1.2.csv", "Our Staff v1.2.yaml"), ("d.yaml", "people.yaml")]
)
def test_only_a_bare_table_names_the_download(tmp_path, served, name):
    """A download lacks the rules of a layout, so it must not be offered in that file's place."""
    (tmp_path / "Our Staff v1.2.csv").write_text(STAFF)
    (tmp_path / "d.yaml").write_text("title: People\ndata: {path: Our Staff v1.2.csv}\n")
    board = Board(load(tmp_path / served))
    board.perform(Gesture(name="export_layout", arguments={}))
    heard = {key: each for update in board.updates() for key, each in update.message.items()}
    assert heard["download"]["name"] == name

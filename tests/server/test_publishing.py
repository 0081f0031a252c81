"""Editors publish their page as everyone's start, and can bring back any earlier one."""

import logging
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dashboard.layout.changes import changes_in_words
from dashboard.server.saved_views import Person
from dashboard.server.starts import FILE_EDITED
from dashboard.server.store import FILE_NAME
from tests.server.publishers import EDITED, STAFF, TEAMS, VIEWS, Visit, edit, history, serving

OLDER = {"Age": {"min": 40}}
ROWS = {"type": "records", "title": "Rows"}


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path, EDITED) as server:
        yield server


def with_teams(server, who="ada"):
    return Visit(server, who).change(views={"teams": TEAMS})


@pytest.mark.parametrize(
    ("with_filters", "status"), [(True, "2 of 5 records, 1 selected"), (False, "5 of 5 records")]
)
def test_new_visitors_start_from_what_was_published(server, with_filters, status, caplog):
    ada = with_teams(server).change(filters=OLDER, selection={"where": {"Team": "Reef"}})
    with caplog.at_level(logging.INFO):
        assert ada.publish(with_filters)["done"] == "Version 1 is now everyone's start."
    bob = Visit(server, "bob")
    assert (bob.views, bob.status) == (["ages", "teams"], status)
    assert "'ada' published version 1 of 'staff'" in caplog.text
    assert ada.status == "2 of 5 records, 1 selected"
    assert not any(ada.notices.values())


def test_without_the_editors_filters_the_start_keeps_its_own(tmp_path):
    with serving(tmp_path, EDITED + "filters: {Region: South}\n") as server:
        ada = Visit(server, "ada").change(filters=OLDER)
        changes = ada.ask("open_publishing")["changes"]
        assert changes == {"withFilters": "Changed the filters.", "withoutFilters": ""}
        ada.change(views={"teams": TEAMS}).publish(with_filters=False)
        assert Visit(server, "bob").status == "3 of 5 records"

        ada.change(computed={"Twice": "Age * 2"}, filters=OLDER | {"Twice": {"min": 100}}).publish()
        ada.change(filters={}, views={"rows": ROWS}).publish(with_filters=False)
        assert Visit(server, "bob").status == "1 of 5 records"
        ada.change(computed={}).publish(with_filters=False)
        bob = Visit(server, "bob")
        assert (bob.status, any(bob.notices.values())) == ("2 of 5 records", False)


def test_an_address_with_no_link_goes_back_to_the_published_start(server):
    ada = with_teams(server)
    ada.publish()
    assert ada.ask("write_address")["address"] == ""
    bob = Visit(server, "bob").change(filters=OLDER, views={"rows": ROWS})
    bob.ask("open_address", fragment="")
    assert (bob.views, bob.status) == (["ages", "teams"], "5 of 5 records")


def test_links_and_saved_views_keep_their_meaning(server):
    bob = Visit(server, "bob").change(filters=OLDER)
    address, link = bob.ask("write_address")["address"], bob.ask("share_link")["link"]
    view = bob.ask("add_saved", name="Older")["saved"]["added"]
    with_teams(server).change(filters={"Region": "North"}).publish()
    openings = [("open_address", {"fragment": each}) for each in (address, link)]
    for gesture, arguments in [*openings, ("open_saved", {"view": view})]:
        cy = Visit(server, "cy")
        cy.ask(gesture, **arguments)
        assert cy.state == bob.state
        assert not any(cy.notices.values())


def test_an_open_page_takes_it_as_an_edit_of_the_layout(server):
    bob = Visit(server, "bob").change(filters=OLDER)
    with_teams(server).publish()
    assert bob.views == ["ages"]
    address = bob.ask(bob.notices["layout"]["gesture"])["reopen"]
    again = Visit(server, "bob")
    again.ask("open_address", is_first=True, **address)
    assert (again.views, again.status) == (["ages", "teams"], "2 of 5 records")
    assert not any(again.notices.values())


def test_any_version_and_the_files_own_layout_can_be_restored(server):
    ada = with_teams(server)
    ada.publish()
    first = ada.change(views={"rows": ROWS}, filters=OLDER).publish()["versions"][-1]["id"]
    eve = Visit(server, "eve")
    eve.ask("open_start", version=first)
    assert eve.views == ["ages", "teams"]
    assert Visit(server, "bob").views == ["ages", "teams", "rows"]
    eve.ask("restore_start", revision=2)
    assert eve.views == Visit(server, "bob").views == ["ages"]
    answer = eve.ask("restore_start", revision=3, version=first)
    assert eve.views == Visit(server, "bob").views == ["ages", "teams"]
    assert history(answer) == [
        (4, "eve", "Restored version 1."),
        (3, "eve", "Went back to the file's own layout."),
        (2, "ada", 'Added "Rows". Changed the filters.'),
        (1, "ada", 'Added "Teams".'),
    ]


def test_two_editors_at_once_lose_nothing_silently(server):
    ada, eve = with_teams(server), Visit(server, "eve").change(views={"rows": ROWS})
    ada.publish()
    conflict = eve.publish()["conflict"]
    assert (conflict["author"], conflict["note"]) == ("ada", 'Added "Teams".')
    assert "newer version" in eve.ask("restore_start", revision=0)["problem"]
    assert Visit(server, "bob").views == ["ages", "teams"]
    answer = eve.publish(over=conflict["revision"])
    assert history(answer)[0] == (2, "eve", 'Added "Rows". Removed "Teams".')
    assert ada.publish(over=1)["conflict"]["author"] == "eve"


def test_it_survives_a_restart_and_new_data(tmp_path):
    with serving(tmp_path, EDITED) as server:
        with_teams(server).change(filters=OLDER).publish()
    (tmp_path / "site" / "staff.csv").write_text(STAFF + "6,North,Fjord,60,1\n")
    with serving(tmp_path) as server:
        bob = Visit(server, "bob")
        assert (bob.views, bob.status) == (["ages", "teams"], "3 of 6 records")
        (tmp_path / "site" / "staff.csv").write_text(STAFF.replace("Team", "Crew"))
        for _ in range(2):
            server.site.catalog.refresh()
        later = Visit(server, "bob")
        assert later.status == bob.status == "2 of 5 records"
        assert 'no column "Team"' in later.notices["losses"]["detail"]


def test_a_database_of_the_first_schema_takes_one_and_keeps_its_views(tmp_path):
    (tmp_path / "state").mkdir()
    with closing(sqlite3.connect(tmp_path / "state" / FILE_NAME)) as database:
        database.executescript((Path(__file__).parents[1] / "data" / "sharing-v1.sql").read_text())
        before = database.execute("SELECT name, body FROM views").fetchall()
    with serving(tmp_path, EDITED) as server:
        with_teams(server).publish()
        assert Visit(server, "bob").views == ["ages", "teams"]
    with closing(sqlite3.connect(tmp_path / "state" / FILE_NAME)) as database:
        assert database.execute("SELECT name, body FROM views").fetchall()[:-1] == before


def test_dashboards_of_one_name_have_their_own(tmp_path, monkeypatch):
    monkeypatch.setattr("dashboard.server.namesakes.user_data_path", lambda *_, **__: tmp_path)
    with serving(tmp_path / "ours", EDITED, state=tmp_path) as server:
        with_teams(server).publish()
    with serving(tmp_path / "theirs", EDITED, state=tmp_path) as server:
        assert Visit(server, "bob").views == ["ages"]
    (tmp_path / "ours").rename(tmp_path / "moved")
    with serving(tmp_path / "moved", state=tmp_path) as server:
        assert Visit(server, "bob").views == ["ages", "teams"]


def test_a_later_edit_of_the_file_wins_and_editors_are_told(server):
    ada = with_teams(server)
    ada.publish()
    edit(server, EDITED.replace("[ada, eve]", "[ada]") + "# who, and a comment\n")
    assert Visit(server, "bob").views == ["ages", "teams"]
    edit(server, EDITED + "title: New\n")
    assert "file has been edited" in ada.change(filters=OLDER).publish(over=2)["problem"]
    edit(server, EDITED)  # a further edit, although it undoes the last
    bob, eve = Visit(server, "bob"), Visit(server, "eve")
    assert bob.views == ["ages"]
    assert not any(bob.notices.values())
    assert ada.notices["start"] == eve.notices["start"]
    answer = eve.ask(eve.notices["start"]["gesture"])
    assert history(answer) == [(2, "", FILE_EDITED), (1, "ada", 'Added "Teams".')]
    eve.ask("restore_start", revision=2, version=answer["versions"][1]["id"])
    assert Visit(server, "bob").views == ["ages", "teams"]
    assert ada.notices["start"] is eve.notices["start"] is None


def test_only_present_editors_are_offered_it(server):
    ada, bob = with_teams(server), with_teams(server, "bob")
    assert (ada.heard.get("mayPublish"), bob.heard.get("mayPublish")) == (True, None)
    edit(server, EDITED.replace("[ada, eve]", "[eve]"))
    assert ada.heard["mayPublish"] is False
    for visit in ada, bob:
        for gesture, arguments in [
            ("publish", {"with_filters": True}),
            ("restore_start", {"revision": 0}),
            ("open_start", {}),
            ("open_publishing", {}),
        ]:
            assert "access.editors" in visit.ask(gesture, **arguments)["refusal"]
    assert Visit(server, "eve").ask("open_publishing")["versions"] == []


def test_the_gestures_of_saved_views_do_not_reach_it(server):
    ada = with_teams(server)
    ada.publish()
    present, first = ada.change(filters=OLDER).publish()["versions"]
    bob = Visit(server, "bob")
    for gesture, arguments in [
        ("update_saved", {"view": present["id"], "over": 2}),
        ("delete_saved", {"view": present["id"], "revision": 2}),
        ("restore_saved", {"version": first["id"], "revision": 2}),
    ]:
        answer = bob.ask(gesture, **arguments)["saved"]
        assert answer["problem"]
        assert answer["views"] == answer["deleted"] == []
    assert ada.ask("open_publishing")["revision"] == 2


def test_someone_alone_on_their_machine_publishes_a_table_with_no_layout(tmp_path):
    with serving(tmp_path, has_login=False) as server:
        assert with_teams(server, None).publish()["done"]
    with serving(tmp_path, has_login=False) as server:
        assert "teams" in Visit(server).views


@pytest.mark.parametrize(
    "setup",
    [{"has_login": False, "proxies": ("127.0.0.1",)}, {"has_login": True}],
    ids=["no login behind a proxy", "a login and no editors"],
)
def test_on_a_server_for_others_nobody_publishes_unless_named(tmp_path, setup):
    with serving(tmp_path, VIEWS, **setup) as server:
        visit = with_teams(server, "ada" if setup["has_login"] else None)
        assert "access.editors" in visit.publish()["refusal"]


def test_a_server_with_no_state_folder_says_that_it_will_not_last(tmp_path):
    with serving(tmp_path, EDITED, state=None) as server:
        assert "until it restarts" in with_teams(server).publish()["done"]


@pytest.mark.parametrize(
    ("after", "words"),
    [
        ({}, ""),
        ({"fingerprint": "other"}, ""),
        ({"grid": ["a a"]}, "Changed the arrangement."),
        ({"tab": "Closer"}, "Changed which tab opens first."),
        ({"filters": None}, "Removed the filters."),
        ({"views": {"a": {"type": "records"}}}, 'Changed "Records".'),
        ({"views": dict.fromkeys("abcd", TEAMS), "grid": ["a b c d"]}, "Added 3 views."),
        (
            {"title": "New", "color": "Team", "weight": "Age"},
            "Changed the title, the colouring and settings.",
        ),
    ],
)
def test_what_changed_is_said_in_a_few_words(after, words):
    before = {"views": {"a": TEAMS}, "filters": OLDER}
    after = {key: each for key, each in (before | after).items() if each}
    assert changes_in_words(before, after) == words


def test_a_start_that_cannot_be_read_gives_way_to_the_file_until_it_is_replaced(server, caplog):
    digest = server.site.catalog.dashboards["staff"].edition.digest
    server.sharing.starts.publish("staff", 0, digest, Person("", "eve"), {"version": 99}, "")
    ada = with_teams(server)
    assert ada.views == ["ages", "teams"]
    assert "published start of 'staff' cannot be used" in caplog.text
    assert ada.publish(over=ada.publish()["conflict"]["revision"])["done"]
    assert Visit(server, "bob").views == ["ages", "teams"]


def test_a_layouts_digest_stays_as_it_is_stored(server):
    """Another would have every upgrade count as an edit of the file."""
    assert server.site.catalog.dashboards["staff"].edition.digest[:16] == "65791e9b895bff90"

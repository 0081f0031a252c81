"""A published start changes no source and no rule, and shows nobody what is not theirs."""

import json
from dataclasses import replace

import pytest

from dashboard.catalog.carrying import fitted, portable
from dashboard.server.identity import Viewed
from dashboard.server.saved_views import Person
from tests.server.publishers import PEOPLE, SCOPED, STAFF, TEAMS, VIEWS, Visit, serving

PAY = {"type": "histogram", "dimension": "Salary"}
RULED = VIEWS + 'computed: {Zone: "Region"}\n' + SCOPED.replace("{Region:", "{Zone:")
CRAFTED = {
    "data": {"path": "../users", "url": "sqlite://", "query": "select 1"},
    "access": {"groups": ["all"], "editors": {"users": ["bob"]}},
    "lookups": [{"path": "other.csv", "on": "id"}],
    "engine": {"dask": "local"},
    "computed": {"Zone": "'South'", "Salary": "1", "Twice": "Salary * 2"},
    "dimensions": {"Region": {"type": "text"}, "Zone": {"type": "text"}},
    "options": {"map": {"tiles": "https://tiles.invalid/{z}/{x}/{y}.png"}},
    "views": {
        "map": {"type": "map", "lat": "Age", "lon": "id", "geojson": "other.json", "tiles": "osm"},
        "card": {"type": "details", "image": "Team"},
        "code": {"type": "python", "plot": "os.getcwd"},
        "plugged": {"type": "os.path:join"},
        "pay": PAY,
    },
}


def by_link(server):
    """The editor opens a link that was made for the purpose, and publishes what that shows."""
    ada = Visit(server, "ada")
    ada.board.viewer.session.change(fitted(CRAFTED, ada.board.header.dashboard)[0])
    assert ada.publish()["done"]


def by_database(server):
    digest = server.site.catalog.dashboards["staff"].edition.digest
    server.sharing.starts.publish("staff", 0, digest, Person("", "ada"), CRAFTED, "")


@pytest.mark.parametrize("publish", [by_link, by_database])
def test_it_carries_no_source_rule_file_address_or_code(tmp_path, publish):
    with serving(tmp_path, RULED) as server:
        site = server.site
        before = {who: site.dashboard_for("staff", PEOPLE[who]) for who in ("cy", "bob")}
        publish(server)
        for who, old in before.items():
            new = site.dashboard_for("staff", PEOPLE[who])
            assert "card" in new.state.views
            assert new.engine is old.engine
            assert (new.source, new.access, new.picture_columns) == (old.source, old.access, [])
            for word in ("users", "sqlite", "other.", "tiles", "osm", "os.", "dask"):
                assert word not in repr(new.state)
            assert "Zone" not in new.state.computed
        bob = Visit(server, "bob")
        assert bob.status == "3 of 3 records"
        assert not site.is_editor("staff", PEOPLE["bob"])
        for view in bob.board.views.values():
            view.resize(600, 300)
        bob.ask("rest")
        assert not any(word in bob.transcript for word in ("North", "Fjord", "3000", "3,000"))


def test_readers_get_none_of_the_editors_other_rows_and_columns(tmp_path):
    with serving(tmp_path, VIEWS + SCOPED) as server:
        ada = Visit(server, "ada").change(
            views={"teams": TEAMS, "pay": PAY},
            computed={"Twice": "Salary * 2"},
            dimensions={"Team": {"order": ["Fjord", "Reef", "Quay"]}},
            filters={"Team": {"in": ["Fjord", "Quay"]}},
            selection={"records": [1, 5]},
        )
        ada.publish()
        assert Visit(server, "cy").state == ada.state
        bob = Visit(server, "bob")
        assert bob.status == "2 of 3 records, 1 selected"
        assert "teams" in bob.views
        assert not any(bob.notices.values())
        seen = bob.transcript + str(portable(bob.state, bob.board.header.dashboard))
        assert not any(word in seen for word in ("Fjord", "Salary", "Twice", "'5'"))


def test_an_axis_keeps_round_ends_for_readers_of_other_rows(tmp_path):
    with serving(tmp_path, VIEWS + SCOPED.replace("{Salary:", "{Team:")) as server:
        axes = {"Age": {"range": [18, 70]}, "Salary": {"range": [0, 77702]}}
        Visit(server, "ada").change(dimensions=axes).publish()
        state = Visit(server, "bob").state
        assert [state.dimension(each).range for each in axes] == [(18, 70), (None, None)]


def test_an_editor_who_sees_less_cannot_take_views_from_those_who_see_more(tmp_path):
    with serving(tmp_path, VIEWS + SCOPED) as server:
        assert Visit(server, "eve").change(views={"teams": TEAMS}).publish()["done"]
        first = Visit(server, "ada").change(views={"pay": PAY}).publish()["versions"][-1]["id"]
        eve = Visit(server, "eve").change(title="Mine")
        assert "not open to you" in eve.publish()["problem"]
        assert "not open to you" in eve.ask("restore_start", revision=2, version=first)["problem"]
        assert "Salary" not in eve.transcript
        assert Visit(server, "cy").state.settings("pay")["dimension"] == "Salary"


def test_it_is_refused_in_view_as(tmp_path):
    with serving(tmp_path, VIEWS + SCOPED) as server:
        as_cy = replace(PEOPLE["ada"], viewing=Viewed("cy", ("staff", "board")))
        ada = Visit(server, as_cy).change(views={"teams": TEAMS})
        assert "mayPublish" not in ada.transcript
        assert "Leave View as" in ada.publish()["refusal"]
        assert Visit(server, "cy").views == ["ages"]


def test_a_cut_table_is_not_remembered_as_the_dashboards_own(tmp_path, monkeypatch):
    monkeypatch.setattr("dashboard.server.namesakes.user_data_path", lambda *_, **__: tmp_path)
    with serving(tmp_path, VIEWS + SCOPED, state=tmp_path) as server:
        Visit(server, "ada").change(views={"teams": TEAMS}).publish()
        Visit(server, "bob").ask("add_saved", name="Ours")
        with server.sharing._store.transaction() as database:
            ((traits,),) = database.execute("SELECT traits FROM dashboards").fetchall()
        assert json.loads(traits)["cells"] == server.site.catalog.dashboards["staff"].fingerprint


def test_a_reader_of_some_rows_keeps_their_start_under_new_data(tmp_path):
    with serving(tmp_path, VIEWS + SCOPED) as server:
        bob = Visit(server, "bob")
        Visit(server, "ada").change(views={"teams": TEAMS}).publish()
        later = Visit(server, "bob")
        (tmp_path / "site" / "staff.csv").write_text(STAFF + "6,South,Reef,60,1\n")
        for _ in range(2):
            server.site.catalog.refresh()
        assert bob.status == later.status == "4 of 4 records"
        assert (bob.views, later.views) == (["ages"], ["ages", "teams"])
        assert (bool(bob.notices["layout"]), later.notices["layout"]) == (True, None)

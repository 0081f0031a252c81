"""A link, a saved view or a colleague shows a viewer none of another viewer's values."""

import json
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from random import Random

import numpy as np
import pandas as pd
import pytest

from dashboard.catalog import stripping
from dashboard.catalog.carrying import fitted, portable
from dashboard.engine.analysis.clusters import engine_for
from dashboard.engine.questions.records import Cells
from dashboard.layout import yaml_text
from dashboard.model.clauses import Pareto, Text
from dashboard.model.recent import has_phrases
from dashboard.server.identity import user
from tests.monkey.gestures import Gesturer
from tests.monkey.table import LAYOUT, SEEDS, orders
from tests.server.visits import Visit, site_of

NORA, NED = user("nora", ["north"]), user("ned", ["north"])
SAM, ADA = user("sam", ["south"]), user("ada", ["board"])
ACCESS = {
    "rows": [
        {"groups": ["north"], "where": {"region": "North"}},
        {"groups": ["south"], "where": {"region": "South"}},
        {"groups": ["board"], "where": "all"},
    ],
    "columns": {"secret_wage": {"groups": ["board", "south"]}},
}
SALES = pd.DataFrame(
    {
        "id": ["n1", "secret1", "n2", "secret2", "n3", "n4"],
        "region": ["North", "South", "North", "South", "North", "North"],
        "client": ["Acme", "Secret Ltd", "Bolt", "Acme", "Acme", "Bolt"],
        "price": [10, 7777, 20, 8888, 30, 40],
        "units": [1, 2, 3, 4, 5, 6],
        "secret_wage": [1, 2, 3, 4, 5, 6],
    }
)
SECRETS = "secret", "7777", "7,777", "8888", "8,888", "south"
VIEWS = {
    "dots": {"type": "scatter", "x": "price", "y": "units"},
    "rows": {"type": "records"},
    "tree": {"type": "treemap", "path": ["client", "region"]},
    "heat": {"type": "heatmap", "name": "client"},
}
PRICE = {"dimension": "price", "range": [10, 8888]}
UNITS = {"dimension": "units", "range": [1, 6]}
RANKS = {
    "dimension": "price",
    "scale": "rank",
    "knots": [[10, 0], [40, 0.6], [7777, 0.8], [8888, 1]],
}
CLIENTS = {"dimension": "client", "categories": ["Acme", "Bolt", "Secret Ltd"]}
EVERY = "n1 n2 n3 n4"
NOT_YOURS, WIDER = "That part was left out", "so more records may pass"


def served(folder, frame=SALES, **layout):
    frame.to_parquet(folder / "t.parquet")
    own = {"data": {"path": "t.parquet", "key": frame.columns[0]}, "access": ACCESS}
    (folder / "d.yaml").write_text(yaml_text({"views": VIEWS} | layout | own))
    return site_of(folder)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with served(
        tmp_path_factory.mktemp("site"), dimensions={"client": {"type": "category"}}
    ) as site:
        yield site


def showing(site, visitor, changes):
    """A page in the layout's state with these changes."""
    visit = Visit(site, visitor, size=(0, 0))
    dashboard = visit.board.header.dashboard
    state, losses = fitted(portable(visit.state, dashboard) | changes, dashboard)
    assert not losses
    visit.board.viewer.session.change(state)
    return visit


def opened(site, visitor, fragment):
    visit = Visit(site, visitor)
    notice = visit.ask("open_address", fragment=fragment)["notices"]["opened"]
    return visit, notice and f"{notice['text']} {notice['detail']}"


def held(visit, clause=None):
    cells = visit.board.viewer.engine.ask(Cells(clause or visit.state.active, ("id",)))
    return " ".join(cells["id"].to_pylist())


def secrets_in(visit, secrets=SECRETS):
    """In its messages, its state, or its layout as a file."""
    text = (
        f"{visit.download('export_layout')} {portable(visit.state, visit.board.header.dashboard)}"
    )
    return [each for each in secrets if each in f"{visit.heard} {text}".lower()]


def box(x, y, low, high):
    return {"lasso": {"x": x, "y": y, "points": [[low, -1], [high, -1], [high, 2], [low, 2]]}}


def view(name, **settings):
    return {"views": VIEWS | {name: VIEWS[name] | settings}}


@pytest.mark.parametrize(
    ("changes", "active", "words"),
    [
        ({"filters": {"client": ["Secret Ltd", "Bolt"]}}, "n2 n4", NOT_YOURS),
        ({"filters": {"client": ["Secret Ltd"]}}, "", NOT_YOURS),
        ({"filters": {"client": ["Acme"]}}, "n1 n3", None),
        ({"filters": {"price": {"in": [7777, 20]}}}, "n2", NOT_YOURS),
        ({"filters": {"price": {"min": 7777, "max": 8888}}}, "", NOT_YOURS),
        ({"filters": {"price": {"min": 25}}}, "n3 n4", None),
        ({"filters": {"price": {"min": 25, "max": 7777}}}, "n3 n4", None),
        ({"keep": [{"not": {"where": {"price": {"min": 25, "before": 8888}}}}]}, "n1 n2", None),
        ({"filters": {"secret_wage": {"min": 3}}}, EVERY, WIDER),
        ({"computed": {"c": "secret_wage * 2"}, "filters": {"c": {"min": 6}}}, EVERY, WIDER),
        ({"keep": [{"not": {"where": {"client": ["Secret Ltd", "Bolt"]}}}]}, "n1 n3", NOT_YOURS),
        ({"keep": [{"keys": ["secret1", "n2"]}]}, "n2", NOT_YOURS),
        ({"keep": [{"text": "secret l"}]}, "", NOT_YOURS),
        ({"keep": [{"text": "bolt"}]}, "n2 n4", None),
        ({"keep": [box(PRICE, UNITS, 0.0005, 0.003)]}, "n2 n3", None),  # from 14.4 to 36.6
        ({"keep": [box(RANKS, UNITS, 0.1, 0.5)]}, "n2 n3", None),  # from 15 to 35
        ({"keep": [box(CLIENTS, UNITS, 0.4, 1)]}, "n2 n4", None),
        ({"keep": [{"angle": {"left": PRICE, "right": UNITS, "min": 0.5}}]}, "n3 n4", None),
        ({"dimensions": {"client": {"type": "category", "order": ["Secret Ltd"]}}}, EVERY, None),
        ({"dimensions": {"price": {"labels": {"7777": "Secret deal"}}}}, EVERY, None),
        ({"dimensions": {"price": {"range": [10, 8888]}}}, EVERY, None),
        ({"play": {"dimension": "price", "last": 8888}}, EVERY, None),
        (view("rows", search="Secret Ltd"), EVERY, "search was left out"),
        (view("tree", zoom=["Secret Ltd"]), EVERY, None),
        (view("heat", places={"Secret Ltd": 1}), EVERY, None),
        (view("rows", filters={"client": ["Secret Ltd"]}), EVERY, NOT_YOURS),
    ],
)
def test_a_link_opens_on_the_receivers_rows_with_none_of_the_senders_values(
    site, changes, active, words
):
    visit, notice = opened(site, NORA, showing(site, ADA, changes).ask("write_address")["address"])
    assert held(visit) == active
    assert words in notice if words else notice is None
    assert secrets_in(visit) == []


@pytest.mark.parametrize(
    ("sent", "received"),
    [
        ((12.5, 1250), (12.5, 1250)),
        ((20.0001, 7777), (30, 8000)),
        ((19.9999, 39.9999), (20, 30)),
        ((-1234.5, 20.777), (-1000, 20)),
    ],
)
def test_a_ranges_ends_are_round_and_hold_the_same_records(tmp_path, sent, received):
    with served(tmp_path, SALES.assign(price=[10.5, 7777, 20, 8888, 30, 40])) as site:
        sender = showing(site, ADA, {"filters": {"price": {"min": sent[0], "max": sent[1]}}})
        visit, notice = opened(site, NORA, sender.ask("share_link")["link"])
        [span] = visit.state.filters["price"].ranges
        assert ((span.min, span.max), notice) == (received, None)
        assert held(visit) == held(visit, sender.state.active)


def test_a_short_link_a_saved_view_and_its_versions_do_the_same(site):
    sender = showing(site, SAM, {"filters": {"client": ["Secret Ltd", "Acme"]}})
    link, view = (
        sender.ask("share_link")["link"],
        sender.ask("add_saved", name="A")["saved"]["added"],
    )
    sender.ask("update_saved", view=view)
    [version] = sender.ask("list_saved", versions_of=view)["saved"]["versions"]
    for gesture, arguments in {
        "open_address": {"fragment": link},
        "open_saved": {"view": view},
        "open_version": {"version": version["id"]},
    }.items():
        visit = Visit(site, NORA)
        assert NOT_YOURS in visit.ask(gesture, **arguments)["notices"]["opened"]["detail"]
        assert (held(visit), secrets_in(visit)) == ("n1 n3", [])


def test_a_forbidden_value_is_answered_like_one_that_no_record_has(site):
    def heard(value):
        sender = showing(site, ADA, {"filters": {"client": [value, "Bolt"]}})
        visit, _ = opened(site, NORA, sender.ask("share_link")["link"])
        visit.ask("write_address")
        return visit.heard

    assert heard("Secret Ltd") == heard("Nobody Inc")


def test_a_state_opens_whole_with_the_same_rows_or_with_all(site):
    changes = {"keep": [box(CLIENTS, UNITS, 0.4, 1)], "filters": {"client": ["Bolt", "Gone"]}}
    sender = showing(site, NORA, changes)
    for receiver in NED, ADA:
        visit, notice = opened(site, receiver, sender.ask("write_address")["address"])
        assert (visit.state.active, notice) == (sender.state.active, None)


def test_the_layouts_own_values_stay_without_a_notice(tmp_path):
    with served(tmp_path, filters={"region": ["North", "South"]}) as site:
        visit, notice = opened(site, NORA, showing(site, ADA, {}).ask("share_link")["link"])
        assert (visit.state.filters["region"].values, notice) == (("North", "South"), None)


def test_what_the_receiver_lacks_in_the_layout_too_is_no_news(tmp_path):
    pay = {"type": "scatter", "x": "price", "y": "secret_wage"}
    views = {"pay": pay, "tiles": {"type": "numbers", "measures": ["count()", "wages"]}}
    layout = {"measures": {"wages": "sum(twice)"}, "computed": {"twice": "secret_wage * 2"}}
    with served(tmp_path, views=views, controls=["client", "secret_wage"], **layout) as site:
        sender = showing(site, ADA, {"filters": {"client": ["Bolt"]}})
        visit, notice = opened(site, NORA, sender.ask("share_link")["link"])
        assert (held(visit), notice) == ("n2 n4", None)
        sender = showing(site, ADA, {"views": views | {"new": pay}, "grid": ["pay tiles new"]})
        assert "A view" in opened(site, NORA, sender.ask("share_link")["link"])[1]


def test_a_shape_with_too_many_records_is_cleared_with_a_notice(site, monkeypatch):
    monkeypatch.setattr(stripping, "MOST_PICKED", 1)
    sender = showing(site, ADA, {"keep": [box(RANKS, UNITS, 0.1, 0.5)]})
    visit, notice = opened(site, NORA, sender.ask("share_link")["link"])
    assert (held(visit), "was cleared" in notice) == (EVERY, True)


def test_an_address_can_be_neither_read_nor_added_to(site):
    sender = showing(site, SAM, {"filters": {"client": ["Secret Ltd"]}})
    _, base, changes = sender.ask("write_address")["address"].split(".")
    with pytest.raises(zlib.error):
        zlib.decompress(urlsafe_b64decode(changes + "=="))
    own = Visit(site, NORA).board.header.dashboard
    claim = zlib.compress(json.dumps({"scope": own.scope.digest}).encode())
    for stored in f"v1.{base}", sender.ask("share_link")["link"]:
        visit, notice = opened(
            site, NORA, f"{stored}.{urlsafe_b64encode(claim).decode().strip('=')}"
        )
        assert "cannot be opened" in notice
        assert secrets_in(visit) == []


def test_only_colleagues_with_the_same_rows_are_seen_and_followed(tmp_path):
    with served(tmp_path) as site:
        nora, ned, sam, other_sam = (Visit(site, each) for each in (NORA, NED, SAM, SAM))
        for each in ned, sam:
            each.ask("join_room")
        [seat] = (other_sam.ask("join_room") | other_sam.answer())["colleagues"]
        [colleague] = (nora.ask("join_room") | nora.answer())["colleagues"]
        assert (seat["name"], colleague["name"]) == ("sam", "ned")
        assert nora.ask("follow", colleague=seat["id"])["refusal"] == "That colleague has left."
        nora.ask("follow", colleague=colleague["id"])
        ned.board.viewer.session.change(showing(site, NED, {"keep": [{"keys": "n2"}]}).state)
        nora.answer()
        assert held(nora) == "n2"
        assert '"sam' not in nora.heard


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_no_state_of_the_monkeys_carries_a_value_or_changes_its_records(tmp_path, seed):
    frame = orders(300).assign(region=np.resize(["North", "South", "South"], 300))
    is_secret = (frame.region == "South") & (frame.index % 2 == 0)
    for name in "order", "kind", "city":
        frame[name] = frame[name].mask(is_secret, "A secret " + frame[name].fillna(""))
    frame["secret_wage"] = frame.price.fillna(1) * 2
    frame.loc[4, "price"] = 987654321
    with served(tmp_path, frame, **LAYOUT) as site:
        sender, own = Visit(site, ADA), site.dashboard_for("d", NORA)
        whole, mine = sender.board.header.dashboard, set(frame.order[frame.region == "North"])
        gesturer, states, compared = Gesturer(sender.board, Random(seed)), [], 0
        for _ in range(100):
            for update in sender.updates(gesturer.next()):
                gesturer.note(json.loads(json.dumps(update.message)))
            states += [] if sender.state in states[-1:] else [sender.state]
        assert any("a secret" in str(portable(each, whole)).lower() for each in states)
        for before in states:
            after, notices = fitted(portable(before, whole), own)
            text = f"{portable(after, own)} {notices}".lower()
            assert [each for each in ("secret", "south", "987654321") if each in text] == []
            if all(NOT_YOURS in each for each in notices) and not is_relative(before):
                assert orders_of(after, own) == [each & mine for each in orders_of(before, whole)]
                compared += 1
        assert compared > 5


def is_relative(state):
    """Whether what it holds depends on the other records or columns."""
    return has_phrases(state) or any(isinstance(each, Pareto | Text) for each in state.leaves())


def orders_of(state, dashboard):
    """The active and the selected ones."""
    engine = engine_for(dashboard.engine, state)
    cells = (engine.ask(Cells(each, ("order",))) for each in (state.active, state.selected))
    return [set(each["order"].to_pylist()) for each in cells]

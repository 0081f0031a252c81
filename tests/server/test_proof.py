"""Nothing of a forbidden row or column reaches a viewer.

Two servers have tables that differ only there. The same gestures must then give the viewer the same
messages, marks and files. MONKEY_SEEDS="1 2 3" tries other sequences.
"""

import json
import logging
import os
import re
from contextlib import ExitStack
from dataclasses import fields, is_dataclass
from io import BytesIO
from operator import eq
from random import Random
from threading import Event
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest

from dashboard.catalog import carrying
from dashboard.layout import yaml_text
from dashboard.model.clauses import Filter
from dashboard.server.identity import user
from dashboard.server.previews import Previews
from tests.monkey.gestures import Gesturer
from tests.monkey.table import LAYOUT, SEEDS, orders
from tests.server.visits import Visit, site_of

pytestmark = pytest.mark.slow

VIEWER, BOSS = user("nora", ["north"]), user("ada", ["board"])
EVERYONE = {"groups": ["north", "board"]}
RULES = {
    "editors": {"users": ["ada"]},
    "rows": [
        {"groups": ["north"], "where": {"region": "North"}},
        {"groups": ["board"], "where": "all"},
    ],
    "columns": {"wage": {"groups": ["board"]}},
}
COMPUTED = {"cost": "wage * units", "usual": "per(kind, mean(price))"}
VIEWS = LAYOUT["views"] | {"parallel": {"type": "parallel", "axes": ["day", "wage", "price"]}}
OWN = orders(330).assign(region="North")
# How many of their own records the viewer has in each reading. The last changes only the others'.
READINGS = 300, 330, 330
GESTURES = 40  # after each


def table(twin, reading, ending):
    """The viewer's records in their order, among others that are unlike those of the twin."""
    random = np.random.default_rng([twin, reading if twin else min(reading, 1)])
    own = OWN[: READINGS[reading]]
    others = OWN.sample((40, 700)[twin], replace=True, random_state=random).assign(
        order=lambda frame: [f"Other {twin}-{at}" for at in range(len(frame))],
        region=lambda frame: random.choice(["South", f"West {twin}", None], len(frame)),
        kind=lambda frame: random.choice(["books", f"arms {twin}", "zinc"][twin:], len(frame)),
        city=("Atlantis", "Ys")[twin],
        lat=80.0 * twin - 70,
        price=lambda frame: frame.price * (-1000, 1e6)[twin],
        day=lambda frame: frame.day + pd.Timedelta(days=(-4000, 900)[twin]),
        weight=lambda frame: frame.weight.where(random.random(len(frame)) < 0.9, twin * np.inf),
    )
    if twin and ending == "csv":
        others["price"] = others.price.astype(object)
        others.iloc[:2, others.columns.get_loc("price")] = "ask Bob"
    is_own = random.permutation(len(own) + len(others)) < len(own)
    places = np.concatenate([np.flatnonzero(is_own), np.flatnonzero(~is_own)])
    frame = pd.concat([own, others], ignore_index=True).set_axis(places).sort_index()
    frame.insert(3, "wage", random.normal(50 + 900 * twin, 9, len(frame)))
    return frame


def write(folder, twin, reading, ending):
    file, frame = folder / f"orders.{ending}", table(twin, reading, ending)
    if ending == "csv":
        frame.to_csv(file, index=False)
    else:  # a dictionary holds the labels of all rows
        frame.astype({"kind": "category", "city": "category"}).to_parquet(file, index=False)
    os.utime(file, (1_700_000_000 + 3600 * reading,) * 2)  # the data's age is told to everyone


def layout(access, ending, **more):
    data = {"path": f"orders.{ending}", "key": "order", "label": "order"}
    return yaml_text(
        {"title": "Orders", "data": data, "computed": COMPUTED, "access": access} | more
    )


def exact(value):
    """Marks as plain data, with each array's bytes."""
    if isinstance(value, np.ndarray):
        return value.shape, value.tolist() if value.dtype == object else value.tobytes()
    if is_dataclass(value):
        return {each.name: exact(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, dict):
        return {key: exact(each) for key, each in value.items()}
    return [exact(each) for each in value] if isinstance(value, list | tuple) else repr(value)


def sent(updates):
    """But for the seconds since the last reading, which are the clock's."""
    texts = (re.sub(r'"age": [\d.e-]+', "", json.dumps(each.message)) for each in updates)
    return [(text, exact(dict(each.marks))) for text, each in zip(texts, updates, strict=True)]


def files(visit):
    """Every kind of download. A workbook's parts are compared, as it holds the time of day."""
    for kind in "csv", "json", "parquet":
        yield kind, visit.download("export_records", which="active", format=kind)
    with ZipFile(BytesIO(visit.download("export_records", which="active", format="xlsx"))) as book:
        yield "xlsx", [book.read(part) for part in book.namelist() if part != "docProps/core.xml"]
    yield "selected", visit.download("export_records", which="selected", format="csv")
    yield "code", visit.ask("export_code", which="active", language="pandas")
    yield "layout", visit.download("export_layout")
    yield "report", visit.download("export_report", link="")
    yield "link", visit.ask("share_link")
    for view in visit.state.visible:
        yield f"{view} totals", visit.download("export_totals", view=view)
        yield view, visit.download("save_picture", view=view, format="png", width=500, height=300)


def reload(site):
    for _ in range(2):  # a file is read once it has stopped changing
        site.catalog.refresh()


def monkeys_visit(site, folder, twin, ending, seed):
    """All that the viewer gets, each part with what caused it. The boss is there too."""
    Visit(site, BOSS, size=(200, 100)).ask("join_room")
    visit = Visit(site, VIEWER)
    yield "the first frames", visit.heard
    yield "presence", visit.ask("join_room")
    gesturer = Gesturer(visit.board, Random(f"{ending} {seed}"))
    for reading, size in enumerate(READINGS):
        if reading:
            write(folder, twin, reading, ending)
            reload(site)
            yield f"reading {reading}", sent(visit.updates())
            assert visit.board.viewer.engine.size == size
        for _ in range(GESTURES):
            updates = visit.updates(gesture := gesturer.next())
            for each in updates:
                gesturer.note(json.loads(json.dumps(each.message)))
            yield gesture, sent(updates)
            yield "the address", visit.ask("write_address")
    yield from files(visit)
    yield "all records", visit.ask("clear_all")
    yield from files(visit)
    for tab in range(len(visit.state.tabs)):
        visit.board.viewer.change(tab=tab, expanded=None)
        yield f"tab {tab}", sent(visit.updates())


def eventful_visit(site, folder, twin, ending):
    """The same while others act: they share, publish, edit the layout and break the data."""
    visit, boss, file = Visit(site, VIEWER), Visit(site, BOSS, size=(0, 0)), folder / "d.yaml"
    yield "the first frames", visit.heard
    yield "the list", Previews(site).drawn("d", VIEWER, False, Event())
    kinds = boss.board.viewer.columns["kind"].categories
    # Which views a link has is the sender's choice, so both bosses take the same.
    state = visit.state.with_filter(Filter("kind", values=tuple(sorted({*kinds} - {"toys"}))))
    state = state.with_filter(Filter("order", values=(*OWN.order[:200], f"Other {twin}-0")))
    boss.board.viewer.session.change(state.with_dimension("kind", order=kinds[::-1]))
    yield "a link", visit.ask("open_address", fragment=boss.ask("share_link")["link"])
    assert "toys" not in visit.state.filters["kind"].values
    yield "the link's layout", visit.download("export_layout")
    boss.ask("publish", with_filters=True)
    yield "a publication", sent(visit.updates())
    newcomer = Visit(site, VIEWER)
    assert newcomer.state.filters
    yield "the published start", newcomer.heard, newcomer.download("export_layout")
    file.write_text(file.read_text().replace("title: Orders", "title: Edited"))
    write(folder, twin, 1, ending)
    reload(site)
    yield "an edit and new data", sent(visit.updates())
    file.write_text(
        file.read_text().replace("key: order", "key: city")
    )  # its mistake quotes a cell
    reload(site)
    assert site.catalog.problems
    yield "a mistake", sent(visit.updates()), site.resolve("d", VIEWER).problem


def is_alike(folder, visiting, text, ending, *arguments, compare=eq):
    """Makes the visit to both servers in step, and compares each part."""
    with ExitStack() as stack:
        twins = []
        for twin, own in enumerate((folder / "a", folder / "b")):
            own.mkdir()
            write(own, twin, 0, ending)
            (own / "d.yaml").write_text(text)
            twins.append(visiting(stack.enter_context(site_of(own)), own, twin, ending, *arguments))
        return all(compare(*pair) for pair in zip(*twins, strict=True))


def must_equal(one, other):
    assert one == other
    return True


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_the_monkey_finds_no_difference(tmp_path, ending, seed, caplog):
    text = layout(RULES, ending, views=VIEWS, tabs=LAYOUT["tabs"], color="kind")
    assert is_alike(tmp_path, monkeys_visit, text, ending, seed, compare=must_equal)
    assert [each for each in caplog.records if each.levelno >= logging.ERROR] == []


def test_a_first_dashboard_and_what_others_do_show_no_difference(tmp_path):
    assert is_alike(tmp_path, eventful_visit, layout(RULES, "csv"), "csv", compare=must_equal)


@pytest.mark.parametrize("rule", ["rows", "columns"])
def test_there_is_a_difference_without_either_rule(tmp_path, rule):
    text = layout(EVERYONE | {rule: RULES[rule]}, "parquet", views=VIEWS, tabs=LAYOUT["tabs"])
    assert not is_alike(tmp_path, monkeys_visit, text, "parquet", 0)


def test_there_is_a_difference_if_links_are_not_stripped(tmp_path, monkeypatch):
    monkeypatch.setattr(carrying, "stripped", lambda state, *_: (state, []))
    assert not is_alike(tmp_path, eventful_visit, layout(RULES, "csv"), "csv")

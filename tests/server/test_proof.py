"""Nothing of a forbidden row or column reaches a viewer.

Two servers have tables that differ only there. The same gestures must then give the viewer the same
messages, marks and files. MONKEY_SEEDS="1 2 3" tries other sequences.
"""

import json
import logging
import os
from contextlib import ExitStack
from dataclasses import fields, is_dataclass
from io import BytesIO
from random import Random
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest

from dashboard.layout import yaml_text
from dashboard.server.identity import user
from tests.monkey.gestures import Gesturer
from tests.monkey.table import LAYOUT, SEEDS, orders
from tests.server.visits import Visit, site_of

pytestmark = pytest.mark.slow

VIEWER, BOSS = user("nora", ["north"]), user("ada", ["board"])
EVERYONE = {"groups": ["north", "board"]}
RULES = {
    "rows": [
        {"groups": ["north"], "where": {"region": "North"}},
        {"groups": ["board"], "where": "all"},
    ],
    "columns": {"wage": {"groups": ["board"]}},
}
COMPUTED = {"cost": "wage * units", "usual": "per(kind, mean(price))"}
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


def write(folder, frame, reading, ending):
    file = folder / f"orders.{ending}"
    if ending == "csv":
        frame.to_csv(file, index=False)
    else:  # a dictionary holds the labels of all rows
        frame.astype({"kind": "category", "city": "category"}).to_parquet(file, index=False)
    os.utime(file, (1_700_000_000 + 3600 * reading,) * 2)  # the data's age is told to everyone


def layout(access, ending):
    views = LAYOUT["views"] | {"parallel": {"type": "parallel", "axes": ["day", "wage", "price"]}}
    data = {"path": f"orders.{ending}", "key": "order", "label": "order"}
    own = {"data": data, "computed": COMPUTED, "access": access, "color": "kind", "views": views}
    return yaml_text(LAYOUT | own)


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
    return [(json.dumps(each.message), exact(dict(each.marks))) for each in updates]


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
        yield view, visit.download("save_picture", view=view, format="png", width=300, height=200)


def transcript(folder, twin, access, ending, seed):
    """All that the viewer gets, each part with what caused it. The boss is there too."""
    folder.mkdir()
    write(folder, table(twin, 0, ending), 0, ending)
    (folder / "d.yaml").write_text(layout(access, ending))
    with site_of(folder) as site:
        Visit(site, BOSS, size=(200, 100)).ask("join_room")
        visit = Visit(site, VIEWER)
        yield "the first frames", visit.heard
        yield "presence", visit.ask("join_room")
        gesturer = Gesturer(visit.board, Random(f"{ending} {seed}"))
        for reading, size in enumerate(READINGS):
            if reading:
                write(folder, table(twin, reading, ending), reading, ending)
                for _ in range(2):  # a file is read once it has stopped changing
                    site.catalog.refresh()
                yield f"reading {reading}", sent(visit.updates())
                assert visit.board.viewer.engine.size == size
            for _ in range(GESTURES):
                updates = visit.updates(gesture := gesturer.next())
                for each in updates:
                    gesturer.note(json.loads(json.dumps(each.message)))
                yield gesture, sent(updates)
                yield "the address", visit.ask("write_address")
            if not reading:
                yield from files(visit)
        yield "all records", visit.ask("clear_all")
        yield from files(visit)
        for tab in range(len(visit.state.tabs)):
            visit.board.viewer.change(tab=tab, expanded=None)
            yield f"tab {tab}", sent(visit.updates())
        yield "the list", [each.summary for each in site.listed(VIEWER)]


def pairs(folder, stack, *arguments):
    twins = [transcript(folder / name, twin, *arguments) for twin, name in enumerate("ab")]
    for each in twins:
        stack.callback(each.close)
    return zip(*twins, strict=True)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_tables_that_differ_only_in_what_is_forbidden_look_alike(tmp_path, ending, seed, caplog):
    with ExitStack() as stack:
        for one, other in pairs(tmp_path, stack, RULES, ending, seed):
            assert one == other
    assert [each for each in caplog.records if each.levelno >= logging.ERROR] == []


@pytest.mark.parametrize("rule", ["rows", "columns"])
def test_the_tables_look_different_with_only_one_of_the_rules(tmp_path, rule):
    with ExitStack() as stack:
        both = pairs(tmp_path, stack, EVERYONE | {rule: RULES[rule]}, "parquet", 0)
        assert any(one != other for one, other in both)

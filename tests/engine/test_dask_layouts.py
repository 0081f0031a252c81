"""A layout's `engine`: the same dashboard on a cluster, and a clear word when there is none."""

import json
import signal
import socket
from dataclasses import is_dataclass
from datetime import datetime
from functools import partial
from hashlib import sha256
from inspect import ismethod

import numpy as np
import pandas as pd
import psutil
import pyarrow.parquet as pq
import pytest

from dashboard.catalog import catalog, dashboard_of, load
from dashboard.catalog.carrying import fitted, portable
from dashboard.catalog.catalog import Catalog
from dashboard.cli import main
from dashboard.engine.dask import LOCAL, DaskEngine, connection, open_parquet
from dashboard.exports.layout import layout_text
from dashboard.exports.records import record_file
from dashboard.model.errors import UserError
from dashboard.page.board import Board, Gesture
from dashboard.page.page import Batch
from dashboard.server.served_page import ServedPage
from dashboard.sources.shards import Footers
from dashboard.view.registry import offered_types
from tests.deployment import get, serving, until
from tests.support import CARS, FLIGHTS, table_of

pytestmark = pytest.mark.slow

ENGINE = "engine: {dask: local}\n"
LAYOUT = """
title: Flights
data: {path: parts, label: flight}
computed:
  gain: dep_delay - arr_delay
  route: lower(origin)
  home: '"Hawaii" if distance > 2500 else "Texas" if distance > 900 else "Ohio"'
dimensions: {month: {type: category}, distance: {scale: rank}, origin: {order: [LGA, EWR]}}
color: origin
filters: {dep_delay: {min: -5}}
selection: {where: {carrier: [UA, AA]}}
selections:
  - {name: Late, clause: {where: {arr_delay: {min: 60}}}}
  - {name: Far, clause: {where: {distance: {min: 2000}}}}
views:
  parallel: {type: parallel, axes: [dep_delay, gain, distance, month, time_hour, route]}
  scatter: {type: scatter, x: dep_delay, y: arr_delay, fit: linear}
  treemap: {type: treemap, path: [origin, carrier], size: distance}
  map: {type: map, latitude: lat, longitude: lon, name: dest}
  heatmap: {type: heatmap}
  explain: {type: explain}
  matrix: {type: matrix, dimensions: [dep_delay, gain, distance, route], correlations: true}
  histogram: {type: histogram, dimension: time_hour, value: distance}
  stars: {type: stars}
  similarity: {type: similarity}
  compare: {type: compare, dimensions: [gain, route, time_hour], average: median}
  records: {type: records}
  dimensions: {type: dimensions}
  note: {type: note}
  details: {type: details}
  likert: {type: likert, questions: [hour], lowest: 6}
  box: {type: box, value: gain, by: carrier, facet: origin}
  drivers: {type: explain, target: air_time, dimensions: [distance, origin, hour]}
  numbers: {type: numbers, measures: [count_distinct(tailnum), median(gain)], time: time_hour}
  change: {type: change, measure: mean(gain), compare: [Late, Far], by: [origin, hour]}
  trend: {type: trend, time: time_hour, every: week, measure: sum(gain) / sum(distance), by: origin}
  dots: {type: scatter, x: distance, y: air_time, facet: carrier, fit: smooth}
  planes: {type: scatter, per: tailnum, x: count(), y: "corr(gain, air_time)", fit: linear}
  regions: {type: map, place: home, fill: mean(gain), facet: origin, interval: 0.9}
  tiers: {type: parallel, axes: [gain, distance], facet: hour}
  bars: {type: histogram, dimension: origin, measure: median(gain), facet: time_hour}
  pivot: {type: pivot, rows: [origin], columns: [route], measures: [mean(arr_delay <= 15)]}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flights")
    (folder / "parts").mkdir()
    flights = pq.read_table(FLIGHTS)
    for number in range(3):
        part = flights.take(np.arange(number * 100_000, (number + 1) * 100_000, 10))
        pq.write_table(part, folder / "parts" / f"{number}.parquet", row_group_size=4000)
    (folder / "here.yaml").write_text(LAYOUT)
    (folder / "there.yaml").write_text(LAYOUT + ENGINE)
    return folder


@pytest.fixture(scope="module")
def dashboards(folder):
    here, there = load(folder / "here.yaml"), load(folder / "there.yaml")
    assert isinstance(there.engine, DaskEngine)
    return here, there


@pytest.fixture
def closed_port(monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def comparable(value):
    """Sums of reals depend in their last digits on where the table is split."""
    if is_dataclass(value):
        return comparable(vars(value))
    if ismethod(value):  # words that a mark makes only when asked
        return comparable(value())
    if isinstance(value, dict):
        return {key: comparable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [comparable(each) for each in value]
    if isinstance(value, np.ndarray):
        cells = value.astype("f4") if value.dtype.kind == "f" else value
        return value.shape, sha256(cells.tobytes()).hexdigest()  # pytest would list every byte
    return f"{value:.9g}" if isinstance(value, float) else value


def test_every_view_shows_the_same_on_both_engines(dashboards):
    boards = [Board(each) for each in dashboards]
    built_in = {view for view in offered_types().values() if "dashboard." in view.__module__}
    assert built_in == set(map(type, boards[1].views.values()))
    steps = [
        *((view, "resize", {"width": 900, "height": 400}) for view in boards[0].views),
        ("parallel", "draw_range", {"axis": 2, "drag": 1, "first": 0.2, "last": 0.9, "add": False}),
        ("parallel", "hover", {"x": 300.0, "y": 200.0}),
        ("records", "sort_by", {"column": "tailnum"}),
        ("records", "turn", {"to": "last"}),
        (None, "search", {"query": "n14"}),
        (None, "weight_by", {"column": "air_time"}),
    ]
    for view, name, arguments in steps:
        shown = []
        for board in boards:
            board.perform(Gesture(view=view, name=name, arguments=arguments))
            shown.append([(each.message, each.marks) for each in board.updates()])
        assert [each for each, _ in shown[1] if each.keys() & {"error", "refusal"}] == []
        assert shown[1]
        assert comparable(shown[1]) == comparable(shown[0]), (view, name)


@pytest.mark.parametrize("kind", ["csv", "json", "parquet", "xlsx"])
def test_exports_hold_the_same_records(dashboards, kind, tmp_path):
    read = {"csv": pd.read_csv, "json": pd.read_json, "parquet": pd.read_parquet}
    frames = []
    for each in dashboards:
        among = each.state.selected & each.state.filters["dep_delay"]
        with (path := tmp_path / f"records.{kind}").open("wb") as file:
            file.writelines(data for data, _ in record_file(each.engine, among, kind).pieces())
        frames.append(read.get(kind, partial(pd.read_excel, engine="calamine"))(path))
    assert len(frames[0]) > 1000
    pd.testing.assert_frame_equal(*frames)


@pytest.mark.parametrize(
    ("command", "ending"), [(["export"], "csv"), (["render", "--view", "treemap"], "svg")]
)
def test_commands_write_the_same_files(folder, tmp_path, command, ending):
    files = {name: tmp_path / f"{name}.{ending}" for name in ("here", "there")}
    for name, file in files.items():
        assert main([*command, str(folder / f"{name}.yaml"), "-o", str(file)]) == 0
    assert files["here"].read_bytes() == files["there"].read_bytes()


def test_a_downloaded_layout_keeps_its_engine_and_a_link_has_none(dashboards):
    here, there = dashboards
    assert "dask: local" in layout_text(there, there.state)
    assert "engine" not in portable(there.state, there)
    state, _ = fitted({**portable(here.state, here), "engine": {"dask": "local"}}, here)
    assert state == here.state
    with pytest.raises(UserError, match="engine: this table is in memory"):
        dashboard_of(table_of(CARS), {"engine": {"dask": "local"}})


def test_a_page_says_that_its_cluster_is_gone_and_asks_nothing_once_left(dashboards, monkeypatch):
    def gone(*_given, **_named):
        raise connection.UnreachableError("It is gone.")

    def answers(page):
        sent = []
        monkeypatch.setattr(page, "_send_msg", sent.append)
        page._answer(Batch(number=1, gestures=[]), lambda job: job())
        return [message for text, _ in sent for message in json.loads(text)]

    failing, left = (ServedPage(Board(dashboards[1])) for _ in range(2))
    left.abandon()
    monkeypatch.setattr(connection.Connection, "seats", gone)
    assert {"refusal": "It is gone."} in answers(failing)
    assert answers(left) == [{"answered": 1}]


def test_the_fingerprint_follows_the_cells(tmp_path):
    (layout := tmp_path / "a.yaml").write_text("data: {path: a.parquet, key: x}\n" + ENGINE)
    found = []
    for values in [1, 2, 3, 4], [1, 2, 3, 4], [1, 3, 2, 4]:
        pd.DataFrame({"x": values}).to_parquet(tmp_path / "a.parquet")
        found.append(load(layout).fingerprint)
    assert found[0] == found[1] != found[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"data: {{path: {CARS}}}\n{ENGINE}", "is not Parquet, and a cluster reads nothing else"),
        ("data: {path: absent.parquet}\n" + ENGINE, "no such file"),
        ("data: {url: 'sqlite://', query: select 1}\n" + ENGINE, "reads Parquet, not a query"),
        ("data: {path: parts}\nengine: dask", ":2: engine: name a cluster"),
        ("data: {path: parts}\nengine: {dsak: local}", 'Did you mean "dask"?'),
        ("data: {path: parts}\nengine: {dask: 'a b'}", '"a b" is no scheduler\'s address'),
        ("data: {path: parts}\nengine: {dask: '${NOT_SET}'}", "NOT_SET is not set"),
        ("data: {path: parts, key: flight}\n" + ENGINE, "more than once"),
        ("data: {path: parts}\ncomputed: {a: dya}\n" + ENGINE, ":2: computed.a: "),
        (f"data: {{path: parts}}\ncomputed: {{a: day * {2**62}}}\n{ENGINE}", "too large to hold"),
    ],
)
def test_check_names_a_mistake(folder, capsys, text, message):
    (folder / "wrong.yaml").write_text(text)
    assert main(["check", str(folder / "wrong.yaml")]) == 1
    assert message in capsys.readouterr().out


def test_a_missing_extra_is_named(folder, monkeypatch):
    monkeypatch.setattr(connection, "find_spec", lambda _name: None)
    with pytest.raises(UserError, match=r"engine\.dask: needs Dask.*brushline\[dask\]"):
        load(folder / "there.yaml")


def test_files_that_the_workers_cannot_see_are_named(tmp_path, monkeypatch):
    pd.DataFrame({"x": [datetime(2024, 1, 1)]}).to_parquet(path := tmp_path / "a.parquet")
    shards = Footers.shards
    # The file goes once the server has read its footer.
    monkeypatch.setattr(Footers, "shards", lambda *given: path.unlink() or shards(*given))
    with pytest.raises(UserError, match=r"a worker cannot see a\.parquet"):
        open_parquet(LOCAL, path)


def test_an_unreachable_scheduler_is_named_and_tried_again(folder, closed_port, monkeypatch):
    monkeypatch.setenv("SCHEDULER", f"tcp://127.0.0.1:{closed_port}")
    monkeypatch.setattr(catalog, "_RETRY_SECONDS", 0)
    (layout := folder / "far.yaml").write_text("data: {path: parts}\nengine:\n  dask: ${SCHEDULER}")
    served = Catalog([layout])
    served.refresh()
    assert served.problems["far"].endswith(
        "far.yaml:3: engine.dask: No Dask scheduler answers. Start it, or check its address."
    )
    monkeypatch.setenv("SCHEDULER", LOCAL)
    served.refresh()
    assert (served.problems, served.dashboards["far"].engine.size) == ({}, 30_000)


def test_a_local_cluster_listens_on_loopback_and_stops_with_the_server(folder, tmp_path):
    (layout := folder / "plain.yaml").write_text(
        "data: {path: parts}\nviews: {a: {type: records}}\n" + ENGINE
    )
    with serving(log := tmp_path / "log", layout) as (process, port):
        until(lambda: "Ready" in log.read_text())
        assert get(port, "/").status == 200
        server = psutil.Process(process.pid)
        children = server.children(recursive=True)
        sockets = [each for one in (server, *children) for each in one.net_connections()]
        assert len(children) >= 2
        assert {each.laddr.ip for each in sockets} <= {"127.0.0.1", "::1"}
        for each in (*children, server):  # as Ctrl-C does
            each.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    until(lambda: not any(map(is_alive, children)))
    assert "Traceback" not in log.read_text()
    assert "tls://" not in log.read_text()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False

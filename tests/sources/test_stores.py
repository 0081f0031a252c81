"""Tables in an S3 store: the right table, or a clear message."""

import gzip
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from itertools import count

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from deltalake import DeltaTable, write_deltalake
from distributed import Client, LocalCluster

from dashboard.api import Explorer
from dashboard.catalog import load
from dashboard.cli import main
from dashboard.engine.questions.records import Cells
from dashboard.model.clauses import EVERYTHING
from dashboard.model.errors import UserError
from dashboard.server.importing import read_upload
from dashboard.sources import ReadOptions, read_table, stores
from dashboard.sources.locations import location_of
from dashboard.sources.shards import read_footers
from tests.catalog.open_page import OpenPage
from tests.deployment import get, serving, until
from tests.s3 import Relay, s3_server
from tests.s3_environment import KEY, SECRET

pytestmark = pytest.mark.slow

CSV = b"city,n\nOslo,1\nLima,2\nOslo,4\n"
FRAME = pd.DataFrame({"city": ["Oslo", "Lima", "Oslo"], "n": [1, 2, 4]})
_serials = count()


class Prefix:
    """A part of the bucket for one test."""

    def __init__(self, client):
        self.client, self.key = client, f"lake/test-{next(_serials)}"

    def __truediv__(self, name):
        return f"s3://{self.key}/{name}"

    def put(self, name, content):
        with self.client.open_output_stream(f"{self.key}/{name}", compression=None) as file:
            file.write(content)
        return self / name

    def copy(self, folder):
        for file in sorted(filter(lambda each: each.is_file(), folder.rglob("*")), reverse=True):
            self.put(file.relative_to(folder.parent), file.read_bytes())
        return self / folder.name


@pytest.fixture(scope="module")
def server():
    with s3_server() as started:
        yield started


@pytest.fixture
def lake(server, monkeypatch):
    monkeypatch.setenv("BRUSHLINE_STORE_POLL_SECONDS", "0")
    monkeypatch.setattr("dashboard.sources.origins._REST", 0)
    return Prefix(server[0])


@pytest.fixture
def relay(server, monkeypatch):
    with Relay(server[1]) as started:
        monkeypatch.setenv("AWS_ENDPOINT_URL", started.url)
        yield started


def parquet(**columns):
    pq.write_table(pa.table(columns), sink := pa.BufferOutputStream(), row_group_size=2)
    return sink.getvalue().to_pybytes()


def read(address):
    return read_table(location_of(address)).arrow.to_pydict()


def refusal(address):
    with pytest.raises(UserError) as raised:
        read(address)
    return str(raised.value)


def as_sqlite(path):
    with closing(sqlite3.connect(path)) as database:
        FRAME.to_sql("t", database, index=False)


WRITERS = {
    "a b+é.csv": lambda path: path.write_bytes(CSV),
    "a.csv.gz": lambda path: path.write_bytes(gzip.compress(CSV)),
    "a.jsonl": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "a.xlsx": lambda path: FRAME.to_excel(path, index=False),
    "a.feather": FRAME.to_feather,
    "a.db": as_sqlite,
    "nameless": FRAME.to_parquet,
}


@pytest.mark.parametrize("name", WRITERS)
def test_an_object_is_read_as_its_file_is(lake, tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert read(lake.put(name, (tmp_path / name).read_bytes())) == FRAME.to_dict("list")


def test_a_prefix_and_a_pattern_have_hive_partitions(lake):
    lake.put("t/year=2023/part-10", parquet(n=[2]))
    lake.put("t/year=2023/part-9", parquet(n=[1]))
    lake.put("t/year=2024/part-0.parquet", parquet(n=[3]))
    lake.put("t/_SUCCESS", b"")
    lake.put("t/notes.txt", b"none")
    lake.put("t2/part-0.parquet", parquet(n=[99]))
    assert read(lake / "t/") == {"n": [1, 2, 3], "year": [2023, 2023, 2024]}
    assert read(lake / "t/year=*/*.parquet") == {"n": [3], "year": [2024]}


def test_a_listing_of_several_pages_is_read_to_its_end(lake, relay):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: lake.put(f"t/_{n}", b""), range(1001)))
    lake.put("t/1.parquet", parquet(n=[1]))
    lake.put("t/z.parquet", parquet(n=[2]))
    assert read(lake / "t") == {"n": [1, 2]}
    assert any("continuation-token" in path for _, path in relay.requests)


def test_what_is_not_there_is_named(lake):
    assert refusal(lake / "a.csv").startswith(f"{lake / 'a.csv'}: no such object")
    for address in ("s3://absent/a.csv", "s3://absent", "s3://absent/*.parquet"):
        assert "no such bucket" in refusal(address)


@pytest.mark.parametrize("variable", ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"])
@pytest.mark.parametrize("name", ["a.csv", "*.parquet"])
def test_a_wrong_key_is_said_and_not_shown(lake, monkeypatch, variable, name):
    lake.put("a.csv", CSV)
    monkeypatch.setenv(variable, "mistyped")
    message = refusal(lake / name)
    assert "the store refused access" in message
    assert not any(each in message for each in (KEY, SECRET, "mistyped"))


def test_a_profile_gives_the_credentials_and_the_endpoint(lake, relay, tmp_path, monkeypatch):
    keys = f"aws_access_key_id = {KEY}\naws_secret_access_key = {SECRET}"
    (tmp_path / "credentials").write_text(f"[team]\n{keys}\n")
    (tmp_path / "config").write_text(f"[profile team]\nendpoint_url = {relay.url}\nregion = far\n")
    monkeypatch.setenv("AWS_SHARED_CREDENTIALS_FILE", str(tmp_path / "credentials"))
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    monkeypatch.setenv("AWS_PROFILE", "team")
    monkeypatch.delenv("AWS_ACCESS_KEY_ID")
    monkeypatch.delenv("AWS_SECRET_ACCESS_KEY")
    assert read(lake.put("a.csv", CSV)) == FRAME.to_dict("list")
    # With no request, which would leave this machine if the profile were passed over.
    profile = {"AWS_PROFILE": "team", "AWS_CONFIG_FILE": str(tmp_path / "config")}
    assert stores._whereabouts(profile) == (relay.url, "far")


@pytest.mark.parametrize(
    "address", ["s3://id:hush/hush@lake/a.csv", "s3://hush@lake/a", "s3://lake/a?secret_key=hush"]
)
def test_an_address_with_a_secret_is_refused_and_not_repeated(relay, tmp_path, capsys, address):
    (layout := tmp_path / "d.yaml").write_text(f"data: {{path: '{address}'}}")
    for command in (
        ["check", str(layout)],
        ["inspect", address],
        ["check", address],
        ["serve", address, "--port", "0"],
    ):
        assert main(command)
        said = "".join(capsys.readouterr())
        assert "cannot hold credentials" in said
        assert "hush" not in said
    assert not relay.requests


def test_an_upload_cannot_name_a_store(lake, relay, tmp_path):
    address = lake.put("a.csv", CSV)
    (tmp_path / "sent").write_text("n\n7\n")
    assert read_upload(tmp_path / "sent", address, {}, {}, 10**8).dashboard.engine.size == 1
    assert not relay.requests


def test_an_object_over_the_limit_is_not_fetched(lake, relay, monkeypatch):
    monkeypatch.setenv("BRUSHLINE_MAX_BYTES", "10")
    assert "more than the limit" in refusal(lake.put("a.csv", CSV))
    assert {method for method, _ in relay.requests} == {"HEAD"}


def replacing(relay, name, replace, times):
    """Calls `replace` just before each of the first reads of the object `name`."""
    turns = iter(range(times))

    def before(method, path):
        if method == "GET" and path.endswith(name) and (turn := next(turns, None)) is not None:
            replace(turn)

    relay.before = before


@pytest.mark.parametrize("rows", [1, 3, 9])
def test_an_object_replaced_in_mid_read_gives_the_new_table(lake, relay, rows, monkeypatch):
    monkeypatch.setattr("dashboard.sources.locations._BLOCK", 4)
    address, reads = lake.put("a.csv", b"n\n" + b"11\n" * 3), count()

    def before(method, _):
        if method == "GET" and next(reads) == 1:
            lake.put("a.csv", b"n\n" + b"22\n" * rows)

    relay.before = before
    assert read(address) == {"n": [22] * rows}


def test_an_object_that_keeps_changing_gives_a_message(lake, relay):
    address = lake.put("a.csv", CSV)
    replacing(relay, "a.csv", lambda turn: lake.put("a.csv", CSV + b"Rome,%d\n" % turn), 9)
    assert "was changed while it was read" in refusal(address)


def test_shards_of_two_writings_are_not_mixed(lake, relay, monkeypatch):
    monkeypatch.setattr("dashboard.sources.locations._REQUESTS_AT_ONCE", 1)

    def write(values):
        for name in "ac":
            lake.put(f"t/{name}.parquet", parquet(n=values))

    write([1])
    lake.put("t/b.parquet", parquet(n=[0]))
    replacing(relay, "b.parquet", lambda _: write([2, 2]), 1)
    assert read(lake / "t") == {"n": [2, 2, 0, 2, 2]}


def test_a_worker_refuses_an_object_that_is_not_the_servers(lake):
    footers = read_footers(location_of(lake.put("a", parquet(n=[1, 2]))), ReadOptions())
    lake.put("a", parquet(n=[3, 4]))
    with pytest.raises(UserError, match="was changed while it was read"):
        footers.read(footers.shards(1)[0])


def test_a_store_that_hangs_in_mid_read_gives_a_message(lake, relay, monkeypatch):
    monkeypatch.setenv("BRUSHLINE_MAX_STORE_SECONDS", "1")
    address = location_of(lake.put("a.parquet", parquet(n=[1])))
    replacing(relay, "a.parquet", lambda _: relay.flowing.clear(), 1)
    with pytest.raises(UserError, match="does not answer in time"):
        read_footers(address, ReadOptions())


def test_a_server_answers_while_its_store_hangs(lake, relay, tmp_path):
    (tmp_path / "far.yaml").write_text(f"data: {{path: {lake.put('a.csv', CSV)}}}")
    (tmp_path / "near.yaml").write_text("data: {path: a.csv}")
    (tmp_path / "a.csv").write_bytes(CSV)
    with serving(tmp_path / "log", tmp_path) as (_, port):
        until(lambda: get(port, "/d/far").status == 200)
        relay.flowing.clear()
        asked = len(relay.requests)
        until(lambda: len(relay.requests) > asked)
        for path in ("/healthz", "/d/near", "/d/far", "/dashboards"):
            answer = get(port, path)
            assert answer.status == 200
            assert SECRET not in answer.text


def test_open_pages_follow_objects_listings_and_lookups(lake, tmp_path):
    lake.put("t/a.parquet", parquet(city=["Oslo"]))
    people = lake.put("people.csv", b"city,people,x\nOslo,7,1")
    lookup = f"lookups: [{{path: {people}, on: city}}]"
    page = OpenPage(tmp_path, f"data: {{path: {lake / 't'}}}\n{lookup}")
    lake.put("t/b.parquet", parquet(city=["Lima"]))
    page.poll()
    assert page.board.viewer.engine.size == 2
    lake.put("people.csv", b"city,people,x\nLima,9,1")
    page.poll()
    assert page.board.viewer.engine.ask(Cells(EVERYTHING))["people"].to_pylist() == [None, 9]
    written = lake.client.get_file_info(f"{lake.key}/t/b.parquet").mtime
    assert abs(page.catalog.as_of("d") - written) < timedelta(seconds=1)


def test_an_outage_keeps_the_old_table_until_the_store_is_back(lake, tmp_path, monkeypatch):
    page = OpenPage(tmp_path, f"data: {{path: {lake.put('a.csv', CSV)}}}")
    with monkeypatch.context() as patch:
        patch.setenv("AWS_SECRET_ACCESS_KEY", "expired")
        page.poll()
    assert "refused access" in page.catalog.problems["d"]
    assert page.catalog.readings["d"].retry
    assert page.board.viewer.engine.size == 3
    lake.put("a.csv", CSV + b"Rome,8\n")
    page.poll()
    assert (page.catalog.problems, page.board.viewer.engine.size) == ({}, 4)


def test_polls_fetch_nothing_and_are_shared(lake, relay, tmp_path, monkeypatch):
    page = OpenPage(tmp_path, f"data: {{path: {lake.put('a.csv', CSV)}}}")
    monkeypatch.setenv("BRUSHLINE_STORE_POLL_SECONDS", "3600")
    relay.requests.clear()
    page.poll(5)
    assert [method for method, _ in relay.requests] == ["HEAD", "HEAD"]


def test_a_delta_table_follows_its_version(lake, tmp_path):
    write_deltalake(table := tmp_path / "t", pa.table(FRAME), partition_by=["city"])
    page = OpenPage(tmp_path, f"data: {{path: {lake.copy(table)}}}")
    DeltaTable(table).delete("n = 1")
    lake.copy(table)
    page.poll()
    assert sorted(page.board.viewer.engine.ask(Cells(EVERYTHING))["n"].to_pylist()) == [2, 4]
    assert "Delta Lake" in refusal(lake / "t/city=Oslo")


def test_the_commands_and_explorer_take_an_address(lake, tmp_path, capsys):
    address = lake.put("sales.csv", CSV)
    assert not main(["export", address, "-o", str(tmp_path / "out.csv")])
    assert pd.read_csv(tmp_path / "out.csv").equals(FRAME)
    assert not main(["inspect", address])
    assert not main(["init", address])
    assert address in capsys.readouterr().out
    for explorer in (Explorer(address), Explorer(address, {"title": "Sales"})):
        explorer.filters = {"n": {"min": 2}}
        assert FRAME[eval(explorer.code("pandas"), {"df": FRAME})].n.tolist() == [2, 4]
        assert address in explorer.to_yaml()


def test_workers_read_the_store_themselves(lake, tmp_path, monkeypatch):
    write_deltalake(table := tmp_path / "t", pa.table(FRAME), partition_by=["city"])
    DeltaTable(table).delete("n = 1")
    lake.put("plain/city=Lima/a.parquet", parquet(n=[2]))
    lake.put("plain/city=Oslo/a.parquet", parquet(n=[4]))
    expected = [{"city": "Lima", "n": 2}, {"city": "Oslo", "n": 4}]
    with (
        LocalCluster(
            n_workers=1, host="127.0.0.1", dashboard_address=None, scheduler_port=0
        ) as cluster,
        Relay(int(os.environ["AWS_ENDPOINT_URL"].rpartition(":")[2])) as relay,
    ):
        monkeypatch.setenv("AWS_ENDPOINT_URL", relay.url)  # the server's, and not the worker's
        for address in (lake.copy(table), lake / "plain"):
            relay.requests.clear()
            engine = f"engine: {{dask: '{cluster.scheduler_address}'}}"
            (tmp_path / "d.yaml").write_text(f"data: {{path: {address}}}\n{engine}")
            found = load(tmp_path / "d.yaml").engine.ask(Cells(EVERYTHING)).to_pylist()
            assert sorted(found, key=lambda row: row["n"]) == expected
        reads = [path for method, path in relay.requests if method == "GET" and "?" not in path]
        assert len(reads) == 2  # the footers
        with Client(cluster, set_as_default=False) as client:
            client.run(lambda: os.environ.update(AWS_SECRET_ACCESS_KEY="mistyped"))
        lake.put("plain/city=Rome/a.parquet", parquet(n=[8]))
        with pytest.raises(UserError, match=r"on a worker.*refused access"):
            load(tmp_path / "d.yaml")

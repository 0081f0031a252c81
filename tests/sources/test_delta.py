"""Delta tables are read by their logs, and patterns choose among Parquet files."""

import json
import sys
from datetime import UTC, date, datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from deltalake import DeltaTable, write_deltalake

from dashboard.api import Explorer
from dashboard.model.errors import NoRecordsError, UserError
from dashboard.sources import ReadOptions, read_table
from dashboard.sources.shards import read_footers
from tests.catalog.open_page import OpenPage


def rows(path):
    """As the server reads them, and as workers do."""
    found = read_table(path).arrow.to_pylist()
    footers = read_footers(path, ReadOptions())
    assert [row for each in footers.shards(2) for row in footers.read(each)[0].to_pylist()] == found
    return found


def commit(table, *actions):
    version = DeltaTable(table).version() + 1
    (table / "_delta_log" / f"{version:020}.json").write_text("\n".join(map(json.dumps, actions)))


def first(table, action):
    lines = (table / "_delta_log" / f"{0:020}.json").read_text().splitlines()
    return next(each[action] for each in map(json.loads, lines) if action in each)


def with_features(*names):
    features = {"readerFeatures": names, "writerFeatures": names}
    return {"protocol": {"minReaderVersion": 3, "minWriterVersion": 7, **features}}


@pytest.fixture
def table(tmp_path):
    write_deltalake(tmp_path / "t", pa.table({"n": [1, 2, 3]}))
    return tmp_path / "t"


def test_removed_and_uncommitted_files_hold_no_records(table):
    DeltaTable(table).delete("n = 2")
    write_deltalake(table, pa.table({"n": [4]}), mode="append")
    pq.write_table(pa.table({"n": [99]}), table / "uncommitted.parquet")
    assert rows(table) == [{"n": 1}, {"n": 3}, {"n": 4}]
    assert "version 2" in read_table(table).notes[0]


def test_partition_values_have_the_logs_types_and_places(tmp_path):
    records = [
        {"code": "007", "n": 1, "day": date(2024, 2, 29)},
        {"code": "a b/%=é", "n": 2, "day": None},
        {"code": None, "n": 3, "day": date(2024, 3, 1)},
    ]
    write_deltalake(tmp_path, pa.Table.from_pylist(records), partition_by=["code", "day"])
    assert sorted(rows(tmp_path), key=lambda row: row["n"]) == records
    assert list(read_table(tmp_path).types) == ["code", "n", "day"]


def test_older_files_take_the_present_schema(tmp_path):
    write_deltalake(tmp_path, pa.table({"n": [1], "at": [{"x": 1}]}))
    wider = pa.table({"n": [2], "at": [{"x": 2, "y": 3}], "new": ["a"]})
    write_deltalake(tmp_path, wider, mode="append", schema_mode="merge")
    assert read_table(tmp_path).arrow.to_pylist() == [
        {"n": 1, "at.x": 1, "at.y": None, "new": None},
        {"n": 2, "at.x": 2, "at.y": 3, "new": "a"},
    ]
    other = pa.table({"n": ["one"]})
    write_deltalake(tmp_path, other, mode="overwrite", schema_mode="overwrite")
    assert rows(tmp_path) == [{"n": "one"}]


def test_sparks_zoneless_storage_of_moments_is_utc(tmp_path):
    moment = datetime(2024, 5, 1, 12, tzinfo=UTC)
    arrow = pa.table({"at": [moment]})
    write_deltalake(tmp_path, arrow)
    file = next(tmp_path.glob("*.parquet"))
    pq.write_table(arrow, file, use_deprecated_int96_timestamps=True, store_schema=False)
    assert rows(tmp_path) == [{"at": moment}]


def test_a_checkpoint_stands_for_the_commits_before_it(table):
    write_deltalake(table, pa.table({"n": [4]}), mode="overwrite")
    DeltaTable(table).create_checkpoint()
    write_deltalake(table, pa.table({"n": [5]}), mode="append")
    (table / "_delta_log" / f"{0:020}.json").unlink()
    assert rows(table) == [{"n": 4}, {"n": 5}]


def test_a_feature_that_is_only_allowed_does_no_harm(table):
    commit(table, with_features("deletionVectors"))
    assert len(rows(table)) == 3


def test_deletion_vectors_are_refused_by_name(table):
    added = first(table, "add")
    inline = "^Bg9^0rr910000000000iXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L"
    vector = {"storageType": "i", "pathOrInlineDv": inline, "sizeInBytes": 44, "cardinality": 1}
    removal = {"remove": {"path": added["path"], "dataChange": True}}
    marked = {"add": added | {"deletionVector": vector}}
    commit(table, with_features("deletionVectors"), removal, marked)
    with pytest.raises(UserError, match="uses deletion vectors"):
        read_table(table)


def test_column_mapping_is_refused_by_name(table):
    about = first(table, "metaData")
    schema = json.loads(about["schemaString"])
    names = {"delta.columnMapping.id": 1, "delta.columnMapping.physicalName": "n"}
    schema["fields"][0] |= {"name": "renamed", "metadata": names}
    mode = {"delta.columnMapping.mode": "name", "delta.columnMapping.maxColumnId": "1"}
    about |= {"schemaString": json.dumps(schema), "configuration": mode}
    commit(table, with_features("columnMapping"), {"metaData": about})
    with pytest.raises(UserError, match="uses column mapping"):
        read_table(table)


def test_an_unknown_feature_is_refused_by_name(table):
    commit(table, with_features("futureRows"))
    with pytest.raises(UserError, match="futureRows"):
        read_table(table)


@pytest.mark.parametrize("path", ["../other.parquet", "%2E%2E/other.parquet", "file://{}"])
def test_a_log_cannot_lead_out_of_its_folder(table, path):
    pq.write_table(pa.table({"n": [9]}), other := table.parent / "other.parquet")
    commit(table, {"add": first(table, "add") | {"path": path.format(other)}})
    with pytest.raises(UserError, match="files outside its folder"):
        read_table(table)


def test_a_damaged_table_says_what_is_wrong(table):
    next(table.glob("*.parquet")).unlink()
    with pytest.raises(UserError, match=r"its log names part-.*, which is not there"):
        read_table(table)
    (table / "_delta_log" / f"{1:020}.json").write_text('{"add": ')
    with pytest.raises(UserError, match="Delta Lake log cannot be read"):
        read_table(table)


def test_a_table_without_rows_has_no_records(table):
    DeltaTable(table).delete()
    with pytest.raises(NoRecordsError):
        read_table(table)


@pytest.mark.parametrize("path", [".", "t/*.parquet", "t/a=1", "t/a=1/b=1/c=1/d=1"])
def test_its_files_are_never_read_as_plain_parquet(tmp_path, path):
    arrow = pa.table({name: [1] for name in "abcdn"})
    write_deltalake(tmp_path / "t", arrow, partition_by=list("abcd"))
    with pytest.raises(UserError, match=r"Delta Lake table.*Name the table's own folder"):
        read_table(tmp_path / path)


def test_a_missing_extra_gives_the_step(table, monkeypatch):
    monkeypatch.setitem(sys.modules, "deltalake", None)
    with pytest.raises(UserError, match='Install Brushline with the extra "delta"'):
        read_table(table)


def test_an_open_page_follows_versions_and_not_files(table):
    page = OpenPage(table.parent, "data: {path: t}")
    before = page.catalog.readings["d"].seen
    pq.write_table(pa.table({"n": [99]}), table / "uncommitted.parquet")
    page.poll()
    assert page.catalog.readings["d"].seen == before
    DeltaTable(table).delete("n = 2")
    page.poll()
    assert page.board.viewer.engine.size == 2
    written = (table / "_delta_log" / f"{1:020}.json").stat().st_mtime
    assert page.catalog.as_of("d").timestamp() == pytest.approx(written, abs=1e-3)


def test_code_finds_the_records_in_what_deltalake_reads(tmp_path):
    arrow = pa.table({"k": ["b", "a", "b"], "n": [1, 2, 3]})
    write_deltalake(tmp_path, arrow, partition_by=["k"])
    code = Explorer(tmp_path, {"filters": {"k": ["b"], "n": {"min": 2}}}).code("pandas")
    df = DeltaTable(tmp_path).to_pandas(engine="datafusion")
    assert df[eval(code, {"df": df})].n.tolist() == [3]


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("*.parquet", [{"n": 0}]),
        ("y=*/a.parquet", [{"n": 1, "y": 1}, {"n": 3, "y": 2}]),
        ("y=1*", [{"n": 1, "y": 1}, {"n": 2, "y": 1}]),
        ("**/a.parquet", [{"n": 0, "y": None}, {"n": 1, "y": 1}, {"n": 3, "y": 2}]),
    ],
)
def test_a_pattern_chooses_files(tmp_path, pattern, found):
    for n, name in enumerate(["a", "y=1/a", "y=1/b", "y=2/a"]):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        pq.write_table(pa.table({"n": [n]}), tmp_path / f"{name}.parquet")
    assert rows(tmp_path / pattern) == found
    with pytest.raises(UserError, match="matches no Parquet files"):
        read_table(tmp_path / "none*")

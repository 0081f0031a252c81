"""A large Parquet file is read a column at a time."""

import pyarrow as pa
import pytest
from pyarrow import parquet as pq

from dashboard.sources import parquet, read_table


@pytest.mark.parametrize("name", ["plain", "point.x"])
def test_reading_by_column_gives_the_same_table(tmp_path, monkeypatch, name):
    columns = {
        name: [1.5, None, 3.0],
        "kind": pa.array(["b", "a", None]).dictionary_encode(),
        "point": [{"x": 1, "y": "u"}, None, {"x": 3, "y": "w"}],
        "when": pa.array([0, 1, None], pa.timestamp("ms", "Europe/Oslo")),
    }
    if name == "point.x":
        columns["point"] = [1, 2, 3]
    pq.write_table(pa.table(columns), path := tmp_path / "table.parquet", row_group_size=2)
    whole = read_table(path)
    monkeypatch.setattr(parquet, "_MANY_ROWS", 1)
    by_column = read_table(path)
    assert by_column.arrow.schema == whole.arrow.schema
    assert by_column.arrow.to_pydict() == whole.arrow.to_pydict()
    assert by_column.arrow[name].to_pylist() == [1.5, None, 3.0]
    assert name != "plain" or by_column.arrow[name].num_chunks == 1

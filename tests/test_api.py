import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from dashboard import Explorer, UserError
from tests.support import CARS, ROOT

CAR_TABLE = pd.read_csv(CARS)


@pytest.mark.parametrize(
    "data",
    [CAR_TABLE, pl.read_csv(CARS), pa.table(CAR_TABLE), CARS, ROOT / "layouts" / "cars.yaml"],
    ids=["pandas", "polars", "arrow", "file", "layout"],
)
def test_filters_and_selection_give_the_records_that_pandas_does(data):
    explorer = Explorer(data)
    explorer.filters = {"mpg": {"min": 30}}
    explorer.selection = {"where": {"origin": {"in": ["Europe"]}}}
    thrifty = CAR_TABLE[CAR_TABLE.mpg >= 30]
    assert list(explorer.active().name) == list(thrifty.name)
    assert list(explorer.selected().weight) == list(thrifty[thrifty.origin == "Europe"].weight)


def test_a_mistake_changes_nothing_and_tells_no_watcher():
    explorer, heard = Explorer(CAR_TABLE), []
    explorer.param.watch(lambda event: heard.append(event.new), "filters")
    explorer.filters = {"MPG": {"min": 30}}
    with pytest.raises(UserError, match='Did you mean "weight"'):
        explorer.filters = {"wieght": {"min": 3000}}
    assert heard == [explorer.filters] == [{"mpg": {"min": 30}}]


def test_a_named_index_and_large_ids_with_gaps_survive():
    frame = pd.DataFrame(
        {"id": pd.array([2**53 + 1, None], "Int64")}, pd.Index(["a", "b"], name="k")
    )
    records = Explorer(frame).active()
    assert (list(records.k), records.id[0]) == (["a", "b"], 2**53 + 1)


def test_what_is_no_table_is_refused():
    with pytest.raises(UserError, match="cannot be read as a table"):
        Explorer(42)

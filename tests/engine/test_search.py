import numpy as np
import pyarrow as pa
import pytest

from dashboard.engine.questions.records import Place
from dashboard.model.clauses import Text
from dashboard.sources.table import Table
from tests.support import FLIGHTS, flights, table_of

BIG = 2**53
COLUMNS = {
    "note": ["São Paulo", "STRASSE 5", None, "a.c (50%)", "Łódź", "Jose\u0301", "ΟΔΌΣ", "がっこう"],
    "city": ["Zürich", None, "Tromsø", "zurich", None, "Bern", "Bern", "Bern"],
    "count": [0, None, 5, BIG, BIG + 1, -3, 7, 7],
    "share": pa.array([0.1, None, float("nan"), 5.0, 2.5, 1e3, float("inf"), 9], pa.float32()),
}
TYPES = {"note": "text", "city": "category", "count": "integer", "share": "real"}


@pytest.fixture(scope="module", params=[1, 3, 8])
def engine(request, engine_of):
    return engine_of(Table(pa.table(COLUMNS), TYPES), request.param)


def found(engine, query):
    return engine.ask(Place(Text(query), ())).ids.tolist()


@pytest.mark.parametrize(
    ("query", "records"),
    [
        ("SAO p", [0]),
        ("zürich", [0, 3]),
        ("straße", [1]),
        ("lodz", [4]),
        ("tromso", [2]),
        ("josé", [5]),
        ("οδος", [6]),
        ("かっこう", []),
        ("  bern ", [5, 6, 7]),
        (".", [3]),
        ("(50%", [3]),
        ("a.*", []),
        ("missing", []),
        ("5", [1, 2, 3]),
        ("5.0", [2, 3]),
        ("0", [0, 3]),
        ("0.1", [0]),
        ("−3", [5]),
        ("1e3", [5]),
        (str(BIG + 1), [4]),
        ("9" * 39, []),
        ("1e999", []),
        ("nan", []),
        (" ", list(range(8))),
    ],
)
def test_a_search_finds_text_in_any_spelling_and_equal_numbers(engine, query, records):
    assert found(engine, query) == records


def test_searching_the_flights_agrees_with_pandas(engine_of):
    engine, frame = engine_of(table_of(FLIGHTS), 2), flights()
    for query in ("jetblue", "n14", "1545"):
        expected = np.zeros(len(frame), dtype=bool)
        for name, column in engine.columns.items():
            if column.type in ("text", "category"):
                cells = frame[name].astype("str")
                expected |= cells.str.contains(query, case=False, na=False).to_numpy()
            elif column.type in ("integer", "real") and query.isdigit():
                expected |= (frame[name] == int(query)).fillna(False).to_numpy(bool)
        assert expected.any()
        assert found(engine, query) == np.flatnonzero(expected).tolist()

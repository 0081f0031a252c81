import numpy as np
import pandas as pd
import pytest

from dashboard.engine.questions.groups import Measure, Totals
from dashboard.model.classes import Classes
from dashboard.model.clauses import Filter, Range
from tests.support import flights, table_of


@pytest.mark.parametrize("partitions", [1, 3])
@pytest.mark.parametrize("by", [("origin", "carrier"), ("lat", "lon"), ("tailnum",)])
def test_group_totals_equal_pandas(engine_of, partitions, by):
    frame = flights().iloc[::20].reset_index(drop=True)
    late = Filter("dep_delay", (Range(30, None),))
    measures = Measure("distance"), Measure("arr_delay", positive=True)
    question = Totals(late, by, measures, Classes("origin", ("EWR", "JFK")))
    groups = engine_of(table_of(frame), partitions).ask(question)

    kept = frame.dep_delay >= 30
    delay = frame.arr_delay.astype(float)
    expected = pd.DataFrame(
        {
            "count": kept,
            "first": frame.index.to_series().where(kept),
            "distance": frame.distance.where(kept, 0).astype(float),
            "delay": delay.where(kept & (delay > 0)),
            "jfk": kept & (frame.origin == "JFK"),
        }
    ).groupby([frame[name].astype(object) for name in by], dropna=False, sort=False)
    assert len(groups.keys) == expected.ngroups
    np.testing.assert_array_equal(groups.counts, expected["count"].sum())
    np.testing.assert_array_equal(groups.first, expected["first"].min().fillna(-1))
    np.testing.assert_allclose(groups.sums, expected[["distance", "delay"]].sum().T)
    np.testing.assert_array_equal(groups.measured[1], expected["delay"].count())
    np.testing.assert_array_equal(groups.by_class[:, 1], expected["jfk"].sum())

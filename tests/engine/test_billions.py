"""No count overflows when answers are merged, at a billion rows or beyond 2**31 and 2**32.

A small table's answer is merged with itself until it stands for that many rows.
"""

import numpy as np
import pytest

from dashboard.engine import engine as engines
from dashboard.engine.aggregate.formulas import MeasureReader
from dashboard.engine.aggregate.measures import FirstRecord
from dashboard.engine.aggregate.question import Aggregate, Histogram
from dashboard.engine.analysis.change.parts import Folds
from dashboard.engine.analysis.differences.contrasts import Contrast, Cuts, PairContrast
from dashboard.engine.engine import Engine
from dashboard.engine.pairs import COLOR_STEPS
from dashboard.engine.partition import Partition
from dashboard.engine.questions.curved_lines import CurveSums
from dashboard.engine.questions.lines import Beyond, DistinctPairs, PairCounts
from dashboard.engine.questions.matrix import CellBins, Lattice
from dashboard.engine.questions.points import CountPoints, PointBins, PointsInside, Region
from dashboard.engine.questions.records import Count, Place
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Filter, Range
from dashboard.model.scale import Scale
from dashboard.views.parallel.painting.raster import ROUGH, draw_gap, draw_window
from tests.support import table_of

ROWS = 1024
X, Y, SAME = (Scale(name, "linear", 0, 1) for name in ("x", "y", "same"))
COLORS = Classes("kind", values=("a", "b")), np.array([[255, 255, 0], [0, 128, 255]], np.uint8)
LOW = Filter("x", (Range(None, 0.5),))


@pytest.fixture(scope="module")
def engine():
    random = np.random.default_rng(0)
    numbers = {name: random.random(ROWS) for name in "xy"}
    kinds = np.where(np.arange(ROWS) < 1000, "a", "b")
    return Engine(table_of({**numbers, "same": [0.5] * ROWS, "kind": kinds, "n": range(ROWS)}))


@pytest.fixture(params=[20, 21, 22, 25], ids=["2**30", "2**31", "2**32", "2**35"])
def grown(request, engine):
    """Gives a question's own answer, that of many copies of the table, and how many."""

    def ask(question):
        answer = merged = engine.ask(question)
        for _ in range(request.param):
            merged = question.merge([merged, merged])
        return answer, merged, 2**request.param

    return ask


def test_a_long_table_is_cut_into_partitions_whose_sums_fit(monkeypatch):
    assert engines.MOST_ROWS * COLOR_STEPS < 2**32
    monkeypatch.setattr(engines, "MOST_ROWS", 4)
    assert [part.size for part in Engine(table_of({"n": range(9)}))._partitions] == [3, 3, 3]


def test_totals(engine, grown):
    adding = "count()", "count(x)", "sum(n)"
    steady = "mean(n)", "count_distinct(n)", "median(n)", "corr(x, y)", "share(count())"
    reader = MeasureReader(engine.columns, {})
    measures = {text: reader.read(text) for text in (*adding, *steady)}
    one, many, copies = grown(Aggregate(by=["kind"], measures=measures))
    for few, all_of in (one, many), (one.rolled_up([]), many.rolled_up([])):
        assert all_of.counts.tolist() == [each * copies for each in few.counts.tolist()]
        assert all_of.measured("mean(n)").tolist() == all_of.counts.tolist()
        for text in measures:
            assert all_of[text] == pytest.approx(few[text] * (copies if text in adding else 1))


@pytest.mark.parametrize(
    "question",
    [
        Count(EVERYTHING),
        Histogram(EVERYTHING, SAME, 4),
        Beyond(Scale("x", "linear", 2, 3)),
        Contrast(EVERYTHING, LOW, (Cuts("same", (0.5,)),)),
        PairContrast(EVERYTHING, LOW, (Cuts("same"), Cuts("y")), (np.zeros(4, np.uint8),) * 2),
        PointBins(
            EVERYTHING, Region(SAME, SAME), 4, 4, COLORS[0], ((255, 0, 9), (1, 2, 3), (0, 0, 0))
        ),
        CellBins(EVERYTHING, Lattice((X, Y), ((0, 4), (4, 8)), ((0, 4), (4, 8))), 8, 8),
        PairCounts(EVERYTHING, SAME, SAME, 8, *COLORS),
        CurveSums(EVERYTHING, (SAME,) * 4, 8, (0, 8), 8),
        CurveSums(EVERYTHING, (X, SAME, Y, X), 8, (0, 8), 8, *COLORS),
    ],
    ids=lambda question: type(question).__name__,
)
def test_counts_and_rasters(grown, question):
    one, many, copies = grown(question)
    assert np.any(one)
    assert np.ravel(many).tolist() == [each * copies for each in np.ravel(one).tolist()]


def test_the_tally_of_points(grown):
    _, many, copies = grown(CountPoints(EVERYTHING, Region(X, Y)))
    assert many.inside == ROWS * copies


@pytest.mark.parametrize("colors", [(), COLORS], ids=["plain", "coloured"])
@pytest.mark.parametrize("width", [5, 60])
def test_lines_that_all_meet_in_one_pixel(grown, colors, width):
    gap = EVERYTHING, X, SAME, 40, *colors
    for question, draw in (
        (PairCounts(*gap), lambda counts: draw_gap(counts, width, ROUGH)),
        (DistinctPairs(*gap), lambda pairs: draw_window(pairs, 40, (10, 30), width, ROUGH)),
    ):
        one, many, copies = grown(question)
        assert draw(many) == pytest.approx(draw(one) * copies, rel=1e-6)


@pytest.mark.parametrize("offset", [2**31 - 10, 2**32 - 10, 2**35])
def test_records_keep_their_ids_far_down_a_table(engine, offset):
    part = Partition(engine._cells, engine.columns, offset)
    ids = list(range(offset, offset + ROWS))
    assert Place(EVERYTHING, (X,)).answer(part).ids.tolist() == ids
    assert list(PointsInside(EVERYTHING, Region(X, Y)).answer(part)) == ids
    totals = Aggregate(by=[Folds()], measures={"first": FirstRecord()}).answer(part)
    assert totals.present.all()
    assert totals["first"].min() == offset

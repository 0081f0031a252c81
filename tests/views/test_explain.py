from xml.etree.ElementTree import fromstring

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import matthews_corrcoef, precision_score, recall_score

from dashboard.engine.analysis.differences.statistics import Part, agreement, log_chance
from dashboard.exports.pictures import picture
from dashboard.model.clauses import Filter, Pareto, Range, Records
from dashboard.model.projection import Projected, Term
from dashboard.model.scale import Scale
from dashboard.views.explain.clauses import both, made_on
from dashboard.views.parallel.ordering import separations
from tests.support import AWKWARD, FLIGHTS, board_of, flights, guides_styled, perform

LONG_DELAYS = {"where": {"dep_delay": {"min": 120}}}


def noise(rows, seed=0):
    """Ten dimensions of several shapes."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame({f"d{at}": random.normal(size=rows) for at in range(6)})
    return frame.assign(
        skewed=random.lognormal(3, 1.5, rows),
        whole=random.integers(0, 50, rows),
        kind=pd.Categorical(random.choice(list("abcdefghijkl"), rows)),
        gappy=np.where(random.random(rows) < 0.2, np.nan, random.random(rows)),
    )


def explained(frame, chosen, **layout):
    board = board_of(frame, {"views": {"why": {"type": "explain"}}, **layout}, (900, 800))
    select(board, chosen)
    return board, board.views["why"]


def select(board, chosen):
    board.viewer.select(Records(tuple(np.flatnonzero(chosen).tolist())))


def test_filters_turn_into_a_selection_that_is_explained_against_all_records():
    frame = noise(2000)
    layout = {"views": {"why": {"type": "explain"}}, "filters": {"whole": {"min": 40}}}
    board = board_of(frame, layout, (900, 800))
    perform(board, "why", "select_active")
    rule = board.views["why"].rule()
    assert (rule.selected, rule.active) == ((frame.whole >= 40).sum(), len(frame))
    assert [each.dimension for each in rule.filters] == ["whole"]


def test_a_named_selection_is_offered_while_nothing_is_selected():
    frame = noise(2000)
    named = [{"name": "High", "clause": {"where": {"whole": {"min": 40}}}}]
    board = board_of(frame, {"views": {"why": {"type": "explain"}}, "selections": named})
    assert "Explain High" in repr(board.views["why"].draw().guides)
    perform(board, "why", "select_named", name="High")
    assert board.views["why"].rule().selected == (frame.whole >= 40).sum()
    assert "Explain High" not in repr(board.views["why"].draw().guides)


def passing(frame, filters):
    passed = np.ones(len(frame), bool)
    for each in filters:
        cells = frame[each.dimension]
        within = cells.isin(each.values) | (cells.isna() & each.missing)
        for span in each.ranges:
            low, high = (span.min, span.max)
            within |= cells.between(
                cells.min() if low is None else low, cells.max() if high is None else high
            )
        passed &= within.to_numpy()
    return passed


def words(view):
    def texts(node):
        return (
            [node] if isinstance(node, str) else [t for each in node.children for t in texts(each)]
        )

    return " ".join(text for each in view.draw().guides for text in texts(each))


@pytest.mark.parametrize("rows", [500, 20_000])
@pytest.mark.parametrize(
    ("planted", "names"),
    [
        ("d1 > 0.537 and -0.8 < d4 < 0.61", {"d1", "d4"}),
        ("d0 > -1.3 and skewed < 173.3", {"d0", "skewed"}),
        ("kind in ['b', 'e', 'k'] and whole >= 17", {"kind", "whole"}),
        ("kind != 'c' and gappy != gappy", {"kind", "gappy"}),
        ("not gappy > 0.3 and d2 < 0", {"gappy", "d2"}),
        ("abs(d3) > 1 and d5 > 0", {"d3", "d5"}),
    ],
)
def test_a_planted_rule_is_found_and_its_counts_are_true(rows, planted, names):
    frame = noise(rows)
    chosen = frame.eval(planted).to_numpy()
    _, view = explained(frame, chosen)
    rule = view.rule()
    held = passing(frame, rule.filters)
    assert {each.dimension for each in rule.filters} == names
    assert rule.precision == precision_score(chosen, held) > 0.95
    assert rule.recall == recall_score(chosen, held) > 0.95
    if rows > 500:
        assert {each.dimension for each in view.differences() if each.stands_out} == names


def test_mislabelled_records_add_no_term_and_bounds_stay_round():
    frame = noise(20_000)
    flipped = np.random.default_rng(1).random(len(frame)) < 0.03
    _, view = explained(frame, frame.eval("d1 >= 0.5 and skewed <= 30").to_numpy() ^ flipped)
    assert set(view.rule().filters) == {
        Filter("d1", (Range(0.5),)),
        Filter("skewed", (Range(None, 30),)),
    }


def test_a_range_narrower_than_the_bins_is_found():
    frame = noise(100_000)
    _, view = explained(frame, frame.d0.between(0.1234, 0.1291))
    assert (view.rule().precision, view.rule().recall) == (1, 1)


@pytest.mark.parametrize("first", ["d0 > 0", "abs(d0) > 1.2"])
def test_a_rule_has_at_most_three_ranges(first):
    frame = noise(20_000)
    _, view = explained(frame, frame.eval(f"{first} and d1 > 0 and d2 > 0 and d3 > 0"))
    assert sum(len(each.ranges) for each in view.rule().filters) == 3


@pytest.mark.parametrize("size", [1, 3, 20, 300, 2500, 4990])
def test_nothing_stands_out_in_a_random_selection(size):
    random = np.random.default_rng(size)
    frame = noise(5000).assign(many=pd.Categorical(random.integers(0, 900, 5000).astype(str)))
    board, view = explained(frame, [])
    for _ in range(10):
        select(board, random.permutation(len(frame)) < size)
        assert len(view.differences()) == 11
        assert not any(each.stands_out for each in view.differences())
        assert view.rule() is None
    assert "Nothing stands out" in words(view)


def test_gaps_are_kuipers_statistic_and_the_total_variation_distance():
    frame = noise(5000)
    chance = 0.1 + 0.3 * frame.eval("10 < whole < 30 or kind == 'a' or d0 > 1")
    chosen = np.random.default_rng(2).random(len(frame)) < chance + 0.2 * frame.gappy.isna()
    frame.loc[frame.gappy.isna(), "whole"] = None
    _, view = explained(frame.astype({"whole": "Int64"}), chosen)
    gaps = {each.dimension: each.of_selected - each.of_others for each in view.differences()}
    ours, others = frame[chosen], frame[~chosen]

    sides = ours.d0, others.d0
    kuiper = sum(stats.ks_2samp(*sides, way, "asymp").statistic for way in ("less", "greater"))
    assert kuiper - 0.02 < gaps["d0"] <= kuiper + 1e-12
    shares = [each.kind.value_counts(normalize=True) for each in (ours, others)]
    assert gaps["kind"] == pytest.approx((shares[0] - shares[1]).abs().sum() / 2)
    # With missing values: the best range, found by trying all, and their own lead.
    lead = ours.whole.value_counts() / len(ours) - others.whole.value_counts() / len(others)
    best = max(lead.loc[low:high].sum() for low in range(50) for high in range(low, 50))
    absent = ours.whole.isna().mean() - others.whole.isna().mean()
    assert gaps["whole"] == pytest.approx(best + absent)


@pytest.mark.parametrize(
    "table", [(5, 0, 5, 395), (30, 70, 200, 1800), (5200, 45_000, 10_000, 90_000)]
)
def test_chance_and_agreement_match_scipy_and_scikit_learn(table):
    hits, misses, selected, others = table
    cells = [[hits, selected - hits], [misses, others - misses]]
    exact = stats.fisher_exact(cells, "greater").pvalue
    assert np.exp(log_chance(Part((), hits, misses, 0), selected, others)) == pytest.approx(
        exact, 1e-3, 0
    )
    expected = matthews_corrcoef([1, 1, 0, 0], [1, 0, 1, 0], sample_weight=np.ravel(cells))
    assert agreement(np.array([hits, misses]), selected, others) == pytest.approx(expected)


def test_separations_cover_every_name_and_ignore_filtered_out_records():
    frame = noise(2000).assign(note=[f"record number {at}" for at in range(2000)])
    chosen = (frame.whole >= 40) | (frame.d0 < 0)
    board, _ = explained(frame, chosen, filters={"d0": {"min": 0}})
    found = separations(board.viewer, ["note", "d0", "whole"])
    assert found == {"note": 0, "d0": pytest.approx(0, abs=0.06), "whole": pytest.approx(1)}
    board.viewer.select(None)
    assert separations(board.viewer, ["whole"]) == {"whole": 0}


def test_applying_a_rule_keeps_the_filters_under_which_it_was_counted():
    frame = noise(5000)
    chosen = frame.eval("d1 > 0.5 and kind in ['a', 'b']")
    filters = {"d1": [{"max": 1}, {"min": 1.5}], "kind": {"in": ["b", "c", "d"]}}
    board, view = explained(frame, chosen, filters=filters)
    before, rule = board.viewer.state, view.rule()
    perform(board, "why", "apply_rule")
    expected = (chosen & (frame.kind == "b") & ~frame.d1.between(1, 1.5)).sum()
    assert board.viewer.count(board.viewer.state.active) == rule.held == expected
    perform(board, None, "undo")
    assert board.viewer.state == before


def test_two_filters_on_a_dimension_combine():
    one = Filter("x", (Range(None, 3), Range(8)), (5,), missing=True)
    other = Filter("x", (Range(2, 6),), (9, 7))
    assert both(one, other) == Filter("x", (Range(2, 3),), (5, 9))


def test_leaving_out_the_delays_shows_where_they_concentrate():
    layout = {"selection": LONG_DELAYS, "views": {"why": {"type": "explain"}}}
    board = board_of(FLIGHTS, layout)
    view, frame = board.views["why"], flights()
    assert view.rule().filters == (Filter("dep_delay", (Range(120),)),)
    assert "Leave out dep_delay" in words(view)
    perform(board, "why", "leave_out", names=["dep_delay", "arr_delay", "dep_time", "arr_time"])
    rule, late = view.rule(), frame.dep_delay.fillna(0) >= 120
    assert {each.dimension for each in rule.filters} == {"sched_dep_time", "time_hour"}
    assert rule.precision == late[passing(frame, rule.filters)].mean() > 2.5 * late.mean()
    perform(board, "why", "take_back", names=["arr_delay"])
    assert view.differences()[0].dimension == "arr_delay"


def test_bars_count_and_select_their_records_and_mark_the_focus():
    frame = noise(3000)
    chosen = frame.eval("d0 > 0 and gappy != gappy").to_numpy()
    board, view = explained(frame, chosen, dimensions={"d0": {"range": [-1, 1]}})
    view.draw()
    rows = {each.found.dimension: each for each in view._rows}
    for row in rows.values():
        assert sum(bar.selected for bar in row.shown.bars) == chosen.sum()
        assert sum(bar.others for bar in row.shown.bars) == (~chosen).sum()
    record = int(frame[chosen].d0.idxmax())
    marks = dict(zip(rows, view.point_out(record).guides, strict=True))
    for name in ("d0", "gappy"):  # above the axis, and missing
        slot = rows[name].plane.whole(len(rows[name].shown.bars) - 1)
        assert marks[name].attributes["d"].startswith(f"M{slot.left + slot.width / 2:.1f} ")
    slot = rows["d0"].plane.whole(len(rows["d0"].shown.bars) - 1)
    perform(board, "why", "click", x=slot.left + 1, y=slot.top + 1, keys="replace")
    assert board.viewer.count(board.viewer.state.selected) == (frame.d0 > 1).sum()


def test_a_drag_counts_the_rule_again_and_its_end_finds_a_new_one():
    frame = noise(5000)
    board, view = explained(frame, frame.eval("d1 > 0.5 and d2 > 0"))
    list(board.updates())
    board.viewer.dragging = True
    board.viewer.session.change(board.viewer.state.with_filter(Filter("d2", (Range(1),))))
    list(board.updates())
    assert len(view.rule().filters) == 2
    assert view.rule().hits == len(frame.query("d1 > 0.5 and d2 >= 1"))
    board.viewer.dragging = False
    assert [each.message.get("view") for each in board.updates()] == ["why"]
    assert [each.dimension for each in view.rule().filters] == ["d1"]


def test_it_says_why_there_is_no_rule():
    frame = noise(100)
    board, view = explained(frame, [])
    assert "Nothing is selected" in words(view)
    assert "no rule to apply" in perform(board, "why", "apply_rule")[0]["refusal"]
    select(board, np.ones(100))
    assert "Every active record is selected" in words(view)


@pytest.mark.parametrize("size", [(60, 40), (320, 300), (1400, 900)])
def test_awkward_columns_are_drawn(size):
    odd = {
        "huge": [-1.7e308, 1.7e308, 0.0, 1e-300] * 10,
        "endless": [np.inf, -np.inf, None, 1.0] * 10,
        "only_endless": [np.inf, -np.inf] * 20,
        "empty": pd.array([None] * 40, "Float64"),
        "long": [2**62 + at for at in range(40)],
        "single": np.array([0.1, 0.2, 0.3, 0.7] * 10, np.float32),
        "flag": [True, False, None, True] * 10,
        "day": [each.date() for each in pd.date_range("2020-01-01", periods=40)],
        "moment": pd.date_range("2020-10-25", periods=40, freq="777ms", tz="Europe/Oslo"),
    }
    for source, names in ((pd.DataFrame(odd), list(odd)), (AWKWARD, None)):
        board = board_of(source, {"views": {"why": {"type": "explain", "dimensions": names}}}, size)
        for chosen in (np.arange(40) % 4 == 0, np.arange(40) < 15, np.arange(40) == 1):
            select(board, chosen)
            board.viewer.session.focus = 1
            assert [each.message for each in board.updates() if "error" in each.message] == []


def test_a_picture_has_the_rule_and_no_buttons():
    frame = noise(2000)
    board, _ = explained(frame, frame.whole >= 40)
    svg = fromstring(picture(board.viewer, "why", "svg", (700, 500)))
    shown = " ".join(svg.itertext())
    assert "whole ≥ 40" in shown
    assert "This describes all of the selected records, and no others." in shown
    assert "Apply" not in shown


def test_a_selection_was_made_on_the_dimensions_of_any_kind_of_clause():
    shape = Projected((Term(Scale("b"), 0, 1, 0), Term(Scale("a"), 0, 0, 1)), ((0, 0),))
    clause = ~shape & (Pareto((("c", "max"),)) | Filter("a", missing=True))
    assert made_on(clause) == ["b", "a", "c"]


def test_a_rule_is_judged_in_plain_words_and_in_figures_on_demand():
    frame = noise(2000)
    chosen = frame.whole + 8 * frame.gappy.fillna(0).sample(frac=1, random_state=1).to_numpy() > 44
    board, view = explained(frame, chosen)
    rule = view.rule()
    assert 0.5 < rule.precision < 1
    said = " ".join(each.children[0] for each in guides_styled(view.draw().guides, "plain"))
    assert f"{round(100 * rule.precision, 1):g}% are selected, against " in said
    assert said.endswith(f"{round(100 * chosen.mean(), 1):g}% overall.")
    assert "Precision" not in repr(view.draw().guides)
    perform(board, "why", "configure", key="figures", value=True)
    assert f"It holds {rule.hits} of the {chosen.sum()} selected." in repr(view.draw().guides)

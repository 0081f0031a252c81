"""The change view: its parts add up, a planted cause comes first, and noise has none."""

import json
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.catalog import load
from dashboard.exports.totals import opened
from dashboard.model.errors import UserError
from dashboard.page.board import Board
from tests.support import ROOT, board_of, flights, guides_styled, perform

MARGIN = "sum(profit) / sum(sales)"
JUNE = {"at": "June 2024"}


def orders(seed, size=6000):
    """May and June, alike but for chance."""
    random = np.random.default_rng(seed)
    sales = random.lognormal(4, 1, size).round(2)
    return pd.DataFrame(
        {
            "at": pd.Timestamp("2024-05-01") + pd.to_timedelta(random.integers(0, 61, size), "D"),
            "customer": random.choice([f"Buyer {each}" for each in range(300)], size),
            "channel": random.choice(["Shop", "Web"], size),
            "region": random.choice(["East", "West", "North", "South"], size),
            "product": random.choice(["Tables", "Chairs", "Lamps", "Desks", "Rugs"], size),
            "age": random.integers(18, 80, size),
            "sales": sales,
            "profit": (sales * random.normal(0.2, 0.1, size)).round(2),
        }
    )


def board_with(frame, measure="margin", size=(1200, 700), layout=None, **keys):
    measures = {"margin": {"expression": MARGIN, "format": ".1%"}}
    views = {"v": {"type": "change", "measure": measure, **keys}}
    return board_of(
        frame, {"measures": measures, "filters": JUNE, "views": views, **(layout or {})}, size
    )


def words(guides):
    return [each.children[0] for each in guides if each.tag == "text"]


def sentence(view):
    return " ".join(words(guides_styled(view.draw().guides, "sentence")))


def rows(view):
    """The name and the figures of each step, for each waterfall."""
    falls = (list(guides_styled([each], "step")) for each in view.draw().guides)
    return [[words(step.children) for step in fall] for fall in falls if fall]


def place_of(board, name):
    stops = next(guides_styled(board.views["v"].draw().guides, "stops")).children
    stop = next(each for each in stops if name in each.attributes["aria-label"]).attributes
    return stop["x"] + 5, stop["y"] + 5


def click(board, name):
    x, y = place_of(board, name)
    perform(board, "v", "click", x=x, y=y, keys="replace")


def number(written):
    return Decimal(written.replace("−", "-").replace(",", ""))


EXPECTED = {
    "count()": len,
    "sum(x) - 2 * sum(y)": lambda own: own.x.sum() - 2 * own.y.sum(),
    "sum(x)": lambda own: own.x.sum(),
    "mean(x)": lambda own: own.x.mean(),
    "100 * sum(x) / sum(y)": lambda own: 100 * own.x.sum() / own.y.sum(),
    "1 - count(x) / count()": lambda own: own.x.isna().mean(),
    "weighted_mean(x, y)": lambda own: (own.x * own.y).sum() / own.y[own.x.notna()].sum(),
}
RECORDS = st.tuples(
    st.booleans(),
    st.sampled_from([*"abcdefghijk", None]),
    st.none() | st.integers(0, 90),
    st.none() | st.integers(-9999, 9999).map(lambda cents: cents / 100),
    st.integers(0, 3),
)


@settings(max_examples=20)
@given(st.lists(RECORDS, max_size=40), st.sampled_from(list(EXPECTED)))
def test_parts_add_up_to_the_change_in_the_download_and_as_they_are_written(records, measure):
    both = [(False, "a", 1, 1.5, 1), (True, "b", 70, 2.25, 2)]
    frame = pd.DataFrame([*both, *records], columns=["late", "kind", "n", "x", "y"])
    layout = {"filters": {}, "measures": {}, "selection": {"where": {"late": True}}}
    view = board_with(frame, measure, layout=layout, compare="selection", by=["kind", "n"]).views[
        "v"
    ]
    total, table = EXPECTED[measure], view.as_table()
    change = total(frame[frame.late]) - total(frame[~frame.late])
    assert dict(table.groupby("dimension").part.sum()) == pytest.approx(
        {"kind": change, "n": change}, abs=1e-8
    )
    kinds = table[table.dimension == "kind"].set_index("value")
    assert set(kinds.index) == set(frame.kind.fillna("missing"))
    for (kind, late), own in frame.fillna({"kind": "missing"}).groupby(["kind", "late"]):
        if (own.y * own.x.notna()).any():
            assert kinds.loc[kind, "after" if late else "before"] == pytest.approx(total(own))
    if "mix" in table:
        assert list(table.mix + table.rate) == pytest.approx(list(table.part))
    assert len(rows(view)) == 2
    for fall in rows(view):
        steps = [each for each in fall if not each[0].startswith("of which")]
        figures = np.array([[*map(number, each[1:])] for each in steps])
        assert list(figures[:-1].sum(axis=0)) == list(figures[-1])
        assert figures.shape[1] == 1 or (figures[:, 0] + figures[:, 1] == figures[:, 2]).all()


def test_mix_and_rate_of_a_worked_example():
    """From 3 in 4 at 10 and 1 at 2, to 1 in 4 at 11 and 3 at 3: 8 falls to 5."""
    frame = {
        "late": [False] * 4 + [True] * 4,
        "k": [*"aaababbb"],
        "x": [10, 10, 10, 2, 11, 3, 3, 3],
    }
    layout = {"filters": {}, "measures": {}, "selection": {"where": {"late": True}}}
    view = board_with(frame, "mean(x)", layout=layout, compare="selection", by=["k"]).views["v"]
    table = view.as_table().set_index("value")
    assert list(table) == ["dimension", "before", "after", "part", "mix", "rate"]
    assert list(table.loc["a"]) == ["k", 10, 11, -1.5, -2, 0.5]
    assert list(table.loc["b"]) == ["k", 2, 3, -1.5, -2, 0.5]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("measure", ["margin", "sum(profit)", "mean(profit)"])
def test_a_planted_cause_comes_first(seed, measure):
    frame = orders(seed)
    frame.loc[(frame["at"].dt.month == 6) & (frame["product"] == "Tables"), "profit"] -= 12
    view = board_with(frame, measure).views["v"]
    assert list(view.as_table().iloc[0][:2]) == ["product", "Tables"]
    assert " fell " in sentence(view)
    assert " from Tables" in sentence(view)
    assert "Tables in" not in sentence(view)


@pytest.mark.parametrize("seed", range(3))
def test_a_cause_in_a_pair_of_dimensions_is_named_and_can_be_selected(seed):
    frame = orders(seed)
    is_june = frame["at"].dt.month == 6
    hit = is_june & (frame["product"] == "Tables") & (frame.region == "East")
    frame.loc[hit, "profit"] -= 0.6 * frame.sales
    board = board_with(frame)
    may, june = (own.profit.sum() / own.sales.sum() for _, own in frame.groupby(is_june))
    assert sentence(board.views["v"]).startswith(f"Margin fell {100 * (may - june):.1f} points. ")
    assert "from Tables in East" in sentence(board.views["v"])
    click(board, "of which")
    assert board.viewer.count(board.viewer.state.selected) == hit.sum()


@pytest.mark.parametrize(("name", "prefix"), [("product code", "P-"), ("store", None)])
def test_a_cause_in_a_column_of_codes_is_found(name, prefix):
    frame = orders(0)
    codes = pd.Series(np.arange(len(frame)) % 40 + 100)
    frame[name] = prefix + codes.astype(str) if prefix else codes
    frame.loc[(frame["at"].dt.month == 6) & (codes == 117), "profit"] -= 0.6 * frame.sales
    assert "117" in sentence(board_with(frame).views["v"]).split("from")[1]


def test_a_cause_in_a_stretch_of_numbers_is_found_in_its_bins():
    frame = orders(0)
    frame.loc[(frame["at"].dt.month == 6) & (frame.age >= 70), "profit"] -= 20
    first = board_with(frame).views["v"].as_table().iloc[0]
    assert (first.dimension, first.value[0]) == ("age", "7")


@pytest.mark.parametrize("seed", range(3))
def test_simpsons_paradox_shows_as_mix(seed):
    frame, random = orders(seed), np.random.default_rng(seed + 10)
    is_june = frame["at"].dt.month == 6
    is_web = random.random(len(frame)) < np.where(is_june, 0.8, 0.2)
    frame["channel"] = np.where(is_web, "Web", "Shop")
    frame["profit"] += frame.sales * (0.03 * is_june - 0.15 * is_web)
    view = board_with(frame).views["v"]
    channels = view.as_table().iloc[:2]
    assert set(channels.dimension) == {"channel"}
    assert (channels.after > channels.before).all()
    assert channels.mix.sum() < channels.part.sum() < 0 < channels.rate.sum()
    assert "from a shift in channel, towards Web, offset by " in sentence(view)
    assert len(rows(view)[0][0]) == 2
    view.configure("figures", True)
    assert len(rows(view)[0][0]) == 4


@pytest.mark.parametrize("measure", ["margin", "sum(sales)", "mean(profit)", "count()"])
def test_on_noise_nothing_stands_out(measure):
    for seed, size in enumerate([60, 300, 1000, 6000]):
        view = board_with(orders(seed, size), measure).views["v"]
        assert sentence(view).endswith(", and nothing stands out.")


def test_an_amount_that_changed_with_the_measure_does_not_come_before_the_cause():
    frame = orders(0)
    hit = (frame["at"].dt.month == 6) & (frame.region == "East")
    frame["returned"] = np.random.default_rng(1).random(len(frame)) < np.where(hit, 0.5, 0.05)
    frame["refund"] = frame.sales.where(frame.returned)
    assert "from East" in sentence(board_with(frame, "mean(returned)").views["v"])


def test_growth_that_all_share_has_no_cause():
    frame = orders(0)
    frame.loc[frame["at"].dt.month == 6, "sales"] *= 1.5
    frame.loc[frame.region == "East", "sales"] *= 10
    assert "nothing stands out" in sentence(board_with(frame, "sum(sales)").views["v"])


def test_one_record_for_each_month_and_value_can_have_a_cause():
    months = pd.to_datetime(["2024-05-01", "2024-06-01"]).repeat(3)
    frame = {"at": months, "team": ["Red", "Blue", "Green"] * 2, "x": [90, 80, 70, 91, 30, 70]}
    view = board_with(frame, "sum(x)", layout={"measures": {}}).views["v"]
    assert sentence(view) == "Sum of x fell by 49. 50 came from Blue, offset by 1 from the rest."


@pytest.mark.parametrize(
    "measure",
    ["median(sales)", "count_distinct(region)", "max(sales)", "sum(sales) * count()", "sum(spent)"],
)
def test_a_measure_that_cannot_be_parted_says_so(measure):
    layout = {"computed": {"spent": "per(customer, sum(sales))"}}
    view = board_with(orders(0, 200), measure, layout=layout).views["v"]
    assert "cannot be broken down" in " ".join(words(view.draw().guides))
    with pytest.raises(UserError, match="cannot be broken down"):
        view.as_table()


@pytest.mark.parametrize(
    "values",
    [
        [None] * 4,
        [1.5] * 4,
        [True, None, False, True],
        [np.inf, -np.inf, 0, None],
        [10**12, 1, 5, -7],
        ["a note " * 40 + each for each in "abcd"],
    ],
)
def test_any_dimension_parts_a_sum_with_all_its_digits(values):
    frame = {"late": [False, False, True, True], "k": values, "x": [2**60, 1, 2**60 + 3, 5]}
    layout = {"filters": {}, "measures": {}, "selection": {"where": {"late": True}}}
    board = board_with(frame, "sum(x)", (0, 0), layout, compare="selection", by=["k"])
    assert sum(board.views["v"].as_table().part) == 7
    figures = [number(each[1]) for each in rows(board.views["v"])[0]]
    assert sum(figures[:-1]) == figures[-1] == 7


def test_pointing_at_a_step_gives_both_sides():
    frame = orders(0, 300)
    board = board_with(frame, "count()", by=["channel"])
    x, y = place_of(board, "Web")
    perform(board, "v", "hover", x=x, y=y)
    may, june = frame[frame.channel == "Web"].groupby(frame["at"].dt.month).size()
    assert board.views["v"].point_out(None).tip[:2] == (
        ("May 2024", f"{may} ({may} records)"),
        ("June 2024", f"{june} ({june} records)"),
    )


def test_a_side_with_no_records_has_a_sum_of_nothing():
    layout = {"filters": {}, "measures": {}, "selection": {"where": {"x": {"min": 0}}}}
    frame = {"k": ["a", "b"], "x": [200, 300]}
    view = board_with(frame, "sum(x) - 100", layout=layout, compare="selection", by=["k"]).views[
        "v"
    ]
    assert rows(view) == [[["b", "+300"], ["a", "+200"], ["In all", "+500"]]]


def test_a_tiles_change_opens_the_view_for_the_same_times_and_filters():
    frame = orders(0, 500)
    frame = frame[frame["at"] <= "2024-06-10"]
    tiles = {"type": "numbers", "measures": ["count()", "sum(sales)"], "time": "at"}
    board = board_of(frame, {"filters": {**JUNE, "region": "East"}, "views": {"tiles": tiles}})
    change = list(guides_styled(board.views["tiles"].draw().guides, "change"))[1]
    name, arguments = json.loads(change.attributes["data-do"])
    for _ in range(2):
        perform(board, None, name, view="tiles", **arguments)
    assert (list(board.viewer.state.views), board.viewer.state.expanded) == (
        ["tiles", "change"],
        "change",
    )
    view = board.views["change"]
    assert view.draw().note == "Compares 1–10 Jun 2024 with 1–10 May 2024."
    east = frame[(frame.region == "East") & (frame["at"].dt.day <= 10)]
    sums = view.as_table().groupby("dimension")[["before", "after"]].sum().iloc[0]
    assert list(sums) == pytest.approx(list(east.groupby(east["at"].dt.month).sales.sum()))


def test_a_click_keeps_the_compared_selection_also_when_that_is_renamed():
    frame = orders(0, 500)
    layout = {"filters": {}, "selection": {"where": {"region": "East"}}}
    board = board_with(frame, layout=layout, compare="selection", by=["product"])
    view, viewer = board.views["v"], board.viewer
    start, table = viewer.state, view.as_table()
    click(board, "Lamps")
    assert viewer.count(viewer.state.selected) == (frame["product"] == "Lamps").sum()
    perform(board, None, "change_named", name="Compared", to="East")
    assert " in East than in the rest" in sentence(view)
    pd.testing.assert_frame_equal(view.as_table(), table)
    perform(board, None, "delete_named", name="East")
    assert " in the selection than in the rest" in sentence(view)
    for _ in range(3):
        viewer.session.undo()
    assert viewer.state == start


def test_comparing_a_selection_that_has_no_name_is_a_mistake_in_the_layout():
    named = [{"name": "East", "clause": {"where": {"region": "East"}}}]
    with pytest.raises(UserError, match=r'views\.v\.compare: .*"Eest"\. Did you mean "East"'):
        board_with(orders(0, 50), layout={"selections": named}, compare=["Eest"])


def test_two_named_selections_are_compared_from_the_first_to_the_second():
    frame = orders(0, 500)
    named = [{"name": each, "clause": {"where": {"region": each}}} for each in ("East", "West")]
    layout = {"filters": {}, "selections": named}
    board = board_with(frame, "count()", layout=layout, compare=["West", "East"], by=["channel"])
    counts = pd.crosstab(frame.channel, frame.region)
    table = board.views["v"].as_table().set_index("value")
    assert dict(table.part) == dict(counts.East - counts.West)
    click(board, "Web")
    assert board.viewer.count(board.viewer.state.selected) == counts.East.Web + counts.West.Web


def test_the_airport_demo_says_why_december_was_late():
    arrived = flights().dropna(subset="arr_delay")
    day, on_time = arrived.time_hour.dt.day_of_year, (arrived.arr_delay <= 15).astype(float)
    sides = [day.between(310, 337), day > 337]
    before, after = (on_time[each].mean() for each in sides)
    surplus = on_time - (before + after) / 2
    was, now = (surplus[each].groupby(arrived.airline).sum() / each.sum() for each in sides)
    worst = now.sub(was, fill_value=0)[["JetBlue Airways", "United Air Lines Inc."]]
    with opened(Board(load(ROOT / "layouts" / "airport.yaml")).viewer, "december") as view:
        assert sentence(view) == (
            f"On time fell {100 * (before - after):.1f} points. Of that, "
            f"{-100 * worst.sum():.1f} points came from JetBlue Airways and United Air Lines Inc."
        )
        assert list(view.as_table().part[:2]) == pytest.approx(list(worst))

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dashboard.drawing.marks import Shade
from dashboard.engine.questions.records import Place
from dashboard.layout import plain_state, state_of
from dashboard.model.clauses import Filter
from dashboard.model.errors import UserError
from dashboard.views.scatter import groups
from tests.support import board_of, guides_styled, perform

random = np.random.default_rng(4)
orders = pd.DataFrame(
    {
        "customer": random.choice([f"c{n:02}" for n in range(20)], 300),
        "region": random.choice(["East", "West"], 300),
        "price": random.integers(1, 200, 300),
        "profit": random.normal(5, 30, 300).round(2),
        "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 99, 300), "D"),
    }
)


def shown(layout=None, **settings):
    view = {"type": "scatter", "per": "customer", "x": "sales", "y": "sum(profit)", **settings}
    given = {"version": 2, "measures": {"sales": "sum(price)"}, "color": {"by": None}}
    board = board_of(orders, {**given, "views": {"view": view}, **(layout or {})})
    return board, board.views["view"]


def totals(rows, by="customer"):
    return rows.groupby(by)[["price", "profit"]].sum()


def selected(view):
    return orders.iloc[view.viewer.engine.ask(Place(view.viewer.state.selected, ())).ids]


def spot(view, record):
    ring = view.point_out(record).guides[0].attributes
    return ring["cx"], ring["cy"]


def test_marks_and_download_are_the_totals_of_the_active_records():
    _, view = shown({"filters": {"region": ["East"]}})
    wanted, table = totals(orders[orders.region == "East"]), view.as_table()
    assert table.columns.tolist() == ["customer", "sales", "sum(profit)"]
    assert table.set_index("customer").to_numpy() == pytest.approx(wanted.to_numpy())
    marks = view.draw().marks["active"]
    assert stats.pearsonr(np.sort(marks.x), np.sort(wanted.price))[0] == pytest.approx(1)
    assert view.default_title() == "A point for each customer"


def test_a_box_selects_all_records_of_its_groups_by_name():
    _, view = shown()
    wanted = totals(orders).price.nlargest(4)
    left, _ = spot(view, int(orders.index[orders.customer == wanted.index[-1]][0]))
    view.enclose("box", [(left - 1, 0), (900, 400)], "replace")
    assert selected(view).equals(orders[orders.customer.isin(wanted.index)])
    viewer = view.viewer
    assert (
        state_of(plain_state(viewer.state, viewer.columns), viewer.engine).selection
        == viewer.state.selection
    )
    assert set(viewer.state.selection.values) == set(wanted.index)
    viewer.filter_to(viewer.state.selection)
    assert [len(view.draw().marks[each].x) for each in ("context", "active")] == [20, 4]


def test_a_selection_elsewhere_covers_its_share_of_each_marker_and_the_tooltip_tells_it():
    _, view = shown(marker_size=20)
    view.viewer.select(Filter("region", values=("East",)))
    shares = (orders.region == "East").groupby(orders.customer).mean()
    areas = (view.draw().marks["selected"].size / 20) ** 2
    assert np.sort(areas) == pytest.approx(np.sort(shares))
    view.hover(*spot(view, 0))
    focus, own = view.point_out(None), orders[orders.customer == orders.customer[0]]
    assert focus.title == orders.customer[0]
    assert dict(focus.tip)["Sales"] == f"{own.price.sum():,}"
    assert dict(focus.tip)["Selected"] == f"{(own.region == 'East').sum()} of {len(own)}"


def test_each_panel_has_its_own_groups_fit_and_picks():
    board, view = shown(facet="region", fit="linear", farthest=1)
    table, residuals = view.as_table(), []
    for region, rows in orders.groupby("region"):
        own = totals(rows, ["region", "customer"])
        line = stats.linregress(own.price, own.profit)
        assert table[table.region == region].slope.tolist() == pytest.approx(
            [line.slope] * len(own)
        )
        residuals.append(abs(own.profit - line.intercept - line.slope * own.price))
    assert "20 groups" in next(guides_styled(view.draw().guides, "fit-caption")).children[0]
    perform(board, "view", "pick_farthest", keys="replace")
    region, customer = pd.concat(residuals).idxmax()
    wanted = orders[(orders.region == region) & (orders.customer == customer)]
    assert selected(view).equals(wanted)
    view.viewer.select(None)
    view.click(*spot(view, int(wanted.index[0])), "replace")
    assert selected(view).equals(wanted)


@pytest.mark.parametrize("color", ["region", "profit", "count()"])
def test_columns_stand_for_their_totals_in_every_channel(color):
    _, view = shown(x="day", y="profit", size="price", color=color, shape="region")
    frame, table = view.draw(), view.as_table().set_index("customer")
    assert table["mean(profit)"].tolist() == pytest.approx(
        orders.groupby("customer").profit.mean().tolist()
    )
    sums = totals(orders).price.sort_values(ascending=False)
    circles = frame.marks["active"].shape == "circle"
    assert frame.marks["active"].size[circles] == pytest.approx(
        24 * np.sqrt(sums / sums.max()).to_numpy()[circles]
    )
    assert len(set(frame.marks["active"].color)) > 1
    assert frame.legend
    assert "Shape shows each group's commonest value." in frame.note


def test_many_groups_are_density_and_zoom_and_too_many_are_refused(monkeypatch):
    _, view = shown(max_markers=5)
    assert isinstance(view.draw().marks["active"], Shade)
    view.move(8, -4000, -1400)
    assert "outside the window" in view.draw().note
    monkeypatch.setattr(groups, "MOST_GROUPS", 19)
    with pytest.raises(UserError, match=r"makes 20 groups\. A scatter draws at most 19"):
        shown()[1].draw()


def test_no_active_record_leaves_only_grey_groups():
    _, view = shown({"filters": {"price": {"min": 999}}}, fit="smooth", facet="region")
    assert list(view.draw().marks) == ["context"]
    assert view.as_table().empty


def test_the_axes_hold_still_while_a_player_runs():
    def ticks(low, high):
        layout = {
            "play": {"dimension": "day", "step": "month"},
            "filters": {"day": {"min": low, "before": high}},
        }
        return [
            each.attributes["x"] for each in guides_styled(shown(layout)[1].draw().guides, "tick-x")
        ]

    assert ticks("2024-01-01", "2024-02-01") == ticks("2024-02-01", "2024-03-01")


def test_a_layout_with_a_measure_and_no_groups_is_refused_at_its_key():
    with pytest.raises(UserError, match=r'views\.view\.x: "sales" is a measure of groups'):
        shown(per=None)


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"per": None}, '"sales" is a measure of groups'), ({"x": "region"}, 'no one "region"')],
)
def test_axes_that_do_not_suit_the_marks_are_explained(settings, words):
    board, view = shown()
    view.set(**settings)
    state_of(plain_state(board.viewer.state, board.viewer.columns), board.viewer.base)
    with pytest.raises(UserError, match=f"(?i){words}"):
        view.draw()


def test_an_older_layouts_measure_for_all_views_leaves_its_scatter_alone():
    view = {"type": "scatter", "x": "price", "y": "profit"}
    layout = {"options": {"color": "sum(profit)", "size": "price"}, "views": {"view": view}}
    view = board_of(orders, layout).views["view"]
    assert (view.color, view.size) == (None, "price")

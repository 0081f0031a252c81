import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from dashboard.drawing.geometry.bars import Bars
from dashboard.engine.scales import scale_of
from dashboard.exports.pictures import picture
from dashboard.layout.writer import plain_state
from dashboard.model.clauses import EVERYTHING
from dashboard.model.column import DRAWABLE
from dashboard.model.dimension import Dimension
from dashboard.wording.quantities import total_of
from tests.support import AWKWARD, FLIGHTS, board_of, flights, perform

SHOP = {
    "price": [0.0, 1, 2.5, 5, 5, 7, 10, None],
    "kind": ["tea", "tea", "jam", "jam", "tea", "oil", None, "tea"],
    "sold": [1.0, 2, 3, 4, 5, None, 7, 8],
    "gain": [-4.0, 2, 3, -9, 5, 1, 7, 8],
}


def histogram(source=SHOP, layout=None, size=(900, 400), **settings):
    views = {"h": {"type": "histogram", **settings}}
    board = board_of(source, {"views": views, **(layout or {})}, size)
    return board, board.views["h"]


def read(frame, layer, axis="y"):
    """What a layer's bars add up to by name, as the labels of the value axis tell."""
    labels = [each for each in frame.guides if f"tick-{axis}" in each.attributes["class"]]
    pixels = [each.attributes[axis] for each in labels]
    slope, zero = np.polyfit([float(each.children[0]) for each in labels], pixels, 1)
    tiles = frame.marks[layer]
    start, length = (tiles.top, tiles.height) if axis == "y" else (tiles.left, tiles.width)
    bars = pd.DataFrame({"start": start, "end": start + length}).groupby(np.array(tiles.names))
    start, end = bars.start.min(), bars.end.max()
    signed = (end - start) / abs(slope) * np.sign(((start + end) / 2 - zero) / slope)
    return signed.round(2).to_dict()


def middle(view, name):
    stops = view.draw().guides[-1].children
    box = next(s.attributes for s in stops if s.attributes["aria-label"].startswith(f"{name};"))
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def selected(board):
    return board.viewer.count(board.viewer.state.selected)


def test_bars_count_between_round_edges_and_missing_values_get_their_own():
    _, view = histogram(dimension="price", bins=4)
    expected = {"0 to < 2.5": 2, "2.5 to < 5": 1, "5 to < 7.5": 3, "7.5 to 10": 1, "missing": 1}
    assert read(view.draw(), "active") == expected


def test_what_a_range_leaves_out_stands_beside_the_axis_and_can_be_selected():
    layout = {"dimensions": {"price": {"range": [2, 6]}}}
    board, view = histogram(layout=layout, dimension="price", bins=2)
    expected = {"< 2": 2, "2 to < 4": 1, "4 to 6": 2, "> 6": 2, "missing": 1}
    assert read(view.draw(), "active") == expected
    view.enclose("box", [middle(view, "4 to 6"), middle(view, "missing")], "replace")
    assert selected(board) == 5


def test_dates_fall_into_calendar_months():
    board, view = histogram(FLIGHTS, dimension="time_hour", bins=12)
    view.click(*middle(view, "2013-02-01 to 2013-02-28"), "replace")
    assert selected(board) == (flights().time_hour.dt.month == 2).sum()


def test_states_are_stacked_by_colour_with_each_record_once():
    layout = {"filters": {"sold": {"max": 7}}, "selection": {"where": {"price": {"min": 5}}}}
    _, view = histogram(layout=layout, dimension="kind", color="gain")
    frame = view.draw()
    assert read(frame, "context", "x") == {"tea": 4, "jam": 2, "oil": 1, "missing": 1}
    assert read(frame, "selected", "x") == {"tea": 1, "jam": 1, "missing": 1}
    rest = frame.marks["active"]
    assert read(frame, "active", "x") == {"tea": 2, "jam": 1}
    assert rest.color[0] != rest.color[1]
    picked = frame.marks["selected"]
    assert rest.left[0] == pytest.approx(picked.left[0] + picked.width[0])


def test_the_pieces_of_a_stack_overlap_so_that_no_seam_shows():
    _, view = histogram(dimension="kind", color="gain")
    tiles = view.draw().marks["active"]
    tea = np.array(tiles.names) == "tea"
    left, right = tiles.left[tea], (tiles.left + tiles.width)[tea]
    assert (right[:-1] - left[1:]).tolist() == pytest.approx([1, 1, 1])


@pytest.mark.parametrize(("value", "how"), [("sold", "sum"), ("sold", "mean"), ("gain", "sum")])
def test_sums_and_means_agree_with_pandas(value, how):
    layout = {"filters": {"price": {"min": 1}}}
    _, view = histogram(layout=layout, dimension="kind", measure=f"{how}({value})")
    frame, shop = view.draw(), pd.DataFrame(SHOP).fillna({"kind": "missing"}).dropna(subset=value)
    for layer, rows in (("context", shop), ("active", shop[shop.price >= 1])):
        assert read(frame, layer, "x") == rows.groupby("kind")[value].agg(how).round(2).to_dict()
    assert ("Left out: 1 record with no finite sold." in frame.note) == (value == "sold")


def test_a_mean_never_hides_another():
    layout = {"filters": {"price": {"min": 1}}}
    marks = histogram(layout=layout, dimension="kind", measure="mean(gain)")[1].draw().marks
    assert (marks["context"].top + marks["context"].height <= marks["active"].top + 1e-9).all()


def test_named_selections_share_a_bar_and_are_listed_in_its_tooltip():
    named = {"Cheap": {"price": {"max": 2}}, "Popular": {"sold": {"min": 2}}}
    layout = {"selections": [{"name": k, "clause": {"where": v}} for k, v in named.items()]}
    _, view = histogram(layout=layout, dimension="kind")
    frame = view.draw()
    assert read(frame, "named 1", "x") == {"tea": 3, "jam": 2, "missing": 1}
    assert read(frame, "named 2", "x") == {"tea": 2}
    assert frame.marks["named 1"].top[0] < frame.marks["named 2"].top[0]
    view.hover(*middle(view, "tea"))
    tip = {"Active": "4 records", "Popular": "3 records", "Cheap": "2 records"}
    assert dict(view.point_out(None).tip) == tip


def test_keys_add_take_away_and_toggle_bars():
    board, view = histogram(dimension="kind")
    steps = (
        ("tea", "replace", 4),
        ("missing", "add", 5),
        ("tea", "subtract", 1),
        ("jam", "toggle", 3),
    )
    for name, keys, count in steps:
        view.click(*middle(view, name), keys)
        assert selected(board) == count
    view.click(450, 399, "replace")
    assert board.viewer.state.selection is None


def test_the_focused_records_bar_is_outlined():
    _, view = histogram(dimension="price", bins=4)
    for record, name in ((2, "2.5 to < 5"), (7, "missing")):
        box = view.point_out(record).guides[-1].attributes
        assert box["x"] + box["width"] / 2 == pytest.approx(middle(view, name)[0], abs=0.1)


def test_scrolling_reaches_every_category_largest_first():
    board, view = histogram(FLIGHTS, dimension="dest")
    sizes, seen = flights().dest.value_counts(), {}
    assert view.draw().note == f"Categories 1 to 20 of {len(sizes)}."
    for _ in range(6):
        seen |= dict.fromkeys(view.draw().marks["active"].names)
        perform(board, "h", "scroll", rows=20)
    assert sizes[list(seen)].tolist() == sizes.tolist()
    perform(board, "h", "configure", key="order", value="name")
    assert view.draw().marks["active"].names[0] == min(sizes.index)


def test_active_categories_can_come_first_and_fill_the_view():
    layout = {"filters": {"kind": {"in": ["oil"]}}}
    _, view = histogram(layout=layout, dimension="kind", order="active", show_filtered=False)
    marks = view.draw().marks
    assert list(marks) == ["active"]
    assert marks["active"].top[0] < 40
    assert marks["active"].width[0] > 750


def awkward_columns():
    random = np.random.default_rng(3)
    hours = pd.date_range("2024-03-29", "2024-11-02", periods=60, tz="Europe/Oslo")
    return {
        "tenths": pa.array(np.arange(60) / 10 - 0.7, pa.float32()),
        "wild": [np.inf, -np.inf, np.nan, 0, -1e308, 1e308] * 10,
        "tiny": 1 + random.random(60) * 1e-13,
        "huge": 2**60 + random.integers(0, 9000, 60),
        "whole": random.integers(-7, 300, 60),
        "same": [4.0] * 60,
        "none": pa.array([None] * 60, pa.float64()),
        "zoned": pa.array(hours),
        "instants": random.integers(0, 10**10, 60).astype("datetime64[ns]"),
        "days": random.integers(-700_000, 2_900_000, 60).astype("datetime64[D]"),
        "flag": [True, False, None] * 20,
    }


@pytest.mark.parametrize("source", [AWKWARD, awkward_columns()], ids=["file", "extremes"])
def test_each_bar_selects_exactly_the_records_it_counts(source):
    board, view = histogram(source, size=(320, 200))
    viewer, engine = board.viewer, board.viewer.engine
    for column in (each for each in engine.columns.values() if each.type in DRAWABLE):
        for scale, most in (("linear", 2), ("linear", 37), ("log", 9)):
            axis = scale_of(column, Dimension(scale=scale))
            for slots in (Bars.round(column, axis, most), Bars.even(column, axis, most)):
                counts = slots.totals(engine, EVERYTHING).counts[:, 0].tolist()
                assert sum(counts) == engine.size
                assert counts == [viewer.count(slots.clause([at])) for at in range(len(counts))]
                assert viewer.count(slots.clause(slots.bins)) == sum(counts[1:-2])
                assert slots.named or len(slots.bins) <= most
        for value in (None, column.name) if column.type in ("integer", "real") else (None,):
            view.set(dimension=column.name, measure=value and total_of("sum", value))
            viewer.session.focus = 0
            assert not [
                each for each in perform(board, "h", "hover", x=99, y=60) if "error" in each
            ]
            assert b"nan" not in picture(viewer, "h", "svg", (400, 300))


def test_with_no_active_records_only_grey_bars_show():
    _, view = histogram(layout={"filters": {"price": {"min": 99}}}, dimension="price")
    assert list(view.draw().marks) == ["context"]
    assert view.clause_in("box", [(0, 0), (900, 400)]) is None
    view.set(show_filtered=False)
    assert view.draw().marks == {}


def test_exported_bars_are_named_rectangles():
    svg = ET.fromstring(picture(histogram(dimension="kind")[0].viewer, "h", "svg", (600, 300)))
    bars = svg.findall(".//*[@data-layer='active']/{*}rect")
    widths = {each.findtext("{*}title"): float(each.get("width")) for each in bars}
    assert widths["tea"] / widths["oil"] == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "side", "bins"),
    [({"histogram": "right"}, "right", 40), ({"histogram": {"bins": 5}}, "none", 5)],
)
def test_the_option_histogram_is_a_setting_or_the_type(options, side, bins):
    layout = {"options": options, "views": {"h": {"type": "histogram"}, "p": {"type": "parallel"}}}
    board = board_of(SHOP, layout)
    again = board_of(SHOP, plain_state(board.viewer.state, board.viewer.columns))
    for each in (board, again):
        assert (each.views["p"].histogram, each.views["h"].bins) == (side, bins)


def test_bars_are_read_out_in_a_measures_new_format():
    measures = {"average": {"expression": "mean(sold)", "format": ".1f"}}
    board, view = histogram(layout={"measures": measures}, dimension="kind", measure="average")
    assert "3.5 from only 2" in str(view.draw().guides[-1])
    defined = board.viewer.state.measures["average"]
    board.viewer.change(measures={"average": replace(defined, format=".3f", unit="kg")})
    assert "3.500 kg" in str(view.draw().guides[-1])

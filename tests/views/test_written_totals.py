"""Totals keep their digits where they are written in full, and give no shares if they cancel."""

import pytest

from tests.support import board_of, guides_styled

BIG = 2**62 + 1


@pytest.mark.parametrize(("measure", "expected"), [("sum(n)", 2 * BIG + 2), ("max(n)", BIG + 2)])
@pytest.mark.parametrize(
    "view",
    [
        lambda measure: {"type": "pivot", "rows": ["country"], "measures": [measure]},
        lambda measure: {
            "type": "heatmap",
            "name": "country",
            "rows": "groups",
            "columns": [measure],
        },
        lambda measure: {"type": "map", "place": "country", "fill": measure},
        lambda measure: {"type": "histogram", "dimension": "country", "measure": measure},
    ],
)
def test_a_wide_integer_has_every_digit(view, measure, expected):
    records = {"country": ["France", "France", "Spain"], "n": [BIG, BIG + 2, 7]}
    frame = board_of(records, {"views": {"v": view(measure)}}).views["v"].draw()
    regions = frame.marks.get("regions")
    assert f"{expected:,}" in f"{frame.guides} {regions and regions.names}"


@pytest.mark.parametrize("left", [0, 1])
def test_a_pivot_says_that_a_total_which_cancels_has_no_shares(left):
    view = {"type": "pivot", "rows": ["g"], "measures": ["sum(x)"], "share": "total"}
    board = board_of({"g": list("abc"), "x": [10.1, 20.2, left - 30.3]}, {"views": {"v": view}})
    assert board.views["v"].as_table().iloc[:, -1].isna().all() == (not left)
    assert ("has no shares" in board.views["v"].draw().note) == (not left)


BILLIONS = {"shop": list("abcd"), "n": range(4), "x": [4.81e10, 1.12e10, 9.3e9, 1.7e9 + 0.25]}
DOLLARS = {"dimensions": {"x": {"format": "$,.0f"}}}


def drawn_small(view, size=(440, 300), **layout):
    return board_of(BILLIONS, {**DOLLARS, **layout, "views": {"v": view}}, size).views["v"].draw()


def test_a_treemaps_total_is_rounded_to_its_room():
    data = drawn_small(
        {"type": "treemap", "path": ["shop"], "size": "x"}, filters={"n": {"min": 1}}
    ).data
    assert data["total"] == "x: $22,200,000,000, 31.6% of $70,300,000,000 unfiltered"
    assert data["figures"] == "$22.2B, 31.6% of $70.3B unfiltered"


def test_a_short_axis_of_long_numbers_keeps_three_ticks():
    frame = drawn_small({"type": "histogram", "dimension": "shop", "measure": "sum(x)"}, (300, 300))
    ticks = [each.children[0] for each in guides_styled(frame.guides, "tick-x")]
    assert ticks == ["$0", "$20B", "$40B"]


@pytest.mark.parametrize(("dimension", "longest"), [("n", "$48B"), ("shop", "$48.1B")])
def test_the_labels_of_bars_are_rounded_to_their_room(dimension, longest):
    bars = {"type": "histogram", "dimension": dimension, "measure": "sum(x)", "labels": True}
    labels = guides_styled(drawn_small(bars, (330, 184)).guides, "value-label")
    words = [each.children[0] for each in labels]
    assert (words[0], *words[2:]) == (longest, "$9.3B", "$1.7B")


def test_a_tiles_selected_value_leaves_room_for_its_word():
    tile = {"type": "numbers", "measures": ["sum(x)"]}
    frame = drawn_small(tile, (200, 200), selection={"where": {"n": {"max": 0}}})
    (picked,) = guides_styled(frame.guides, "picked")
    assert picked.children[0].children == ("$48.1B",)

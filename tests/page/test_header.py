"""Keeping, excluding and inverting the selection, and the help."""

import pytest

from dashboard.model.clauses import MOST_NESTING, Records
from dashboard.model.errors import UserError
from dashboard.views.registry import VIEW_TYPES
from tests.support import board_of, perform


@pytest.fixture
def board():
    """Of 20 records, 10 to 19 are active and 10 to 12 selected."""
    layout = {
        "filters": {"n": {"min": 10}},
        "selection": {"where": {"n": {"max": 12}}},
        "views": {"rows": {"type": "records"}, "more": {"type": "records"}},
    }
    return board_of({"n": list(range(20))}, layout)


def after(board, gesture, **arguments):
    perform(board, None, gesture, **arguments)
    header = board.header.describe()
    return header["status"], [f"{chip['label']} {chip['text']}" for chip in header["chips"][1:]]


@pytest.mark.parametrize(
    ("gesture", "status", "chip"),
    [
        ("keep_selection", "3 of 20 records", "n: ≤ 12"),
        ("exclude_selection", "7 of 20 records", "Without n: ≤ 12"),
        ("invert_selection", "10 of 20 records, 7 selected", "Selection not (n: ≤ 12)"),
    ],
)
def test_an_action_on_the_selection_is_one_step(board, gesture, status, chip):
    assert after(board, gesture) == (status, [chip])
    assert after(board, "undo") == ("10 of 20 records, 3 selected", ["Selection n: ≤ 12"])


def test_each_kept_selection_is_removed_by_its_chip_or_by_clear_all(board):
    after(board, "exclude_selection")
    board.viewer.select(Records((18, 19)))
    assert after(board, "keep_selection")[1] == ["Without n: ≤ 12", "Only 2 records"]
    gesture, chip = board.header.describe()["chips"][-1]["remove"]
    for _ in range(2):
        assert after(board, gesture, **chip) == ("7 of 20 records", ["Without n: ≤ 12"])
    assert after(board, "clear_all") == ("20 of 20 records", [])


def test_excluding_everything_says_that_no_record_passes():
    board = board_of({"n": [1, 2]}, {"selection": {"records": "1-2"}})
    after(board, "exclude_selection")
    assert board.header.describe()["empty"]


def test_an_action_without_a_selection_says_what_to_do(board):
    after(board, "clear_selection")
    assert "Nothing is selected" in perform(board, None, "keep_selection")[0]["refusal"]
    assert board.viewer.state.keep == ()


def test_a_selection_too_deep_to_save_is_refused(board):
    for step in range(MOST_NESTING - 1):
        board.viewer.select(Records((step % 20,)), "subtract" if step % 2 else "add")
    with pytest.raises(UserError, match="start a new one"):
        board.viewer.select(Records((1,)), "subtract")


def test_help_lists_each_type_of_view_on_the_page_once(board, monkeypatch):
    for kind, view in VIEW_TYPES.items():
        monkeypatch.setattr(view, "help", (("Do", kind),))
    sections = board.header.describe()["help"]
    assert sections["reading"][2:] == [(VIEW_TYPES["records"].caption, (("Do", "records"),))]

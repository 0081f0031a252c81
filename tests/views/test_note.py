import pytest

from dashboard.views.note.markdown import nodes_of
from tests.support import board_of, perform


def elements(nodes):
    for node in nodes:
        if not isinstance(node, str):
            yield node
            yield from elements(node[2])


def test_markdown_becomes_nodes_under_the_views_heading():
    assert nodes_of("# Hi\n\n3. *a* `<b>`") == [
        ["h3", {}, ["Hi"]],
        ["ol", {"start": 3}, [["li", {}, [["em", {}, ["a"]], " ", ["code", {}, ["<b>"]]]]]],
    ]


def test_html_stays_text():
    html = '<script>alert(1)</script> <img src="x.png">'
    assert nodes_of(html) == [["p", {}, [html]]]


@pytest.mark.parametrize(
    ("address", "is_link"),
    [
        *((each, True) for each in ("https://example.org/a", "mailto:a@example.org", "../cars")),
        *((each, False) for each in ("javascript:x", "JaVaScRiPt&colon;x", "data:image/png;x")),
        ("file:///notes.txt", False),
    ],
)
@pytest.mark.parametrize("mark", ["", "!"])
def test_only_web_and_mail_addresses_are_links_and_an_image_is_one_too(mark, address, is_link):
    _, *inside = elements(nodes_of(f"{mark}[words]({address})"))
    assert [(tag, keys["href"]) for tag, keys, _ in inside] == [("a", address)] * is_link


def test_editing_a_note_can_be_undone():
    board = board_of({"a": [1, 2]}, {"views": {"about": {"type": "note", "text": "old"}}})
    perform(board, "about", "configure", key="text", value="new")
    assert board.views["about"].draw().data["nodes"] == [["p", {}, ["new"]]]
    perform(board, None, "undo")
    assert board.views["about"].draw().data["text"] == "old"

"""Markdown to the nodes of `dom.js`. Only known tags come out, and text only ever as text."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

Node = str | list[Any]  # text, or [tag, attributes, children]

_SCHEMES = ("", "http", "https", "mailto")
_HEADINGS = {"h1": "h3", "h2": "h4", "h3": "h5", "h4": "h6", "h5": "h6"}  # under the view's own h2
_DEEPEST = 40


class _Parser(MarkdownIt):
    def validateLink(self, url: str) -> bool:  # noqa: N802
        """`url` is percent-encoded by now, so no blank or backslash can disguise a scheme."""
        try:
            return urlsplit(url).scheme in _SCHEMES
        except ValueError:
            return False


_PARSER = _Parser("commonmark", {"html": False}).enable(["table", "strikethrough"])


def nodes_of(markdown: str) -> list[Node]:
    return _nested(_PARSER.parse(markdown))


def _nested(tokens: Iterable[Token], *, linked: bool = False) -> list[Node]:
    top: list[Node] = []
    stack = [("", top)]
    for token in tokens:
        siblings = stack[-1][1]
        if token.nesting < 0:
            stack.pop()
        elif token.nesting == 0:
            siblings += _leaf(token, linked=linked or any(tag == "a" for tag, _ in stack))
        elif token.hidden or len(stack) > _DEEPEST:  # hidden: the paragraphs of a tight list
            stack.append((token.tag, siblings))
        else:
            stack.append((token.tag, []))
            siblings.append([_HEADINGS.get(token.tag, token.tag), _attributes(token), stack[-1][1]])
    return top


def _leaf(token: Token, *, linked: bool) -> list[Node]:
    match token.type:
        case "inline":
            return _nested(token.children or ())
        case "image":  # a link to it, because the page fetches nothing that a note names
            address = str(token.attrs["src"])
            words = _nested(token.children or (), linked=True) or [address]
            return words if linked else [["a", _link(address), words]]
        case "code_inline":
            return [["code", {}, [token.content]]]
        case "code_block" | "fence":
            return [["pre", {}, [["code", {}, [token.content]]]]]
        case "hardbreak" | "hr":
            return [[token.tag, {}, []]]
        case "softbreak":
            return ["\n"]
    return [token.content] if token.content else []


def _attributes(token: Token) -> dict[str, Any]:
    if token.tag == "a":
        return _link(str(token.attrs["href"])) | {"title": token.attrs.get("title")}
    if "style" in token.attrs:  # a table's column, as "text-align:right"
        return {"data-align": str(token.attrs["style"]).partition(":")[2]}
    return {"start": token.attrs["start"]} if "start" in token.attrs else {}


def _link(address: str) -> dict[str, Any]:
    """A new tab, so that following a link loses no filters."""
    return {"href": address, "target": "_blank", "rel": "noopener noreferrer"}

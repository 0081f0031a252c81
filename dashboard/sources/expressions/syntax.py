"""Text to a tree of bounded size that holds only what the language has."""

import ast
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from keyword import iskeyword

from dashboard.model.column import find_name
from dashboard.model.errors import UserError

MOST_CHARACTERS = 2_000
MOST_DEPTH = 50

Constant = bool | int | float | str | None

WORDS: dict[str, Constant] = {"true": True, "false": False, "null": None}
_ALLOWED = (
    *(ast.Name, ast.Constant, ast.Call, ast.IfExp, ast.List, ast.Tuple, ast.Load),
    *(ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow),
    *(ast.UnaryOp, ast.UAdd, ast.USub, ast.Not, ast.BoolOp, ast.And, ast.Or),
    *(ast.Compare, ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.In, ast.NotIn),
)
_INSTEAD: dict[type[ast.AST], str] = {
    ast.BitAnd: "Write `and`.",
    ast.BitOr: "Write `or`.",
    ast.Invert: "Write `not`.",
    ast.BitXor: "For a power, write **.",
    ast.Is: "Write == or is_missing(x).",
    ast.IsNot: "Write != or not is_missing(x).",
    ast.Attribute: "Call a function, as in year(x), or put a name with a dot in `backticks`.",
    ast.Subscript: "For a part of a text, write slice(x, 0, 3).",
    ast.keyword: "Give the arguments in order, without names.",
}
_QUOTED = re.compile(r"""("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|(`(?:[^`]|``)+`)|[#`]""")


class _PlacedError(UserError):
    """A mistake that already says where it is."""


class Expression:
    """A parsed expression. Text that is none raises UserError."""

    def __init__(self, text: str) -> None:
        if len(text) > MOST_CHARACTERS:
            raise UserError(f"longer than {MOST_CHARACTERS:,} characters. Split it into columns.")
        text = re.sub(r"[\r\n]", " ", text).strip()
        self._source = text.encode(errors="replace")  # the parser counts places in bytes
        self.text = self._source.decode()
        self.tree = _parsed(self.text)
        self._check(self.tree, 1)

    def spelling(self, node: ast.expr) -> str:
        return self._source[node.col_offset : node.end_col_offset].decode()

    def place(self, node: ast.expr) -> str:
        """A name for a column that stands in for the node. No table is likely to have it."""
        return f"@@{node.col_offset}-{node.end_col_offset}"

    def name(self, node: ast.Name) -> str:
        """As it was typed: the parser would turn `m²` or `µ` into other letters."""
        typed = self.spelling(node)
        return typed[1:-1].replace("``", "`") if typed.startswith("`") else typed

    def names_among(self, columns: Collection[str]) -> list[str]:
        """The columns that it may read."""
        found, nodes = [], list(ast.walk(self.tree))
        functions = {node.func for node in nodes if isinstance(node, ast.Call)}
        for node in nodes:
            if isinstance(node, ast.Name) and node not in functions:
                with suppress(UserError):
                    found.append(find_name(columns, self.name(node)))
        return found

    def is_constant(self, node: ast.expr) -> bool:
        match node:
            case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as number)):
                return not isinstance(number, bool)
            case ast.Name():
                return self.spelling(node) in WORDS
        return isinstance(node, ast.Constant)

    def constant(self, node: ast.expr) -> Constant:
        """The value of a node for which `is_constant` holds."""
        return WORDS[node.id] if isinstance(node, ast.Name) else ast.literal_eval(node)

    @contextmanager
    def at(self, node: ast.expr) -> Iterator[None]:
        """Gives a mistake the place of the innermost node that it arose in."""
        try:
            yield
        except _PlacedError:
            raise
        except UserError as error:
            place = len(self._source[: node.col_offset].decode()) + 1
            part = self.spelling(node)
            part = part if len(part) <= 40 else f"{part[:39]}…"
            raise _PlacedError(f"at character {place}, {part}: {error}") from None

    def _check(self, node: ast.AST, depth: int) -> None:
        if not isinstance(node, ast.expr):
            _allow(node)
            return
        with self.at(node):
            _allow(node)
            if depth > MOST_DEPTH:
                raise _too_deep()
            for child in ast.iter_child_nodes(node):
                self._check(child, depth + 1)


def _allow(node: ast.AST) -> None:
    is_odd = isinstance(node, ast.Constant) and not isinstance(node.value, Constant)
    if is_odd or not isinstance(node, _ALLOWED):
        hint = _INSTEAD.get(type(node), "Use columns, values, operators and functions.")
        raise UserError(f"an expression cannot hold this. {hint}")


def _too_deep() -> UserError:
    return UserError(f"nested more than {MOST_DEPTH} deep. Split it into columns.")


def _parsed(text: str) -> ast.expr:
    if not text:
        raise UserError("the expression is empty. Write one, such as distance / time.")
    masked = _QUOTED.sub(_masked, text)
    try:
        with warnings.catch_warnings(action="ignore"):  # of an unknown escape in a text
            return ast.parse(masked, mode="eval").body
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    except (SyntaxError, ValueError) as error:
        offset = getattr(error, "offset", None) or len(masked) + 1
        before = text.encode()[: len(masked[: offset - 1].encode())].decode(errors="ignore")
        reason = re.split(r"\. | \(detected|; ", getattr(error, "msg", str(error)))[0]
        hint = "Compare with ==, and put a name with spaces or signs in `backticks`."
        hint = hint if reason.startswith("invalid") else "Check the brackets and quotes."
        raise UserError(f"at character {len(before) + 1}: {reason}. {hint}") from None


def _masked(found: re.Match[str]) -> str:
    """A name in backticks becomes a plain one of as many bytes, so that no place shifts."""
    if found[1] or found[2]:
        return found[1] or "_" * len(found[2].encode())
    problem = "this backtick is not closed" if found[0] == "`" else "# has no meaning"
    hint = "Put a name with spaces or signs between two `backticks`."
    raise UserError(f"at character {found.start() + 1}: {problem}. {hint}")


def quoted(name: str) -> str:
    """A column's name as an expression writes it."""
    is_plain = name.isidentifier() and not (iskeyword(name) or name in WORDS)
    return name if is_plain else f"`{name.replace('`', '``')}`"

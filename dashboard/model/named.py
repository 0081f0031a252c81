"""Selections that are kept under a name and a colour, and the ways to combine them."""

from collections.abc import Sequence
from dataclasses import MISSING, dataclass
from itertools import count
from typing import Literal

from dashboard.model.clauses import Clause, shallow
from dashboard.model.errors import UserError, did_you_mean
from dashboard.model.keys import key

Operation = Literal["and", "or", "minus", "not"]

MOST_NAMED = 12
LONGEST_NAME = 80
# None is the blue of active records or the orange of selected ones, and all show on either paper.
COLORS = (
    *("#9b4de0", "#62a80a", "#e0338f", "#00a9c0", "#c9a000", "#d62f2f"),
    *("#9a6233", "#2fc48d", "#5b63f0", "#f08fb0", "#0d7a6f", "#a3338c"),
)


@dataclass(frozen=True)
class NamedSelection:
    """One entry under `selections`."""

    name: str = key("What the legend calls the selection. No other may have it.", required=True)
    color: str = key("The colour of its records. By default one that no other has.", MISSING)
    clause: Clause = key("The records that it holds.", required=True)
    shown: bool = key("Whether views draw it.", True)


def find_named(selections: Sequence[NamedSelection], name: str) -> NamedSelection:
    by_name = {each.name: each for each in selections}
    if name not in by_name:
        advice = did_you_mean(name, by_name) if by_name else "No selection has a name yet."
        raise UserError(f'There is no selection "{name}". {advice}')
    return by_name[name]


def checked_name(name: str, others: Sequence[NamedSelection]) -> str:
    """The name without the spaces around it."""
    name = name.strip()
    if not name:
        raise UserError("A selection's name cannot be empty. Type one.")
    if len(name) > LONGEST_NAME:
        raise UserError(f"The name is too long. Keep it to {LONGEST_NAME} characters.")
    if any(each.name == name for each in others):
        raise UserError(f'A selection is already called "{name}". Choose another name.')
    return name


def free_name(wanted: str, others: Sequence[NamedSelection]) -> str:
    """`wanted`, shortened and numbered as far as it takes to pass `checked_name`."""
    taken = {each.name for each in others}
    endings = ("" if number == 1 else f" {number}" for number in count(1))
    names = (wanted[: LONGEST_NAME - len(ending)].strip() + ending for ending in endings)
    return next(name for name in names if name not in taken)


def free_color(taken: Sequence[str]) -> str:
    return min(COLORS, key=taken.count)


def combined(first: NamedSelection, how: Operation, second: NamedSelection) -> tuple[str, Clause]:
    """A name for the result, and its clause. "not" takes no notice of `second`."""
    one, other = first.clause, second.clause
    clause = {"and": one & other, "or": one | other, "minus": one & ~other, "not": ~one}[how]
    name = f"not {first.name}" if how == "not" else f"{first.name} {how} {second.name}"
    return name, shallow(clause)

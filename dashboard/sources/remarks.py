"""What a reader has to say about a file, and the wording that such remarks share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Lines = NDArray[np.int64]
"""The line of the file on which each row starts."""

_SHOWN = 5


@dataclass
class Remarks:
    """The `notes` and `warnings` of a table that is still being read."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    decided: dict[str, object] = field(default_factory=dict)
    """By read option, the value detected. Where columns differ, that of the first."""
    offered: dict[str, list[str]] = field(default_factory=dict)
    """By read option, the members, sheets, tables or keys that there are to choose from."""
    start: bytes | None = None
    """The first bytes of a text file."""

    def extend(self, other: "Remarks", about: str) -> None:
        """Take over the remarks on one column."""
        self.notes += [f'"{about}": {note}' for note in other.notes]
        self.warnings += [f'"{about}": {warning}' for warning in other.warnings]
        self.decided = other.decided | self.decided


def once(remarks: Sequence[str]) -> tuple[str, ...]:
    """What is said alike of several columns is said once, after all their names."""
    about: dict[str, list[str]] = {}
    for each in remarks:
        found = re.fullmatch(r'(".*?"): (.*)', each)
        about.setdefault(found[2] if found else each, []).extend([found[1]] if found else [])
    return tuple(f"{listed(names)}: {text}" if names else text for text, names in about.items())


def counted(count: int, noun: str) -> str:
    """`1 row` or `1,200 rows`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    """A cell's text, on one line and short enough for a message."""
    text = " ".join(text[:200].split())
    return f'"{text}"' if len(text) <= 40 else f'"{text[:39]}…"'


def listed(items: Sequence[str], total: int | None = None) -> str:
    """The first few items, and how many more there are."""
    shown = items[:_SHOWN]
    more = (len(items) if total is None else total) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


def on_lines(lines: Sequence[int] | Lines) -> str:
    """`line 4` or `lines 4, 9, 12`."""
    numbers = listed([str(line) for line in lines[:_SHOWN]], len(lines))
    return f"line {numbers}" if len(lines) == 1 else f"lines {numbers}"

"""The kinds of value that a block's columns hold, by which any row near it is judged."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from dashboard.sources.delimited.rows import Row, usual_width
from dashboard.sources.values.shapes import shape_of

_RULE = re.compile(r"[-=_*+|~: ]*[-=_*~`]{3,}[-=_*+|~: ]*")
_JUDGED_ROWS, _JUDGED_COLUMNS = 40, 60
_CONSISTENT = 0.7


@dataclass(frozen=True)
class Pattern:
    """`typed` has the shape of each column of numbers or dates, by its place."""

    width: int
    typed: dict[int, str]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Pattern":
        """By the later rows, since headings come first."""
        rows = rows[: 2 * _JUDGED_ROWS]
        width = usual_width(rows)
        even = [row for row in rows[min(len(rows) // 2, _JUDGED_ROWS) :] if len(row.cells) == width]
        typed = {}
        for place in range(min(width, _JUDGED_COLUMNS)):
            shapes = Counter(_shape(row.cells[place]) for row in even)
            del shapes["missing"]
            for shape in ("number", "date"):
                if shapes[shape] > _CONSISTENT * shapes.total():
                    typed[place] = shape
        return cls(width, typed)

    def agreement(self, row: Row) -> tuple[int, int]:
        """In how many typed columns the row has a value of the right shape, and of a wrong one."""
        found = [
            (_shape(row.cells[at]), own) for at, own in self.typed.items() if at < len(row.cells)
        ]
        right = sum(shape == own for shape, own in found)
        return right, sum(shape != "missing" for shape, _ in found) - right

    def fits(self, row: Row) -> bool:
        right, wrong = self.agreement(row)
        return right > wrong

    def is_headed_by(self, row: Row) -> bool:
        right, wrong = self.agreement(row)
        return wrong > 0 and not right and 2 * row.filled > len(self.typed) and row.filled > 1


def _shape(cell: str) -> str:
    return "text" if cell.endswith((",", ";")) else shape_of(cell)


def is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch(" ".join(row.cells)))


def is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#")


def has_values(row: Row) -> bool:
    return any(shape_of(cell) in ("number", "date") for cell in row.cells)


def longest_run(rows: Sequence[Row]) -> list[Row]:
    """Of rows that have equally many cells, and more than one. A few after a gap do not count."""
    runs = (list(run) for width, run in groupby(rows, lambda row: len(row.cells)) if width > 1)
    run = max(runs, key=len, default=[])
    gaps = [at for at in range(1, len(run)) if run[at].line > run[at - 1].last_line + 1]
    parts = (run[start:end] for start, end in pairwise([0, *gaps, len(run)]))
    longest = max(parts, key=len)
    return longest if 2 * len(longest) > len(run) > 3 else run

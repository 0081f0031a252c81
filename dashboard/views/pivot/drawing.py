"""A pivot as the nodes of an HTML table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, product
from operator import itemgetter
from typing import Any

from dashboard.drawing.guides import Guide, does, guide
from dashboard.model.column import Column
from dashboard.view.context import Context
from dashboard.view.sheet import cell_does
from dashboard.views.pivot.outline import Path, written
from dashboard.views.pivot.table import Cells
from dashboard.views.pivot.tints import Tints
from dashboard.wording.formats import exact
from dashboard.wording.quantities import Quantity

TOTAL = "Total"
Written = tuple[str | None, ...]


@dataclass
class Painter:
    """`rows` are in sight, each with whether it is open, or None if nothing lies within it.

    `shown` has, for each of the `quantities`, itself or its share. Once the table is drawn,
    `has_few` says whether some cell is marked as of few records.
    """

    viewer: Context
    down: list[Column]
    across: list[Column]
    quantities: list[Quantity]
    active: Cells
    selected: Cells
    rows: list[tuple[Path, bool | None]]
    columns: list[Path]
    shown: list[Quantity]
    tints: Tints | None
    sorted_by: tuple[Path | None, str | None, bool]
    has_few: bool = False

    def table(self) -> Guide:
        body = [self._row(*each) for each in self.rows if each[0]]
        foot = [self._row(*each) for each in self.rows if not each[0]]
        parts = guide("thead", "", *self._headings()), guide("tbody", "", *body)
        return guide("table", "pivot", *parts, guide("tfoot", "", *foot), role="grid")

    def _headings(self) -> Iterator[Guide]:
        count, depth = len(self.quantities), len(self.across)
        levels = depth + (count > 1 or not depth)
        names = " / ".join(self.viewer.label(each.name) for each in self.down)
        corner = self._sorting(names, None, 0, rowspan=levels, class_="corner")
        for level in range(depth):
            cells = [corner] * (level == 0)
            for path, run in groupby(self.columns, itemgetter(slice(level + 1))):
                span = {"colspan": len(list(run)) * count}
                words = exact(self.across[level], path[-1]) if path else TOTAL * (level == 0)
                is_last = level == levels - 1
                plain = guide("th", "spanning", words, scope="col", **span)
                cells.append(self._sorting(words or TOTAL, path, 0) if is_last else plain)
            yield guide("tr", "", *cells)
        if levels > depth:
            pairs = product(self.columns, enumerate(self.shown))
            cells = [self._sorting(each.heading, path, at) for path, (at, each) in pairs]
            yield guide("tr", "", *[corner] * (not depth), *cells)

    def _sorting(
        self, words: str, path: Path | None, at: int, class_: str = "", **span: int
    ) -> Guide:
        measure = None if path is None else self.quantities[at].name
        way = "descending" if self.sorted_by[2] else "ascending"
        about = {
            "aria_sort": way if self.sorted_by[:2] == (path, measure) else None,
            "title": f"Sort by {words}",
        }
        target = None if path is None else written(path, self.across)
        action = cell_does("sort_rows", path=target, measure=self.quantities[at].name)
        return guide("th", class_, words, scope="col", **about, **action, **span)

    def _row(self, row: Path, is_open: bool | None) -> Guide:
        path = written(row, self.down)
        words = exact(self.down[len(row) - 1], row[-1]) if row else TOTAL
        toggle = None
        if is_open is not None:
            action = does("toggle_row", f"{'Close' if is_open else 'Open'} {words}", path=path)
            toggle = guide(
                "button", "twisty", type="button", aria_expanded=str(is_open).lower(), **action
            )
        indent = 16 * (len(row) - 1 + (is_open is None and len(self.down) > 1))
        pick = _picking((*path,), ())
        look = f"--indent: {max(indent, 0) * bool(row)}px"
        name = guide("th", "", toggle, words, scope="row", title=words, style=look, **pick)
        cells: list[Guide] = []
        for column, across in self._written_columns.items():
            cells += self._cells(row, column, _picking((*path,), across))
        return guide("tr", "subtotal" if is_open else "", name, *cells, key=repr(path))

    @cached_property
    def _written_columns(self) -> dict[Path, Written]:
        return {each: (*written(each, self.across),) for each in self.columns}

    def _cells(self, row: Path, column: Path, pick: dict[str, Any]) -> Iterator[Guide]:
        """One for each quantity."""
        style = "" if column or not self.across else "total"
        if (cell := self.active.get((row, column))) is None:
            yield from [guide("td", f"{style} void", "–", tabindex=-1)] * len(self.shown)
            return
        picked = self.selected.get((row, column))
        part = picked.count / cell.count if picked and picked.count else 0
        shared = pick | {"aria-selected": "true" if part == 1 else "false"}
        if style:
            shared["class"] = style
        is_inner = (row or not self.down) and (column or not self.across)
        for quantity, shown in zip(self.quantities, self.shown, strict=True):
            name, value, own = quantity.name, cell.values[shown.name], shared.copy()
            text, look = shown.text(value), ""
            hint = f"{quantity.exact(cell.values[name])} {cell.backing(name)}"
            if shown is not quantity and math.isfinite(value):
                hint += f". Share: {text} {cell.backing(shown.name)}"
            if cell.is_few(shown.name):
                own["class"], self.has_few = f"{style} few".strip(), True
            if picked and part:
                hint += f". Selected: {quantity.text(picked.values[name])} {picked.backing(name)}"
                look = f"--picked: {100 * part:.1f}%;"
            if self.tints and is_inner and math.isfinite(value):
                look += f"--tint: {self.tints.of(len(row), shown, value)};"
            own["title"] = hint
            if look:
                own["style"] = look
            yield Guide("td", own, (text,))


@lru_cache(2048)
def _picking(row: Written, column: Written) -> dict[str, Any]:
    """The attributes of a cell that is clicked. Each frame of a drag has the same."""
    return guide(
        "td", "", **cell_does("pick_cell", row=row, column=column, keys="replace")
    ).attributes

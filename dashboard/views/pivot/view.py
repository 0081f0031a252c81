"""The pivot view: measures by rows and columns, with totals, shares and drill-down."""

from functools import reduce
from operator import and_
from pathlib import Path as File
from typing import Annotated, Any

import numpy as np
import pandas as pd
import param
from pydantic import Field

from dashboard.drawing.guides import does, guide
from dashboard.drawing.message import none_active
from dashboard.engine.aggregate.groupings import one_of
from dashboard.engine.aggregate.question import Aggregate, Totals
from dashboard.engine.aggregate.stage import ShareWithin, summary_of
from dashboard.engine.engine import Engine
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.column import ANY_TYPE, DISCRETE, Column
from dashboard.model.errors import UserError
from dashboard.model.long_text import as_label
from dashboard.model.state import Settings, State
from dashboard.suggest.column_choices import telling_dimensions, useful_dimensions
from dashboard.view import settings, uncertainty
from dashboard.view.gestures import Keys, gesture
from dashboard.view.left_out import left_out
from dashboard.view.settings import ColumnNames, MeasureName, MeasureNames
from dashboard.view.sheet import Sheet
from dashboard.view.tables import check_groups, totals_frame
from dashboard.view.uncertainty import Uncertainty
from dashboard.view.view import Frame
from dashboard.views.pivot.drawing import Painter
from dashboard.views.pivot.outline import Outline
from dashboard.views.pivot.rows import Listing, Sorting
from dashboard.views.pivot.table import Crossing, Line
from dashboard.views.pivot.tints import Tints
from dashboard.wording.formats import by_words, sentences
from dashboard.wording.quantities import COUNT, Quantity

Written = Annotated[list[str | None], Field(max_length=20)]
_MOST_COLUMNS, _CELLS_A_PAGE, _OPEN_ROWS = 100, 1500, 60
_FIRST_ROWS, _STILL_PAGES = 100, 4


class Pivot(Sheet):
    caption = "Pivot"
    styles = (File(__file__).with_name("pivot.css"),)
    suggested = ("rows",)
    scrolling = ("_pages",)
    help = (
        ("Click a cell or a row's name", "select its records"),
        ("Click a heading", "sort by it"),
        ("Click the triangle before a name", "open or close that row"),
        ("Arrow keys, then Enter", "go to a cell and select it"),
    )

    rows: Any = ColumnNames(ANY_TYPE, doc="The dimensions of the rows, outermost first.")
    columns: Any = ColumnNames(ANY_TYPE, doc="The dimensions of the columns, outermost first.")
    measures: Any = MeasureNames(unset="Records", doc="What each cell shows.")
    share: Any = param.Selector(
        objects=["none", "row", "column", "total"],
        label="Share of",
        doc="Shows each measure as a share of its row, its column or the total.",
    )
    shade = param.Boolean(True, doc="Tints each cell by its value.")
    totals = param.Boolean(
        True, doc="Adds a row and a column of totals, computed from the records."
    )
    interval = uncertainty.interval()
    few_records = uncertainty.few_records()
    action = settings.action()
    sort = MeasureName(
        label="Sort by", unset="name", precedence=1, doc="The measure that orders rows."
    )
    descending = param.Boolean(False, precedence=1, doc="Sorts from the largest value down.")
    sort_column: Any = param.Parameter(
        precedence=-1, doc="The values of the column that orders rows. With none, the total."
    )
    toggled: Any = param.Parameter(
        precedence=-1, doc="The rows, each as its values, that a viewer has opened or closed."
    )
    _pages = 1  # the viewer's place, not a setting

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        kinds = telling_dimensions(engine, state, 3, DISCRETE) + useful_dimensions(
            engine, state, DISCRETE
        )
        free = [name for name in kinds if name not in (given.get("columns") or ())]
        return {} if given.get("columns") else {"rows": tuple(free[:1]) or None}

    def default_title(self) -> str:
        names = (self.viewer.label(each.name) for each in self._down + self._across)
        first, *others = self.viewer.quantities(self.measures)
        return by_words("Totals" if others else first.label, names)

    def as_table(self) -> pd.DataFrame:
        """Each measure and then each share, in the order of the rows as if all were open."""
        viewer, totals, depth = self.viewer, self._totals(), len(self._down)
        quantities = [*viewer.quantities(self.measures), *self.derived_quantities()]
        summary = summary_of(totals, self._shares())
        table = totals_frame(self._down + self._across, summary, quantities)
        table = Uncertainty.of(self).bounded(table, summary, quantities)
        if depth and (self.sort or self.descending):
            sorting = self._sorting(self._crossing(totals))
            ranks = [sorting.ranks(at)[table.index] for at in range(depth, 0, -1)]
            table = table.iloc[np.lexsort(ranks)]
        return table.reset_index(drop=True)

    def derived_quantities(self) -> list[Quantity]:
        if self.share == "none":
            return []
        return [_share_of(each, self.share) for each in self.viewer.quantities(self.measures)]

    def draw(self) -> Frame:
        viewer, state = self.viewer, self.viewer.state
        quantities, depth = viewer.quantities(self.measures), len(self._down)
        names, totals = [each.name for each in quantities], self._totals()
        active, doubt = self._crossing(totals), Uncertainty.of(self).given(totals)
        sorting, filled = self._sorting(active), np.flatnonzero(active.present(0, across=True))
        listing, width = self._listing(sorting), len(filled) if self._across else 0
        filled = filled[: min(width, _MOST_COLUMNS)]
        columns = [*map(Line, active.outline.level(0, across=True).paths(filled), filled.tolist())]
        columns += [Line()] * (self.totals or not columns)
        size = self._rows_shown(len(listing), len(columns) * len(names))
        rows = [*listing.first(size), *[(Line(), None)] * (self.totals or not depth)]
        lines, selected = [line for line, _ in rows], {}
        if viewer.count(state.selected):
            picked = viewer.totals(state.selected, self._by(), doubt.asked(quantities), picked=True)
            selected = Crossing(picked, active.outline, {}).cells(lines, columns, quantities, doubt)
        painter = Painter(
            viewer,
            self._down,
            self._across,
            quantities,
            active.cells(lines, columns, [*quantities, *self.derived_quantities()], doubt),
            selected,
            [(line.path, is_open) for line, is_open in rows],
            [each.path for each in columns],
            self.derived_quantities() or quantities,
            self._tints(active) if self.shade else None,
            (sorting.column.path if self.sort else None, self.sort or None, self.descending),
        )
        words = "Show more rows"
        more = guide("button", "button quiet", words, type="button", **does("show_more", words))
        notes = [
            f"{size:,} of {len(listing):,} rows." * (size < len(listing)),
            f"{_MOST_COLUMNS} of {width:,} columns; totals count all." * (width > _MOST_COLUMNS),
            "" if totals.present.any() else none_active(self.viewer.engine.size)[0],
        ]
        table = painter.table()
        pairs = zip(quantities, painter.shown, strict=True)
        bounded = [each if doubt.bounds([each]) else share for each, share in pairs]
        notes.append(doubt.note("Hatched", bounded, painter.has_few, are_drawn=False))
        notes.append(left_out(viewer, totals, names))
        if self.share != "none":
            notes.append(f"Shares of the {self.share}.")
            if any(active.lacks(name, of.measure) for name, of in self._shares().items()):
                notes.append("A total that is zero or missing has no shares.")
        return Frame(guides=(table, *[more] * (size < len(listing))), note=sentences(*notes))

    def draw_still(self) -> Frame:
        """A picture has no button for more rows."""
        self._pages = max(self._pages, _STILL_PAGES)
        return self.draw()

    @gesture
    def pick_cell(self, row: Written, column: Written, keys: Keys) -> None:
        pairs = (*zip(self._down, row, strict=False), *zip(self._across, column, strict=False))
        picked = reduce(and_, (one_of(each, [key]) for each, key in pairs), EVERYTHING)
        self.pick_as(self.action, picked if pairs else None, keys)

    @gesture
    def sort_rows(self, path: Written | None, measure: str) -> None:
        """By a column, the largest first and then the smallest. With none, by name."""
        if path is None:
            name, descending = None, not (self.sort or self.descending)
        else:
            is_same = (self.sort, list(self.sort_column or ())) == (measure, path)
            name, descending = self.viewer.quantity(measure).name, not (is_same and self.descending)
        self.set(sort=name, sort_column=tuple(path or ()) or None, descending=descending or None)

    @gesture
    def toggle_row(self, path: Written) -> None:
        others = [list(each) for each in self._toggled() if each != tuple(path)]
        self.set(toggled=tuple(others + [path] * (tuple(path) not in self._toggled())) or None)

    @gesture
    def show_more(self) -> None:
        self._pages += 1
        self.refresh()

    @property
    def _down(self) -> list[Column]:
        return [self.viewer.columns[name] for name in dict.fromkeys(self.rows or ())]

    @property
    def _across(self) -> list[Column]:
        names = dict.fromkeys(name for name in self.columns or () if name not in (self.rows or ()))
        return [self.viewer.columns[name] for name in names]

    def _by(self) -> list[str]:
        by = [each.name for each in self._down + self._across]
        advice = "Choose fewer or coarser dimensions."
        check_groups(self.viewer.engine, by, advice, among=self.viewer.state.active)
        return by

    def _toggled(self) -> list[tuple[str | None, ...]]:
        given = self.toggled if isinstance(self.toggled, list | tuple) else ()
        paths = (each if isinstance(each, list | tuple) else [each] for each in given)
        return [
            tuple(None if key is None else as_label(str(key)) for key in path) for path in paths
        ]

    def _asked(self) -> list[Quantity]:
        return self.viewer.quantities([*(self.measures or [COUNT]), *filter(None, [self.sort])])

    def _totals(self, among: Clause | None = None) -> Totals:
        viewer, asked = self.viewer, Uncertainty.of(self).asked(self._asked())
        return viewer.totals(viewer.state.active if among is None else among, self._by(), asked)

    def _tints(self, active: Crossing) -> Tints:
        def crossing(among: Clause) -> Crossing:
            is_active = among == self.viewer.state.active
            return active if is_active else self._crossing(self._totals(among), "other outline")

        shown = self.derived_quantities() or self.viewer.quantities(self.measures)
        return Tints(self, shown, crossing, (*self._by(),), len(self._down))

    def _shares(self) -> dict[str, ShareWithin]:
        depth, size = len(self._down), len(self._down + self._across)
        within = {"row": range(depth), "column": range(depth, size)}.get(self.share, ())
        pairs = zip(self.derived_quantities(), self.viewer.quantities(self.measures), strict=False)
        return {share.name: ShareWithin(of.name, (*within,)) for share, of in pairs}

    def _crossing(self, totals: Totals, slot: str = "outline") -> Crossing:
        given = totals.keys, self._down + self._across, len(self._down)
        return Crossing(totals, self.keep(slot, given, lambda: Outline(*given)), self._shares())

    def _sorting(self, active: Crossing) -> Sorting:
        """By what the cells show, and equal shares by their measure."""
        names, column = [self.sort] if self.sort else [], Line()
        if self.share != "none" and self.sort in (self.measures or [COUNT]):
            names.insert(0, _share_of(self.viewer.quantity(self.sort), self.share).name)
        given = [as_label(key) if isinstance(key, str) else key for key in self.sort_column or ()]
        level = active.outline.level(0, across=True)
        found = level.find(given) if given and all(map(_is_written, given)) else None
        if found is not None and active.present(0, across=True)[found]:
            column = Line(level.paths(np.array([found]))[0], found)
        return Sorting(active, names, column, self.descending)

    def _listing(self, sorting: Sorting) -> Listing:
        """Levels start open for as long as the whole table has few rows."""
        names = [each.name for each in self._down]
        levels = (Aggregate(by=names[:depth]) for depth in range(2, len(names) + 1))
        starts_open = [len(self.viewer.engine.ask(each).counts) <= _OPEN_ROWS for each in levels]
        return Listing(sorting, starts_open, self._toggled())

    def _rows_shown(self, rows: int, cells_a_row: int) -> int:
        """A table that is too long to show whole starts short, so that a brush stays quick."""
        a_page = max(_CELLS_A_PAGE // cells_a_row, 10)
        is_first_of_many = self._pages == 1 and rows > a_page
        return min(a_page, _FIRST_ROWS) if is_first_of_many else self._pages * a_page


def _is_written(key: object) -> bool:
    return key is None or isinstance(key, str)


def _share_of(quantity: Quantity, whole: str) -> Quantity:
    if quantity.column.type == "datetime":
        raise UserError(
            f'"{quantity.label}" is a time, which has no share. Remove it, or set share to none.'
        )
    return quantity.share_of(whole)

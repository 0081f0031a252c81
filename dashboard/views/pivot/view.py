"""The pivot view: measures by rows and columns, with totals, shares and drill-down."""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from math import isnan
from operator import and_
from pathlib import Path as File
from typing import Annotated, Any

import pandas as pd
import param
from pydantic import Field

from dashboard.chart import settings
from dashboard.chart.chart import MOST_GROUPS
from dashboard.chart.column_choices import telling_dimensions, useful_dimensions
from dashboard.chart.drawing.guides import does, guide
from dashboard.chart.formats import by_words
from dashboard.chart.gestures import Keys, gesture
from dashboard.chart.quantities import COUNT, Quantity
from dashboard.chart.queries import Aggregate, Engine, GroupCount, Values
from dashboard.chart.settings import ColumnNames, MeasureName, MeasureNames
from dashboard.chart.sheet import Sheet
from dashboard.chart.tables import totals_frame
from dashboard.chart.view import Frame
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.column import ANY_TYPE, DISCRETE, Column
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.views.pivot.drawing import Painter, written
from dashboard.views.pivot.table import Crossing, Path, places_of

Written = Annotated[list[str | None], Field(max_length=20)]
_MOST_COLUMNS, _CELLS_A_PAGE, _OPEN_ROWS = 100, 1500, 60


class Pivot(Sheet):
    caption = "Pivot"
    styles = (File(__file__).with_name("pivot.css"),)
    suggested = ("rows",)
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
        doc="Shows counts and sums as shares of their row, their column or the total.",
    )
    shade = param.Boolean(True, doc="Tints each cell by its value.")
    totals = param.Boolean(
        True, doc="Adds a row and a column of totals, computed from the records."
    )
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
        what = self._quantities()[0].label if len(self._quantities()) == 1 else "Totals"
        return by_words(what, names)

    def as_table(self) -> pd.DataFrame:
        engine, question = self.viewer.engine, self._question(self.viewer.state.active)
        table = totals_frame(engine, question, engine.ask(question), self._quantities())
        return table.reset_index(drop=True)

    def draw(self) -> Frame:
        viewer, state, quantities = self.viewer, self.viewer.state, self._quantities()
        names, depth = [each.name for each in quantities], len(self._down)
        sort = self.sort and viewer.quantity(self.sort)
        asked = names + [self.sort] * bool(sort and self.sort not in names)
        totals = viewer.engine.ask(self._question(state.active, sort))
        active = Crossing(totals, depth, asked)
        selected = None
        if viewer.count(state.selected):
            selected = Crossing(viewer.engine.ask(self._question(state.selected)), depth, names)
        places = places_of(totals, self._down + self._across)
        columns = sorted(
            {column for row, column in active.cells if column and not row},
            key=lambda path: [places[depth + at][key] for at, key in enumerate(path)],
        )
        by = next(
            (e for e in columns if written(e, self._across) == list(self.sort_column or ())), ()
        )
        sorted_by = (by, asked.index(self.sort), self.descending) if sort else None
        rows = list(self._listed(active, places, sorted_by))
        shown = [*columns[:_MOST_COLUMNS], *[()] * (self.totals or not columns)]
        size = self._pages * max(_CELLS_A_PAGE // (len(shown) * len(names)), 10)
        painter = Painter(
            viewer,
            self._down,
            self._across,
            quantities,
            active,
            selected,
            [*rows[:size], *[((), None)] * (self.totals or not depth)],
            shown,
            self.share,
            self.shade,
            sorted_by or (None, 0, self.descending),
        )
        more = guide(
            "button",
            "button quiet",
            "Show more rows",
            type="button",
            **does("show_more", "Show more rows"),
        )
        notes = [
            f"{size:,} of {len(rows):,} rows." * (size < len(rows)),
            f"{_MOST_COLUMNS} of {len(columns):,} columns; totals count all."
            * (len(columns) > _MOST_COLUMNS),
            "No record passes the filters." * (not active.cells),
        ]
        if self.share != "none":
            notes.append(f"Counts and sums as shares of the {self.share}.")
        return Frame(
            guides=(painter.table(), *[more] * (size < len(rows))),
            note=" ".join(filter(None, notes)),
        )

    @gesture
    def pick_cell(self, row: Written, column: Written, keys: Keys) -> None:
        pairs = (*zip(self._down, row, strict=False), *zip(self._across, column, strict=False))
        picked = reduce(
            and_, (Values(each.name).clause(each, [key]) for each, key in pairs), EVERYTHING
        )
        self.pick_as(self.action, picked if pairs else None, keys)

    @gesture
    def sort_rows(self, path: Written | None, measure: str) -> None:
        """By a column, the largest first and then the smallest. With none, by name."""
        if path is None:
            self.set(
                sort=None,
                sort_column=None,
                descending=(not self.sort and not self.descending) or None,
            )
        else:
            is_same = (self.sort, list(self.sort_column or ())) == (measure, path)
            name = self.viewer.quantity(measure).name
            self.set(
                sort=name,
                sort_column=tuple(path) or None,
                descending=not (is_same and self.descending) or None,
            )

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
        names = (
            name for name in dict.fromkeys(self.columns or ()) if name not in (self.rows or ())
        )
        return [self.viewer.columns[name] for name in names]

    def _quantities(self) -> list[Quantity]:
        return [self.viewer.quantity(each) for each in dict.fromkeys(self.measures or [COUNT])]

    def _question(self, among: Clause, more: Quantity | None = None) -> Aggregate:
        by = tuple(each.name for each in self._down + self._across)
        if self.viewer.engine.ask(GroupCount(by)) > MOST_GROUPS:
            raise UserError(
                f"This makes over {MOST_GROUPS:,} cells. Choose fewer or coarser dimensions."
            )
        quantities = [*self._quantities(), *filter(None, [more])]
        return Aggregate(among, by, {each.name: each.measure for each in quantities})

    def _toggled(self) -> list[tuple[str | None, ...]]:
        given = self.toggled if isinstance(self.toggled, list | tuple) else ()
        paths = (each if isinstance(each, list | tuple) else [each] for each in given)
        return [tuple(None if key is None else str(key) for key in path) for path in paths]

    def _listed(
        self, active: Crossing, places: list[dict[Any, float]], sort: tuple[Path, int, bool] | None
    ) -> Iterator[tuple[Path, bool | None]]:
        """Each row in sight. Levels start open for as long as the whole table has few rows."""
        inside: defaultdict[Path, list[Path]] = defaultdict(list)
        for row, column in active.cells:
            if row and not column:
                inside[row[:-1]].append(row)
        names, toggled, way = (
            [each.name for each in self._down],
            self._toggled(),
            1 - 2 * self.descending,
        )

        def is_open(row: Path) -> bool:
            groups = self.viewer.engine.ask(Aggregate(by=names[: len(row) + 1]))
            return (len(groups.counts) <= _OPEN_ROWS) != (
                tuple(written(row, self._down)) in toggled
            )

        def rank(row: Path) -> tuple[bool, float, float]:
            place = places[len(row) - 1][row[-1]]
            value = active.value(row, *sort[:2]) if sort else place
            return (
                isnan(value) or (row[-1] is None and not sort),
                0 if isnan(value) else way * value,
                place,
            )

        def walk(parent: Path) -> Iterator[tuple[Path, bool | None]]:
            for row in sorted(inside[parent], key=rank):
                opened = is_open(row) if len(row) < len(names) else None
                yield row, opened
                yield from walk(row) if opened else ()

        return walk(())

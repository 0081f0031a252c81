"""The heatmap: records or groups as rows, and numeric columns coloured over their own ranges."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import holoviews as hv
import pandas as pd

from dashboard.drawing.color.schemes import scheme_colors
from dashboard.drawing.guides import guide, rect
from dashboard.drawing.marks import Box
from dashboard.drawing.message import message
from dashboard.engine.engine import Engine
from dashboard.engine.questions.widest import Widest
from dashboard.model.clauses import NOTHING, Clause, Filter
from dashboard.model.column import NUMBERS
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.suggest.column_choices import useful_dimensions
from dashboard.view.colors import group_legend
from dashboard.view.context import Context
from dashboard.view.gestures import Keys, gesture
from dashboard.view.listed import Listed
from dashboard.view.parts import with_settings_of
from dashboard.view.plot import Plot
from dashboard.view.tables import grouped_frame
from dashboard.view.uncertainty import Uncertainty, few_records
from dashboard.view.view import Focus, Frame
from dashboard.views.heatmap.drawing import Painter, Stripe
from dashboard.views.heatmap.geometry import Sheet, arrange
from dashboard.views.heatmap.groups import LARGE_TABLE
from dashboard.views.heatmap.listing import Listing
from dashboard.views.heatmap.rows import Row, Rows, checked_places
from dashboard.wording.formats import (
    MISSING,
    by_words,
    exact,
    readable,
    records,
    sentences,
    share_text,
    with_unit,
)

_SUGGESTED_COLUMNS = 12
_SUGGESTED_GROUPS = 500


@dataclass(frozen=True)
class _Scene:
    """The rows and the columns that are in the window."""

    rows: Rows
    sheet: Sheet
    start: int
    shown: list[Row]
    first_column: int


@with_settings_of(Listing)
class Heatmap(Listed, Plot):
    caption = "Heatmap"
    suggested = ("name", "columns")
    script = Path(__file__).with_name("heatmap.js")
    styles = (Path(__file__).with_name("heatmap.css"),)
    scrolling = (*Listed.scrolling, "_first_column")
    help = (
        ("Click a heading", "sort by it"),
        ("Click a row, or drag over cells", "select rows"),
        ("Shift-click a row", "add the rows from the last one clicked"),
        ("Up, Down, then Enter", "go to a row and select it"),
    )
    arranging_help = (
        ("Drag a heatmap's heading or name", "move the column or the row"),
        ("Alt and an arrow key on it", "move the row or the heading"),
    )

    few_records = few_records()

    def __init__(self, view_id: str, viewer: Context) -> None:
        self._first_column = 0
        self._cursor: int | None = None  # the place of the row that keys act on
        self._keyed = False
        self._anchor_key = ""
        super().__init__(view_id, viewer)
        self.listing = Listing(self)

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        """In a large table the rows are the values of the richest category that is still short."""
        checked_places(given.get("places"))
        name = given.get("name")
        if name is None and given.get("rows") != "records":
            sizes = {
                each: len(engine.columns[each].categories)
                for each in useful_dimensions(engine, state, ("category",))
            }
            short = (each for each in sizes if sizes[each] <= _SUGGESTED_GROUPS)
            if (
                engine.size > LARGE_TABLE
                or given.get("rows") == "groups"
                or any(each not in engine.columns for each in given.get("columns", ()))
            ):
                name = max(short, key=sizes.__getitem__, default=None)
        numeric = [each.name for each in engine.columns.values() if each.type in NUMBERS]
        useful = useful_dimensions(engine, state, NUMBERS) or numeric
        columns = tuple(each for each in useful if each != name)[:_SUGGESTED_COLUMNS]
        return {"name": name, "columns": columns or None}

    @classmethod
    def averaged(cls, given: Settings, state: State) -> list[str]:
        is_mean = given.get("name") and given.get("rows") != "records"
        return list(given.get("columns", ())) if is_mean else []

    def default_title(self) -> str:
        names = self.listing.shown
        what = self.listing.heading(names[0]) if len(names) == 1 else f"{len(names)} measures"
        return by_words(what, [self.viewer.label(self.listing.name or "record")])

    def draw(self) -> Frame:
        scene, viewer = self._scene(), self.viewer
        sheet, start, total = scene.sheet, scene.start, scene.rows.total
        indices = range(scene.first_column, scene.first_column + sheet.columns)
        colored = self.listing.colored
        is_own = self.listing.shown != (colored,)
        painter = Painter(
            sheet,
            viewer.font,
            self.theme,
            scheme_colors(self.listing.scheme, self.listing.classes) if is_own else (),
            tuple(self._stripe(scene, index) for index in indices),
            self.sort,
            self.descending,
            fades=bool(viewer.count(viewer.state.selected)),
            named=tuple(each.color for each in viewer.state.shown_selections),
        )
        cells = guide(
            "g",
            "heat-rows",
            *painter.rows(scene.shown, self.id),
            rect("frame", sheet.cells, fill="none"),
            role="listbox",
            tabindex=0,
            aria_label="Rows",
            aria_multiselectable="true",
            key="rows",
        )
        place = f"{start + 1:,}–{start + len(scene.shown):,} of {total:,}" if total else ""
        is_total = self.listing.grouped_by and viewer.columns.keys() & self.listing.shown
        meaning = "means of records, " if is_total else ""
        guides = [
            *painter.header(self.listing.name, self._names_heading()),
            cells,
            *painter.scroll_bar(start, total),
            *painter.footer(place, f"{meaning}each column on its own range"),
        ]
        if not total:
            empty = self._why_empty()
            room = Box(0, sheet.cells.top, self.width, sheet.cells.height)
            guides += message(room, viewer.font, empty["why"], empty["advice"])
        coloring = scene.rows.source.coloring(colored, None) if colored and total else None
        return Frame(
            guides=tuple(guides),
            note=self._note(scene),
            legend=group_legend(viewer, self.listing.total(colored) if colored else None, coloring),
            data=self._measures(scene),
        )

    def shown_columns(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.listing.name, *self.listing.shown))))

    def as_table(self) -> pd.DataFrame:
        listing = self.listing
        if (name := listing.grouped_by) is None:
            return super().as_table()
        totals = [listing.total(each) for each in listing.shown if each != name]
        return grouped_frame(self.viewer, [name], totals)

    def as_element(self) -> Any:
        table, name = self.as_table(), self.listing.name
        if name is None:
            table, name = table.rename_axis("record").reset_index(), "record"
        columns = [each for each in self.listing.shown if each != name]
        cells = table.set_index(name)[columns].rename_axis(columns="column").stack()
        return hv.HeatMap(cells.rename("value").reset_index(), ["column", name], "value")

    def point_out(self, record: int | None) -> Focus:
        if record is None and self.pointer is None and not self._keyed:
            return Focus()
        scene = self._scene()
        index = self._index_at(scene, self.pointer[1]) if self.pointer else None
        if self._keyed and self._cursor is not None:
            index = self._cursor - scene.start
        elif self.pointer is None and record is not None:
            keys, key = [row.key for row in scene.shown], scene.rows.source.key_of(record)
            index = keys.index(key) if key in keys else None
        if index is None or not 0 <= index < len(scene.shown):
            return Focus()
        box, row = scene.sheet.row(index), scene.shown[index]
        ring = (rect("focus", Box(box.left, box.top - 0.5, box.width, box.height), rx=2),)
        if self.pointer is None:
            return Focus(ring)
        return Focus(ring, row.name, self._tip(scene, row, self.pointer[0]))

    def record_at(self, x: float, y: float) -> int | None:
        scene, self._keyed = self._scene(), False
        index = self._index_at(scene, y)
        return None if index is None else scene.shown[index].record

    @gesture
    def leave(self) -> None:
        self._keyed = False
        super().leave()

    @gesture
    def click(self, x: float, y: float, keys: Keys) -> None:
        scene = self._scene()
        index = self._index_at(scene, y)
        if index is not None:
            self._pick_row(scene.start + index, keys)
        elif scene.sheet.cells.holds(x, y):
            self.pick(None, keys)

    @gesture
    def pick_run(self, first: int, last: int, keys: Keys) -> None:
        run = self._scene().rows.run(max(first, 0), max(last, 0))
        self.pick(run, "add" if keys == "toggle" else keys)

    @gesture
    def sort_by(self, column: str) -> None:
        """Sorting puts dragged rows back among the others."""
        self.set(**self._next_sort(column), places=None)

    @gesture
    def move_column(self, index: int, to: int) -> None:
        columns = list(self.listing.shown)
        if 0 <= index < len(columns) and 0 <= to < len(columns):
            columns.insert(to, columns.pop(index))
            self.set(columns=tuple(columns))

    @gesture
    def shift_column(self, column: str, by: int) -> None:
        if column in self.listing.shown:
            self.move_column(index := self.listing.shown.index(column), index + by)

    @gesture
    def move_row(self, place: int, to: int) -> None:
        rows = self._scene().rows
        if place != to and 0 <= place < rows.total and 0 <= to < rows.total:
            self.set(places=rows.moved(place, to))

    @gesture
    def scroll(self, rows: int) -> None:
        self.scroll_to(self._scene().start + rows)

    @gesture
    def scroll_to(self, place: int) -> None:
        scene = self._scene()
        self._start, self.stale = max(min(place, scene.rows.total - scene.sheet.size), 0), True
        if self.pointer:
            self.hover(*self.pointer)

    @gesture
    def scroll_across(self, columns: int) -> None:
        self._first_column, self.stale = self._scene().first_column + columns, True

    @gesture
    def step(self, rows: int) -> None:
        """Moves the keyboard's row, and scrolls to keep it in the window."""
        scene = self._scene()
        if not scene.shown:
            return
        place = self._cursor
        if place is None or not 0 <= place - scene.start < len(scene.shown):
            place = scene.start - (rows == 1)
        place = self._cursor = max(min(place + rows, scene.rows.total - 1), 0)
        self.pointer, self._keyed = None, True
        self.scroll_to(min(max(scene.start, place - scene.sheet.size + 1), place))
        self.viewer.session.focus = scene.rows.window(place, 1)[0].record

    @gesture
    def carry(self, rows: int) -> None:
        """Takes the keyboard's row along."""
        if self._cursor is not None:
            self.move_row(self._cursor, self._cursor + rows)
            self.step(rows)

    @gesture
    def press(self, keys: Keys) -> None:
        if self._cursor is not None and self._cursor < self._scene().rows.total:
            self._pick_row(self._cursor, keys)

    def pick(self, picked: Clause | None, keys: Keys) -> None:
        self._select(picked, keys)

    def _next_selected(self, start: int) -> int | None:
        return self._kept_rows().next_selected(start)

    def _kept_rows(self) -> Rows:
        return self.keep("rows", self.viewer.state, self.listing.listed)

    def _pick_row(self, place: int, keys: Keys) -> None:
        rows = self._scene().rows
        row = rows.window(place, 1)[0]
        if row.active:
            first = rows.window(self._anchor, 1) if self._anchor is not None else []
            is_run = keys == "add" and any(
                each.key == self._anchor_key and each.selected for each in first
            )
            self.pick(rows.run(self._anchor or 0, place) if is_run else row.clause, keys)
            self._anchor = self._cursor = place
            self._anchor_key = row.key

    def _scene(self) -> _Scene:
        viewer, columns = self.viewer, self.listing.shown
        if not columns:
            raise UserError("A heatmap needs a numeric column. Add one in the view's settings.")
        rows = self._kept_rows()
        name, font = self.listing.name, viewer.font
        widest = viewer.engine.ask(Widest(name)) if name else f"{viewer.engine.size:,}"
        name_width = max(map(font.width, (widest, self._names_heading(), MISSING))) + 1
        headings = tuple(map(self.listing.heading, columns))
        lanes = len(viewer.state.shown_selections)
        room = (self.width, self.height), font, headings, name_width, rows.total, lanes
        sheet = self.keep("sheet", room, lambda: arrange(*room))
        start = self._first_row(rows.total, sheet.size, self.listing.grouped_by)
        start = max(min(start, rows.total - sheet.size), 0)
        shown = self.keep("shown", (rows, start, sheet), lambda: rows.window(start, sheet.size))
        first_column = max(min(self._first_column, len(columns) - sheet.columns), 0)
        return _Scene(rows, sheet, start, shown, first_column)

    def _start_over(self) -> None:
        super()._start_over()
        self._anchor = self._cursor = None

    def _names_heading(self) -> str:
        return self.viewer.heading(self.listing.name) if self.listing.name else "#"

    def _index_at(self, scene: _Scene, y: float) -> int | None:
        index = scene.sheet.row_at(y)
        return index if 0 <= index < len(scene.shown) else None

    def _stripe(self, scene: _Scene, index: int) -> Stripe:
        name = self.listing.shown[index]
        listing = self.listing
        coloring = scene.rows.source.coloring(name, listing.color(name))
        ends = coloring.span if scene.rows.total else None
        column = replace(listing.column(name), labels=())  # a cell has room for a code alone
        return Stripe(index, name, listing.heading(name), coloring, ends, column)

    def _measures(self, scene: _Scene) -> dict[str, Any]:
        """What the script needs to turn a drag into places."""
        sheet = scene.sheet
        return {
            "left": sheet.cells.left,
            "top": sheet.cells.top,
            "right": sheet.cells.right,
            "rowHeight": sheet.row_height,
            "columnWidth": sheet.column_width,
            "start": scene.start,
            "size": sheet.size,
            "shown": len(scene.shown),
            "total": scene.rows.total,
            "firstColumn": scene.first_column,
            "columns": sheet.columns,
            "wide": sheet.columns < len(self.listing.shown),
            "show": self.show,
            "seeks": self._can_seek(),
        }

    def _tip(self, scene: _Scene, row: Row, x: float) -> tuple[tuple[str, str], ...]:
        """The value under the pointer, or all those in the window when it is on the name."""
        viewer, grouped, sheet = self.viewer, self.listing.grouped_by, scene.sheet
        window = range(scene.first_column, scene.first_column + sheet.columns)
        at, tip = window.start + sheet.column_at(x), []
        for index in [at] if at in window else window:
            label, words = self._reading(self.listing.shown[index], row.values[index])
            tip.append((label, f"{words} {row.doubts[index]}" if index in row.doubts else words))
        if not row.active:
            tip.append(("State", "filtered out"))
        elif grouped:
            tip.append(("Records", f"{row.active:,}"))
            if row.selected:
                share = share_text(row.selected / row.active)
                tip.append(("Selected", f"{row.selected:,} ({share})"))
        for each, count in zip(viewer.state.shown_selections, row.named, strict=True):
            if count:
                share = f"{count:,} ({share_text(count / row.active)})"
                tip.append((each.name, share) if grouped else ("In", each.name))
        return tuple(tip)

    def _reading(self, name: str, value: float | None) -> tuple[str, str]:
        viewer, grouped = self.viewer, self.listing.grouped_by
        if measure := viewer.measure_in(name):
            return measure.label, measure.in_full(math.nan if value is None else value)
        words = (readable if grouped else exact)(viewer.columns[name], value)
        unit = viewer.state.dimension(name).unit
        label = f"{viewer.label(name)}, mean" if grouped else viewer.label(name)
        return label, words if words == MISSING else with_unit(words, unit)

    def _note(self, scene: _Scene) -> str:
        viewer = self.viewer
        notes = [Uncertainty.of(self).note("Hatched", (), any(row.doubts for row in scene.shown))]
        if (shown := scene.sheet.columns) < len(self.listing.shown):
            notes.append(
                f"{shown} of {len(self.listing.shown)} columns fit. Scroll sideways for more."
            )
        if (colored := self.listing.colored) and len(self.listing.shown) > 1:
            notes.append(f"{self.listing.heading(colored)} has the dashboard's colours.")
        if self.listing.grouped_by:
            infinite: Clause = NOTHING
            for name in self.listing.shown:
                of = getattr(self.listing.total(name).measure, "of", None)
                if isinstance(of, str) and viewer.columns[of].type == "real":
                    infinite |= Filter(of, values=(-math.inf, math.inf))
            if count := viewer.count(viewer.state.active & infinite):
                notes.append(f"The totals leave out infinite values, in {records(count)}.")
        return sentences(*notes)

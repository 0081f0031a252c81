"""A treemap at one moment: its tiling, what is selected in it, and what it says of each tile."""

from dataclasses import dataclass

import numpy as np

from dashboard.engine.questions.records import Cells, Place
from dashboard.model.clauses import Clause, Records
from dashboard.views.drawing.marks import Floats
from dashboard.views.formats import amount, brief, exact, percent, records
from dashboard.views.treemap.items import Source
from dashboard.views.treemap.tiling import Tile, Tiling
from dashboard.views.viewer import Viewer

Rows = list[tuple[str, str]]


@dataclass(frozen=True, eq=False)
class Scene:
    """`among` are the active records of the group that is zoomed into."""

    source: Source
    among: Clause
    tiling: Tiling

    def sizes_within(self, selection: Clause) -> Floats:
        """The part of each item's size that a selection holds."""
        items, chosen = self.tiling.items, self.among & selection
        if items.are_records:
            return items.sizes * np.isin(items.first, self.source.engine.ask(Place(chosen, ())).ids)
        return self.source.groups(chosen).sizes

    def tile_of(self, record: int) -> Tile | None:
        tiling, engine = self.tiling, self.source.engine
        if tiling.items.are_records:
            found = tiling.items.first == record
        else:
            cells = engine.ask(Cells(self.among & Records((record,))))
            if not len(cells):
                return None
            levels = tiling.items.levels
            found = np.all([level.holds(cells[level.column.name]) for level in levels], axis=0)
        leaf = tiling.leaf_of[found].max(initial=-1)
        return None if leaf < 0 else tiling.leaves[leaf]

    def record_rows(self, viewer: Viewer, record: int, description: str | None) -> Rows:
        source = self.source
        color = source.classes.dimension if source.classes else None
        shown = (*source.by, source.size, color, description)
        return list(viewer.tip(record, shown))

    def group_rows(self, viewer: Viewer, tile: Tile, selected: Floats | None) -> Rows:
        items, size = self.tiling.items, self.source.size
        parents = tile.keys if tile.merged else tile.keys[:-1]
        rows = [
            (viewer.label(level.column.name), exact(level.column, key))
            for level, key in zip(items.levels, parents, strict=False)
        ]
        if size:
            rows.append((viewer.heading(size), amount(tile.size)))
        rows.append(("Records", f"{items.drawn[tile.members].sum():,}"))
        if self.source.classes and (count := items.color_counts[tile.members].sum()):
            column = viewer.columns[self.source.classes.dimension]
            mean = float(items.color_sums[tile.members].sum() / count)
            value = column.value(mean) if column.type == "datetime" else mean
            rows.append((f"{viewer.heading(column.name)}, mean", brief(column, value)))
        if selected is not None:
            rows.append(("Selected", percent(selected[tile.members].sum(), tile.size)))
        return rows

    def why_empty(self) -> tuple[str, str]:
        if self.tiling.root:
            return "No active records in this group.", "Zoom out, or widen a filter."
        return "No record passes the filters.", "Widen or remove a filter."

    def note(self) -> str:
        """What the picture leaves out of the active records."""
        items, size = self.tiling.items, self.source.size
        if size and (left_out := int((items.counts - items.drawn).sum())):
            reason = "zero, negative, infinite or missing"
            return f"Not drawn: {records(left_out)} with no positive size ({reason})."
        return ""

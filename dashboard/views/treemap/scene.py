"""A treemap at one moment: its tiling, what is selected in it, and what it says of each tile."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dashboard.drawing.color import Coloring
from dashboard.drawing.marks import Floats
from dashboard.drawing.message import none_active
from dashboard.engine.aggregate.question import Counts
from dashboard.engine.questions.records import Cells, Place
from dashboard.model.clauses import Clause, Records
from dashboard.view.colors import group_classes
from dashboard.view.context import Context
from dashboard.view.uncertainty import Uncertainty
from dashboard.views.treemap.items import FIRST, Source
from dashboard.views.treemap.tiling import Tile, Tiling
from dashboard.wording.formats import exact, records, share_text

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
        part, area = self.source.groups(chosen), self.source.area
        if area and not area.nests:
            return items.sizes * part.counts / np.maximum(items.counts, 1)
        return part.sizes

    def total(self) -> float:
        """Of all the items' sizes. That of groups takes no further pass over the records."""
        if (totals := self.tiling.items.totals) is None:
            return self.source.total(self.among)
        total: float = totals.rolled_up([]).exact(self.source.sizing.name).item(0)
        return total

    def leaf_sizes(self) -> list[float]:
        """As they are written. A leaf of several groups may total less than their areas do."""
        leaves, totals, sizing = self.tiling.leaves, self.tiling.items.totals, self.source.sizing
        if totals is not None and not sizing.adds_up:
            merged = totals.regrouped(self.tiling.leaf_of + 1, len(leaves) + 1)
            return merged[sizing.name][1:].tolist()
        return [self._size_of(each) for each in leaves]

    def _size_of(self, tile: Tile) -> float:
        """Of records that share a looked-up value, it is there once."""
        if len(tile.members) == 1 or not self.source.sizing.counts_once:
            return tile.size
        return self.source.total(Records(tuple(self.tiling.items.first[tile.members].tolist())))

    def leaf_classes(self, coloring: Coloring) -> Counts | None:
        """Where the leaves are groups that a total colours."""
        tiling, totals, shade = self.tiling, self.tiling.items.totals, self.source.shade
        if totals is None or shade is None:
            return None
        leaves = totals.regrouped(tiling.leaf_of + 1, len(tiling.leaves) + 1)
        values, counts = leaves[shade.name][1:], leaves.counts[1:]
        first = leaves[FIRST][1:].astype(np.int64)
        return group_classes(self.source.viewer, coloring, values, counts, lambda: first)

    def few_leaves(self, doubt: Uncertainty) -> NDArray[np.bool_]:
        """Those whose colour rests on few records."""
        tiling, totals, shade = self.tiling, self.tiling.items.totals, self.source.shade
        if totals is None or shade is None:
            return np.zeros(len(tiling.leaves), bool)
        leaves = totals.regrouped(tiling.leaf_of + 1, len(tiling.leaves) + 1)
        return doubt.of_colors(leaves.counts[1:]).doubts(leaves, shade).few[1:]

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

    def record_rows(self, viewer: Context, record: int, description: str | None) -> Rows:
        source = self.source
        color = source.classes.dimension if source.classes else None
        shown = (*source.by, source.size, color, description)
        return list(viewer.tip(record, shown))

    def group_rows(
        self, viewer: Context, tile: Tile, selected: Floats | None, doubt: Uncertainty
    ) -> Rows:
        items, size, sizing = self.tiling.items, self.source.size, self.source.sizing
        parents = tile.keys if tile.merged else tile.keys[:-1]
        rows = [
            (viewer.label(level.column.name), exact(level.column, key))
            for level, key in zip(items.levels, parents, strict=False)
        ]
        own = None
        if items.totals:
            own = items.totals.regrouped(np.isin(np.arange(len(items.counts)), tile.members) + 0, 2)
        if size:
            total = own.exact(sizing.name)[1] if own else self._size_of(tile)
            rows.append(
                (
                    viewer.heading(size),
                    (sizing.text if sizing.column.format else sizing.exact)(total),
                )
            )
        rows.append(("Records", f"{items.drawn[tile.members].sum():,}"))
        if own:
            shown = dict.fromkeys(filter(None, (self.source.area, self.source.shade)))
            rows += [
                (each.label, doubt.doubts(own, each).text(own.exact(each.name)[1], 1))
                for each in shown
            ]
        if selected is not None:
            rows.append(("Selected", share_text(selected[tile.members].sum(), tile.size)))
        return rows

    def why_empty(self) -> tuple[str, str]:
        if self.tiling.root:
            return "No active records in this group.", "Zoom out, or widen a filter."
        return none_active(self.source.engine.size)

    def note(self) -> str:
        """What the picture leaves out of the active records."""
        items, size = self.tiling.items, self.source.size
        if (
            (area := self.source.area)
            and items.totals
            and (lost := items.totals.present & (items.sizes == 0)).any()
        ):
            some = f"{lost.sum():,} of {items.totals.present.sum():,} groups"
            return f"Not drawn, with no positive {area.label}: {some}."
        weight = self.source.viewer.state.weight
        if (size or weight) and (left_out := int((items.counts - items.drawn).sum())):
            reason = "zero, negative, infinite or missing"
            what = " or ".join(filter(None, (size and "size", weight and "weight")))
            return f"Not drawn: {records(left_out)} with no positive {what} ({reason})."
        return ""

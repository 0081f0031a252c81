"""The treemap view: a tile for each of a few records, and for each group of many."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

import pandas as pd
import param
import pyarrow as pa
from pydantic import Field

from dashboard.drawing.color import Coloring
from dashboard.drawing.guides import rect
from dashboard.drawing.hatching import hatched, outline_of
from dashboard.drawing.marks import Box, Floats, Tiles
from dashboard.drawing.message import message
from dashboard.drawing.pane import Layers
from dashboard.engine.aggregate.question import Totals
from dashboard.engine.aggregate.stage import summary_of
from dashboard.engine.engine import Engine
from dashboard.model.classes import Classes
from dashboard.model.clauses import EVERYTHING, Clause, Point
from dashboard.model.column import ANY_TYPE, DISCRETE, NUMBERS
from dashboard.model.errors import UserError
from dashboard.model.state import Settings, State
from dashboard.sources.table import Table
from dashboard.suggest.column_choices import telling_dimensions, useful_dimensions
from dashboard.view import uncertainty
from dashboard.view.colors import GroupColors, group_legend, shade_of
from dashboard.view.context import Context
from dashboard.view.gestures import Keys, gesture
from dashboard.view.plot import Plot
from dashboard.view.settings import ColumnName, ColumnNames, own_color, own_name
from dashboard.view.states import named_layers
from dashboard.view.tables import totals_frame
from dashboard.view.uncertainty import Uncertainty
from dashboard.view.view import Focus, Frame
from dashboard.views.treemap import labels
from dashboard.views.treemap.footer import footer, trail
from dashboard.views.treemap.items import Key, Source
from dashboard.views.treemap.paint import paint
from dashboard.views.treemap.scene import Scene
from dashboard.views.treemap.shares import Share, overlap_note, shares_of
from dashboard.views.treemap.tiling import Tile, Tiling
from dashboard.wording.formats import by_words, share_text
from dashboard.wording.quantities import COUNT, Quantity

_AIMABLE = 12  # pixels; among smaller tiles, a double click may well stray from one to the next

Step = Literal[-1, 0, 1]


class Treemap(Plot):
    caption = "Treemap"
    suggested = ("path",)
    resets = {"zoom": ("path",)}
    script = Path(__file__).with_name("treemap.js")
    styles = (Path(__file__).with_name("treemap.css"),)
    layers: ClassVar[Layers] = {"active": (Tiles,), "stripes": (Tiles,), "selected": (Tiles,)}
    help = (
        ("Click a tile or a group's name", "select its records"),
        ("Double-click or double-tap", "zoom into the group"),
        ("Right-click, or hold a finger", "choose a group to zoom into"),
        ("Click a name below the tiles", "zoom back out"),
        ("Arrow keys, then Enter", "point at a tile, and select it"),
        ("Plus, minus", "zoom in, zoom out"),
    )

    path = ColumnNames(ANY_TYPE, doc="The columns that group the records, outermost first.")
    size = ColumnName(NUMBERS, measures=True, doc="A tile's area. With none, records are counted.")
    color = own_color(measures=True)
    name_ = own_name("a tile")
    description = ColumnName(ANY_TYPE, doc="With a tile per record, a column for its tooltip.")
    max_records = param.Integer(
        2000,
        bounds=(0, 20_000),
        step=500,
        label="Most records",
        doc="Where records have tiles, more active ones than this give way to their groups.",
    )
    per: Any = param.Selector(
        objects=["auto", "group", "record"],
        label="Tile per",
        doc="With auto, the records that share their path and name add up to one tile.",
    )
    few_records = uncertainty.few_records()
    zoom = param.Parameter(precedence=-1, doc="The values that lead to the group in view.")

    def __init__(self, view_id: str, viewer: Context) -> None:
        self._tags: list[tuple[Tile, Box, str]] = []
        self._clicked: State | None = None  # what the last click made, if it changed anything
        self._hovered: int | None = None
        self._menu: list[dict[str, Any]] | None = None
        super().__init__(view_id, viewer)

    @classmethod
    def suggest(cls, engine: Engine, state: State, given: Settings) -> Settings:
        if "path" in given or given.get("name"):
            return {}
        telling = telling_dimensions(engine, state, 2, DISCRETE)
        kinds = list(dict.fromkeys(telling + useful_dimensions(engine, state, DISCRETE)))[:2]
        path = sorted(kinds, key=lambda name: len(engine.columns[name].categories))
        # A size with no path asks for a flat treemap, as long as each record can have a tile.
        is_flat = given.get("size") and engine.size <= cls.param.max_records.default
        return {"path": tuple(path)} if path and not is_flat else {}

    @classmethod
    def averaged(cls, given: Settings, state: State) -> list[str]:
        return [given.get("color") or state.color.by or ""] if given.get("path") else []

    @classmethod
    def warm_up(cls) -> None:
        super().warm_up()
        viewer = Context(Engine(Table(pa.table({"size": [1, 2]}), {"size": "integer"})), State())
        Source(viewer, ("size",), None, "size", Classes("size", edges=(1.5,))).groups(EVERYTHING)

    def default_title(self) -> str:
        viewer = self.viewer
        by = self._path() or filter(None, [self.name_ or viewer.state.label])
        measure = self._area()
        what = measure.label if measure else viewer.label(self.size or viewer.quantity(COUNT).label)
        return by_words(what, map(viewer.label, by))

    def draw(self) -> Frame:
        viewer, scene = self.viewer, self._scene()
        tiling, coloring = scene.tiling, self._coloring(scene)
        named = named_layers(viewer)
        depends_on = scene, viewer.state.selection, tuple(named), coloring, self.theme, viewer.font
        picture = self.keep("picture", (depends_on, self.few_records), lambda: self._picture(scene))
        if not tiling.items.counts.any():
            whole = Box(0, 0, self.width, self.height)
            picture = replace(picture, guides=message(whole, viewer.font, *scene.why_empty()))
        notes = [scene.note(), picture.note, overlap_note(viewer, scene, named)]
        if scene.source.is_negative:
            notes.append(f"All of {viewer.label(self.size)} is negative: areas are its magnitudes.")
        if self.per == "record" and not tiling.items.are_records:
            notes.append(
                "A measure is a total of a group, so these tiles are groups."
                if scene.source.has_measure
                else "Too many records for a tile each, so these are their groups."
            )
        if len(tiling.root) < len(self._zoom()):
            notes.append("The group to zoom into is not on this path.")
        if unused := self._path()[len(scene.source.by) :]:
            notes.append(f"Too many groups: zoom in or filter to see {viewer.label(unused[0])}.")
        return replace(
            picture,
            note=" ".join(filter(None, notes)),
            legend=group_legend(viewer, scene.source.shade, coloring),
            data=footer(self, scene, self._path(), self._selected(scene)),
        )

    def as_table(self) -> pd.DataFrame:
        scene = self._scene()
        source, totals = scene.source, scene.tiling.items.totals
        if not source.by or totals is None:
            return super().as_table()
        columns = [self.viewer.columns[name] for name in source.by]
        tiles = summary_of(totals, {}, range(len(columns)))
        return totals_frame(columns, tiles, source.quantities).reset_index(drop=True)

    def draw_still(self) -> Frame:
        frame = self.draw()  # a picture has no footer, so its note says what the areas are
        group = " / ".join(each["name"] for each in frame.data["trail"][1:])
        return replace(frame, note=f"{group and group + '. '}{frame.data['total']}. {frame.note}")

    def point_out(self, record: int | None) -> Focus:
        viewer, scene = self.viewer, self._scene()
        menu, self._menu = self._menu, None
        # A finger or a key leaves its pointer behind, which must not hide another view's focus.
        pointer = self.pointer if record in (None, self._hovered) else None
        if pointer:
            tile = self._tag_at(*pointer) or scene.tiling.at(*pointer)
        else:
            tile = None if record is None else scene.tile_of(record)
        if tile is None:
            return Focus(data={"menu": menu})
        box = tile.box
        inner = Box(box.left + 1, box.top + 1, max(box.width - 2, 1), max(box.height - 2, 1))
        outline = rect("focus-halo", inner), rect("focus", inner)
        if pointer is None:
            return Focus(outline, data={"menu": menu})
        if (record := scene.tiling.record_of(tile)) is None:
            rows = scene.group_rows(viewer, tile, self._selected(scene), Uncertainty.of(self))
        else:
            rows = scene.record_rows(viewer, record, self.description)
        for each in self._shares(scene):
            if part := each.whole[tile.members].sum():
                rows.append((each.layer.label, share_text(part, tile.size)))
        rows.append(("Share of the view", share_text(tile.size, scene.tiling.total)))
        return Focus(outline, tile.name, tuple(rows), {"at": pointer, "menu": menu})

    def record_at(self, x: float, y: float) -> int | None:
        with suppress(UserError):  # the view already shows what is wrong
            tiling = self._scene().tiling
            tile = self._tag_at(x, y) or tiling.at(x, y)
            return None if tile is None else tiling.record_of(tile)
        return None

    def clause_at(self, x: float, y: float) -> Clause | None:
        if group := self._tag_at(x, y):
            return self._scene().source.group(group.keys)
        return self.clause_in("box", [(x, y)])

    def clause_in(self, tool: str, points: list[Point]) -> Clause | None:
        tiling = self._scene().tiling
        tiles = tiling.touching(Box.around(points))
        return tiling.clause(tiles) if tiles else None

    @gesture
    def hover(self, x: float, y: float) -> None:
        super().hover(x, y)
        self._hovered = self.viewer.session.focus

    @gesture
    def click(self, x: float, y: float, keys: Keys) -> None:
        before = self.viewer.state
        self.pick(self.clause_at(x, y), keys)
        self._clicked = None if self.viewer.state is before else self.viewer.state

    @gesture
    def double_click(self, x: float, y: float, first: Point | None = None) -> None:
        """Zooms in, and takes back what its `first` click selected."""
        if first and self._are_aimed_apart(first, (x, y)):
            self.click(x, y, "replace")
        elif groups := self._groups_at(x, y):
            if self.viewer.state is self._clicked:
                self.viewer.session.undo()
            self.zoom_to(groups[-1 if self._tag_at(x, y) else 0]["zoom"])

    def _are_aimed_apart(self, *points: Point) -> bool:
        """Whether two points lie on two tiles, each large enough to have been meant."""
        one, other = (self._scene().tiling.at(*point) for point in points)
        if one is None or other is None or one.box == other.box:
            return False
        return min(one.box.width, one.box.height, other.box.width, other.box.height) >= _AIMABLE

    @gesture
    def offer(self, x: float, y: float) -> None:
        """Opens the menu of the groups at a point."""
        self._menu, self.focus_stale = self._groups_at(x, y), True

    @gesture
    def zoom_to(self, zoom: Annotated[list[str | None], Field(max_length=100)]) -> None:
        self.set(zoom=tuple(zoom) or None)

    @gesture
    def step(self, across: Step, down: Step) -> None:
        """Points at the next tile that way, or at the first."""
        tiling = self._scene().tiling
        tile = tiling.at(*self.pointer) if self.pointer else None
        if tile is not None:
            x, y = tile.box.middle
            beyond = across * (tile.box.width / 2 + 0.01), down * (tile.box.height / 2 + 0.01)
            tile = tiling.at(x + beyond[0], y + beyond[1]) or tile
        if tile := tile or next(iter(tiling.leaves), None):
            x, y = tile.box.middle
            self.hover(x, tile.box.bottom - 0.01 if self._tag_at(x, y) else y)

    @gesture
    def act(self, action: Literal["select", "zoom", "menu"], keys: Keys) -> None:
        """Does by a key what the pointer does to the tile that is pointed at."""
        if self.pointer is None:
            return
        if action == "select":
            self.click(*self.pointer, keys)
        elif action == "menu":
            self.offer(*self.pointer)
        elif groups := self._groups_at(*self.pointer):
            self.zoom_to(groups[0]["zoom"])

    def _path(self) -> tuple[str, ...]:
        return tuple(self.path or ())

    def _area(self) -> Quantity | None:
        has_groups = bool(self._path() or self.name_ or self.viewer.state.label)
        return self.viewer.size_in(self.size, of_groups=has_groups and self.per != "record")

    def _zoom(self) -> list[object]:
        if isinstance(self.zoom, list | tuple):
            return list(self.zoom)
        return [] if self.zoom is None else [self.zoom]

    def _root(self) -> tuple[Key, ...]:
        """As much of `zoom` as suits the path."""
        keys: list[Key] = []
        with suppress(UserError):
            for name, given in zip(self._path(), self._zoom(), strict=False):
                keys.append(None if given is None else self.viewer.columns[name].parse(given))
        return tuple(keys)

    def _scene(self) -> Scene:
        viewer, root = self.viewer, self._root()
        area, shade = self._area(), shade_of(viewer, self.color)
        coloring = None if viewer.measure_in(self.color) else viewer.coloring(self.color)
        name, classes = self.name_ or viewer.state.label, coloring.classes if coloring else None
        source = Source(
            viewer, self._path(), name, None if area else self.size, classes, area, shade
        )
        among = viewer.state.active & source.group(root)
        box = Box(0, 0, max(self.width, 1), max(self.height, 1))
        own = self.name_, self.max_records, self.per
        depends_on = source, among, root, box, own, source.sizing
        return self.keep("scene", depends_on, lambda: self._arrange(source, among, root, box))

    def _arrange(self, source: Source, among: Clause, root: tuple[Key, ...], box: Box) -> Scene:
        """What a tile stands for follows from the settings and the whole table, never a filter."""
        grouped = source
        if source.name and source.name not in source.by and (self.name_ or not source.by):
            grouped = replace(source, by=(*source.by, source.name))
        is_few = self.viewer.count(among) <= self.max_records
        if source.has_measure and not grouped.by:
            raise UserError("A measure is a total of a group. Give the treemap a path.")
        can_be_records = is_few and not source.has_measure
        if can_be_records and (self.per == "record" or not grouped.adds_records_up()):
            return Scene(source, among, Tiling(source.records(among), root, box))
        depth = grouped.depth_that_fits()
        grouped = replace(grouped, by=grouped.by[: max(depth, len(root))])
        return Scene(grouped, among, Tiling(grouped.groups(among), root, box))

    def _coloring(self, scene: Scene) -> Coloring | None:
        source, root = scene.source, scene.tiling.root
        if source.shade is None or scene.tiling.items.are_records:
            return self.viewer.coloring(self.color)

        def totals(among: Clause) -> Totals:
            return source.totals(among & source.group(root))

        colors = GroupColors(self, [source.shade], totals, (source.by, root))
        return colors.coloring(source.shade, self.color)

    def _selected(self, scene: Scene) -> Floats | None:
        state = self.viewer.state
        if state.selection is None or not self.viewer.count(state.selected):
            return None
        selection = state.selection
        return self.keep("selected", (scene, selection), lambda: scene.sizes_within(selection))

    def _shares(self, scene: Scene) -> list[Share]:
        viewer, named = self.viewer, named_layers(self.viewer)
        depends_on = scene, viewer.state.selection, tuple(named)
        return self.keep("shares", depends_on, lambda: shares_of(viewer, scene, named))

    def _picture(self, scene: Scene) -> Frame:
        tiling, font = scene.tiling, self.viewer.font
        self._tags = labels.tags(tiling, font)
        if not tiling.leaves:
            return Frame()
        coloring = self._coloring(scene)
        classes = scene.leaf_classes(coloring) if coloring else None
        inks = paint(
            tiling, self._selected(scene), coloring, self.theme, self._shares(scene), classes
        )
        top = len(tiling.root) + 1
        taken, written = [box for _, box, _ in self._tags], scene.source.sizing.text
        few = scene.few_leaves(doubt := Uncertainty.of(self))
        guides = (
            *hatched(self.id, outline_of(tiling.boxes[:, few].T.tolist())),
            *labels.borders(tiling, self.theme.paper),
            *labels.leaf_labels(tiling, scene.leaf_sizes(), inks.middles, taken, font, written),
            *(labels.tag_guide(box, words, len(of.keys) == top) for of, box, words in self._tags),
        )
        marks = {"active": inks.whole, "stripes": inks.stripes, "selected": inks.selected}
        return Frame(marks | inks.named, guides, doubt.note("Hatched", (), bool(few.any())))

    def _groups_at(self, x: float, y: float) -> list[dict[str, Any]]:
        tiling = self._scene().tiling
        tile = self._tag_at(x, y) or tiling.at(x, y)
        return trail(self.viewer, self._path(), tile.keys)[len(tiling.root) :] if tile else []

    def _tag_at(self, x: float, y: float) -> Tile | None:
        """The group whose name is drawn at a point."""
        return next((group for group, box, _ in self._tags if box.holds(x, y)), None)

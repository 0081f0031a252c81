"""Chooses the rulers of a chart's panels, by how its groups lie."""

import math
import re
from dataclasses import replace

from dashboard.drawing.font import Font
from dashboard.drawing.geometry.axes import Axis
from dashboard.drawing.geometry.bands import Lineup
from dashboard.drawing.geometry.grid import TITLE
from dashboard.drawing.geometry.panels import Margins, Panels
from dashboard.drawing.geometry.plane import Plane
from dashboard.drawing.geometry.rulers import BinRuler, GroupRuler, RowRuler, Ruler, ValueRuler
from dashboard.drawing.guides import Guide, line
from dashboard.drawing.marks import Box
from dashboard.view.facets import Facets
from dashboard.wording.formats import exact

_THINNEST_ROW, _THINNEST_IN_PANEL = 17, 14
_BESIDE_ROWS, _USUAL_PANEL, _NARROWEST_PANEL = 100, 90, 58
_FEW_TIERS = 2
_BETWEEN_PANELS = TITLE + 10
_AROUND_ROWS = Margins.top + Margins.bottom

Laid = tuple[Panels, tuple[Guide, ...]]


def rows_that_fit(whole: Box, font: Font, facets: Facets) -> int:
    """In each panel."""
    tiers, around = _tiers(whole.width, font, facets)
    return max(int((whole.height - around) / tiers / _row(font, facets)), 2)


def height_of_rows(count: int, width: float, font: Font, facets: Facets) -> int:
    """The least at which so many rows fit in each panel."""
    tiers, around = _tiers(width, font, facets)
    return math.floor(around + tiers * count * _row(font, facets)) + 1


def _row(font: Font, facets: Facets) -> float:
    return (_THINNEST_IN_PANEL if facets.names else _THINNEST_ROW) * font.scale


def _tiers(width: float, font: Font, facets: Facets) -> tuple[int, float]:
    """How many panels of rows lie over one another, and the height that is not their rows'.

    As many stand side by side as fit, where they share the rows' names. They get narrower where
    many tiers would leave each too few rows.
    """

    def needed(panel_width: int) -> int:
        return math.ceil(len(facets.panels) / max((width - _BESIDE_ROWS) // panel_width, 1))

    tiers = min(needed(_USUAL_PANEL), max(needed(_NARROWEST_PANEL), _FEW_TIERS))
    return tiers, _AROUND_ROWS + (tiers * _BETWEEN_PANELS * font.scale if facets.names else 0)


def laid_out(
    x: Axis,
    y: Axis,
    whole: Box,
    font: Font,
    facets: Facets,
    *,
    turned: bool = False,
    pitch: float | None = None,
    lineup: Lineup | None = None,
    room: float = 0.0,
    said: str = "",
) -> Laid:
    """Marks are `pitch` wide, in axis numbers. `room` is for labels beyond them, in pixels.

    Values and categories have no heading that is `said` already, by a title or a legend.
    """
    groups: Ruler = GroupRuler(x, font, pitch=pitch)
    if turned and x.scale.kind == "category":
        from_the_top = replace(x, scale=replace(x.scale, flipped=not x.scale.flipped))
        groups = RowRuler(from_the_top, font, lineup=lineup or _categories(x))
    elif lineup and lineup.edges:
        groups, turned = BinRuler(x, font, lineup=lineup), False
    values = ValueRuler(y, font, Ruler.padding + room)
    level, upright = (values, groups) if turned else (groups, values)
    tiers = _tiers(whole.width, font, facets)[0] if isinstance(groups, RowRuler) else None
    of_x = unsaid(x.heading, said) if x.scale.kind == "category" else x.heading
    below, above = (unsaid(y.heading, said), of_x) if turned else (of_x, unsaid(y.heading, said))
    panels = Panels((level,), (upright,), whole, Margins.holding(above, below), turned)
    panels = panels.wrapped(facets.names, facets.about, tiers)
    zeros = [] if isinstance(groups, BinRuler) else map(_zero_line, panels.planes)
    return panels, (*panels.guides((below, above)), *(guide for each in zeros for guide in each))


def unsaid(heading: str, said: str) -> str:
    """What is left of a heading all of whose names are `said`: their units."""
    units: dict[str, None] = {}
    for part in heading.split(", "):
        name, _, unit = part.removesuffix(")").rpartition(" (")
        if not _has_words(said, part):
            if not (name and _has_words(said, name)):
                return heading
            units[unit] = None
    return ", ".join(units)


def _has_words(said: str, words: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(words)}(?!\w)", said, re.IGNORECASE))


def _categories(x: Axis) -> Lineup:
    names = tuple(exact(x.column, each) for each in x.scale.categories)
    return Lineup(tuple(range(len(names))), names)


def _zero_line(plane: Plane) -> list[Guide]:
    y, box = plane.y, plane.box
    if not y.scale.low < 0 <= y.scale.high or y.column.type in ("datetime", "category"):
        return []
    if plane.turned:
        return [line("rule inert", plane.zero, box.top, plane.zero, box.bottom, stroke_opacity=0.4)]
    return [line("rule inert", box.left, plane.zero, box.right, plane.zero, stroke_opacity=0.4)]

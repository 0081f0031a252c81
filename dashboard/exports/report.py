"""The whole dashboard as one HTML file, which holds only what is drawn."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime
from html import escape
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, tostring

from bokeh.embed import components
from bokeh.resources import Resources

from dashboard.drawing.guides import Guide, guide
from dashboard.exports.pictures.nodes import guide_node
from dashboard.exports.pictures.raster import families
from dashboard.exports.pictures.shapes import DrawnInBrowserError
from dashboard.exports.pictures.still import Parts, Still
from dashboard.exports.pictures.styles import page_colors
from dashboard.exports.pictures.tooltips import tooltip_layer
from dashboard.exports.pictures.typesetting import table_width
from dashboard.exports.places import column_widths, places
from dashboard.model.errors import UserError
from dashboard.model.state import State, Tab
from dashboard.view.context import Context
from dashboard.view.glossary import view_terms
from dashboard.view.plot import Plot
from dashboard.view.registry import VIEW_TYPES
from dashboard.view.view import View, title_of
from dashboard.view.weighting import weighting_note, weighting_words
from dashboard.wording.clauses import in_words
from dashboard.wording.formats import records

_WIDTH = 1280  # of the grid on a laptop's screen
_LEAST_WIDTH, _MOST_HEIGHT = 320, 2000
_WIDER_FONT = 1.1  # the reader's may be, than the one that was measured
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_FILLING = "<style>html, body { height: 100%; margin: 0 }</style>"


def report(
    viewer: Context,
    as_of: datetime | None = None,
    link: str | None = None,
    warnings: Sequence[str] = (),
    shown: Mapping[str, View] | None = None,
) -> bytes:
    """`as_of` and `warnings` are about the data. `link` leads back to the dashboard.

    Views that are `shown` in a page are scrolled as far, and have at least as much room.
    """
    state, shown = viewer.state, shown or {}
    own = Context(viewer.base, replace(state, title=""))  # each picture takes its view's title
    own.color_memory, own.screen_font = viewer.color_memory, viewer.screen_font
    kinds = [VIEW_TYPES[spec.type] for spec in state.views.values()]
    sheets = [path for kind in kinds if not issubclass(kind, Plot) for path in kind.styles]
    paths = dict.fromkeys([*sheets, Path(__file__).with_suffix(".css")])
    width = max(_WIDTH, _width_on_screen(state, shown))
    look = {**page_colors(dark=own.theme.dark), **own.look(), "--width": str(width)}
    look |= {"color-scheme": look.pop("theme"), "--font": families(own.font)}
    views = [part for tab in state.all_tabs for part in _tab(own, tab, width, shown)]
    policy = _POLICY + "; script-src 'unsafe-inline'" * any("<iframe" in each for each in views)
    page = (
        f'<!doctype html><html lang="en" style="{escape(_style(look))}"><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        _html(guide("title", "", state.title)),
        f"<style>{''.join(each.read_text('utf-8') for each in paths)}</style><body>",
        _html(
            guide("header", "", guide("h1", "", state.title), *_about(own, as_of, link, warnings))
        ),
        *views,
        *map(_html, _glossary(own)),
    )
    return "\n".join(page).encode()


def _about(
    viewer: Context, as_of: datetime | None, link: str | None, warnings: Sequence[str]
) -> Iterator[Guide]:
    state = viewer.state
    filters = [in_words(viewer, each) for each in (*state.filters.values(), *state.keep)]
    selection = f"Selected: {in_words(viewer, state.selection)}." if state.selection else ""
    count = f"{viewer.count(state.active):,} of {records(viewer.engine.size)}"
    count += f", {viewer.count(state.selected):,} selected" if state.selection else ""
    age = f"Data as of {as_of.astimezone(UTC):%Y-%m-%d %H:%M} UTC." if as_of else ""
    lines = state.description, f"{count}. Filters: {'; '.join(filters) or 'none'}.", selection, age
    weighting = weighting_words(viewer) and f"{weighting_words(viewer)}. {weighting_note(viewer)}"
    yield from (guide("p", "", each.strip()) for each in (*lines, weighting) if each)
    yield from (guide("p", "", f"About the data: {each}") for each in warnings)
    if link and link.startswith(("http://", "https://")):
        yield guide("p", "", guide("a", "", "Open the dashboard", href=link))


def _glossary(viewer: Context) -> Iterator[Guide]:
    """On paper nothing can be pointed at, so the descriptions follow the views."""
    terms = dict.fromkeys(term for view in viewer.state.views for term in view_terms(viewer, view))
    if terms:
        yield guide("h2", "", "What the names mean")
    for each in terms:
        yield guide("p", "note", guide("b", "", each.label), f" {each.description}")


def _width_on_screen(state: State, shown: Mapping[str, View]) -> int:
    """A narrow screen stacks its views, so the least of what they suggest is taken."""
    in_grid = () if state.expanded else shown.keys() & state.visible
    seen = (each for tab in state.all_tabs for each in places(tab) if each.view in in_grid)
    return round(min((shown[each.view].width / each.share for each in seen), default=0))


def _tab(viewer: Context, tab: Tab, width: int, shown: Mapping[str, View]) -> Iterator[str]:
    yield _html(guide("h2", "", tab.title)) if tab.title else ""
    columns = " ".join(f"{each}fr" for each in column_widths(tab))
    yield f'<div class="views" style="grid-template-columns: {columns}">'
    for place in places(tab):
        rows, across, seen = place.rows, place.columns, shown.get(place.view)
        area = f"{rows.start + 1} / {across.start + 1} / {rows.stop + 1} / {across.stop + 1}"
        height = max(min(place.height, _MOST_HEIGHT), seen.height if seen else 0)
        size = max(round(width * place.share), _LEAST_WIDTH), height
        with closing(Still(viewer, place.view, seen)) as still:
            style = _style(
                {"grid-area": area, "--share": f"{place.share:.2%}", **still.view.look()}
            )
            yield f'<section style="{escape(style)}">{_view(still, size)}</section>'
    yield "</div>"


def _view(still: Still, size: tuple[int, int]) -> str:
    view = still.view
    title = _html(guide("h3", "", title_of(view)))
    try:
        parts = still.around(size)
        if isinstance(view, Plot):
            return _plot(still, view, still.in_full(parts))
        return _written(still, parts)
    except DrawnInBrowserError as error:
        return title + _html(_framed(error.figure, title_of(view), size[1]))
    except UserError as error:
        return title + _html(guide("p", "note", str(error)))


def _plot(still: Still, view: Plot, parts: Parts) -> str:
    svg = still.svg(parts, _clip_id(view))
    svg.append(tooltip_layer(view, parts.frame))
    svg[-1].set("transform", f"translate(0 {parts.above.height})")
    return tostring(svg, "unicode")


def _written(still: Still, parts: Parts) -> str:
    """Text and tables stay HTML, and scroll as in the page. Paper needs a table's width."""
    view, frame = still.view, parts.frame
    heading: Guide | Element = guide("h3", "", title_of(view))
    if view.shows_records:
        heading = still.heading(parts, _clip_id(view))
    nodes = frame.guides or _plain(frame.data)
    tables = (table_width(each, view.viewer.font) for each in nodes if each.tag == "table")
    needed = round(_WIDER_FONT * max(tables, default=0))
    style = _style({"--height": f"{parts.height}px", "--needed": str(needed)})
    written = guide(
        "div", "written wide" if needed > parts.width else "written", *nodes, style=style
    )
    return "".join(map(_html, (heading, written, guide("p", "note", frame.note))))


def _clip_id(view: View) -> str:
    """Ids are shared by the whole page."""
    return f"plot{list(view.viewer.state.views).index(view.id)}"


def _framed(figure: Any, title: str, height: int) -> Guide:
    """A figure of HoloViews' own needs BokehJS, which gets a frame to itself."""
    # `file_html` would also link to the files of every Panel model that has been imported.
    sources = Resources("inline", components=["bokeh", "bokeh-widgets", "bokeh-tables"]).js_raw
    scripts = "".join(f"<script>{each}</script>" for each in sources)
    page = f"<!doctype html>{_FILLING}<body>{scripts}{''.join(components(figure))}"
    return guide("iframe", "", sandbox="allow-scripts", srcdoc=page, title=title, height=height)


def _plain(data: Any) -> tuple[Guide, ...]:
    """For a view whose script would draw it: rows of cells, or nodes of text."""
    match data:
        case {"empty": {"why": why}}:
            return (guide("p", "note", why),)
        case {"columns": columns, "rows": _, "place": place}:
            headings = (guide("th", _kind(each), each["heading"]) for each in columns)
            head = guide("thead", "", guide("tr", "", *headings))
            body = guide("tbody", "", *(_record(row, data) for row in data["rows"]))
            return guide("table", "plain", head, body), guide("p", "note", place)
        case {"nodes": nodes}:
            return (guide("div", "markdown", *map(_from_node, nodes)),)
    return (guide("p", "note", "This view shows only in the dashboard."),)


def _record(row: Mapping[str, Any], table: Mapping[str, Any]) -> Guide:
    """With the colours of its class and of its named selections, and the bars in its cells."""
    named = zip(table["named"], row["named"], strict=True)
    colors = filter(None, (*(color for (_, color), holds in named if holds), row["color"]))
    swatches = [guide("i", "", style=f"background: {each}") for each in colors]
    cells = []
    for at, (words, column) in enumerate(zip(row["cells"], table["columns"], strict=True)):
        bar = row.get("bars", {}).get(at)
        about = {
            "title": row["exact"].get(at),
            "style": bar and "--from: {}%; --to: {}%".format(*bar),
        }
        cells.append(guide("td", _kind(column), *(() if at else swatches), words or "–", **about))
    return guide("tr", row["state"], *cells)


def _kind(column: Mapping[str, Any]) -> str:
    return "number" if column["number"] else ""


def _from_node(node: Any) -> Guide | str:
    if isinstance(node, str):
        return node
    tag, attributes, children = node
    return guide(tag, "", *map(_from_node, children), **attributes)


def _style(properties: Mapping[str, str]) -> str:
    return "; ".join(f"{name}: {value}" for name, value in properties.items())


def _html(node: Guide | Element) -> str:
    return tostring(guide_node(node) if isinstance(node, Guide) else node, "unicode", method="html")

"""What the editor shows of one dimension, as data for `editor.js`."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, get_args

from dashboard.engine.aggregate.question import Histogram
from dashboard.engine.scales import plain_range
from dashboard.engine.search import fold
from dashboard.model.calendar_settings import Month, Weekday
from dashboard.model.clauses import Filter, Range
from dashboard.model.column import ANY_TYPE, DISCRETE, NUMBERS, ORDERED, Column
from dashboard.model.dimension import ScaleName
from dashboard.model.named_periods import NAMED_UNITS, period_names
from dashboard.view.context import Context
from dashboard.view.editor.filters import bounded, hull, passing, written, written_ends
from dashboard.wording.formats import exact, uncut

MOST_LISTED = 100
_MOST_PERIODS = 24
_PRESETS = (
    *((relation, unit) for unit in NAMED_UNITS for relation in ("this", "previous")),
    *(("last", length) for length in ("1 day", "7 days", "4 weeks", "3 months", "12 months")),
)


def contents(viewer: Context, name: str, query: str) -> dict[str, Any]:
    column, dimension = viewer.columns[name], viewer.state.dimension(name)
    now = viewer.state.filters.get(name)
    values = now.values if now and column.type not in DISCRETE else ()
    return {
        "dimension": name,
        "heading": viewer.label(name),
        "label": dimension.label or "",
        "description": dimension.description or "",
        "unit": dimension.unit or "",
        "format": (dimension.format or "") if column.type in NUMBERS else None,
        "labels": _labels(column),
        "control": name in viewer.state.controls,
        "calendar": _calendar(viewer, column, now) if column.type == "datetime" else None,
        "type": column.type,
        "types": ANY_TYPE,
        "filtered": now is not None,
        "missing": {"count": column.missing, "passes": now is None or now.missing},
        "ranges": [written_ends(column, each) for each in bounded(now)],
        "values": [exact(column, each) for each in values[-MOST_LISTED:]],
        "unlisted": max(len(values) - MOST_LISTED, 0),
        "categories": _categories(viewer, column, query) if column.type in DISCRETE else None,
        "axis": _axis(viewer, column) if column.type in ORDERED else None,
    }


def objectives(viewer: Context) -> tuple[tuple[str, str], ...]:
    return tuple(
        (name, "max" if each.better == "higher" else "min")
        for name, each in viewer.state.dimensions.items()
        if each.better and viewer.columns[name].type in ORDERED
    )


def scales_for(column: Column) -> list[ScaleName]:
    if column.type not in ORDERED:
        return []
    if column.type not in NUMBERS:
        return ["linear", "rank"]
    return [each for each in get_args(ScaleName) if each != "log" or column.lowest_positive]


def extent(column: Column) -> list[str]:
    """The lowest and the highest finite value as text, which is empty if there is none."""
    ends = (None if end is None else column.value(end) for end in (column.low, column.high))
    return [written(column, end) for end in ends]


def matching(column: Column, query: str) -> list[int]:
    """The places of the categories that hold `query`, whatever its case or accents."""
    wanted = fold(query.strip())
    return [place for place, text in enumerate(_folded(column)) if wanted in text]


def _labels(column: Column) -> str | None:
    """None for a column whose values are no codes."""
    if not (column.type in (*DISCRETE, "integer") or column.is_whole or column.labels):
        return None
    plain = replace(column, labels=())
    return "; ".join(f"{exact(plain, value)} = {label}" for value, label in column.labels)


def _calendar(viewer: Context, column: Column, now: Filter | None) -> dict[str, Any]:
    """`preset` or `period` is what the whole filter amounts to, if it was asked for so."""
    span, settings = next(iter(bounded(now)), Range()), viewer.state.calendar
    is_alone = now is not None and len(now.ranges) == 1 and not now.values
    phrase = span.phrase if is_alone else None
    preset = (phrase.key, phrase.text) if phrase and phrase.key != "in" else None
    presets = list(dict.fromkeys(filter(None, (*_PRESETS, preset))))
    return {
        "days": [each.lstrip("< ")[:10] for each in written_ends(column, span)],
        "extent": [each[:10] for each in extent(column)],
        "presets": presets,
        "preset": presets.index(preset) if preset else None,
        "periods": period_names(column, _MOST_PERIODS),
        "period": phrase.text if phrase and phrase.key == "in" else "",
        "week": {"starts": settings.week_starts, "choices": get_args(Weekday)},
        "year": {"starts": settings.year_starts, "choices": get_args(Month)},
        "isTime": settings.time == column.name,
    }


def _axis(viewer: Context, column: Column) -> dict[str, Any]:
    dimension = viewer.state.dimension(column.name)
    around = hull(viewer.state.filters.get(column.name))
    return {
        "scale": dimension.scale,
        "scales": scales_for(column),
        "range": written_ends(column, plain_range(column, *dimension.range)),
        "extent": extent(column),
        "better": dimension.better,
        "objectives": len(objectives(viewer)),
        "zoomable": around.min != around.max,
    }


def _categories(viewer: Context, column: Column, query: str) -> dict[str, Any]:
    """Each count is of the records that pass the other filters: what a tick would let in."""
    state, size = viewer.state, len(column.categories)
    others = state.without_filter(column.name).active
    counts = viewer.engine.ask(Histogram(others, viewer.scale(column.name), max(size, 1)))
    kept, places = passing(column, state.filters.get(column.name)), matching(column, query)
    if size > MOST_LISTED:
        places.sort(key=lambda place: -column.frequencies[place])
    listed = [(column.categories[place], int(counts[place])) for place in places[:MOST_LISTED]]
    return {
        "size": size,
        "matches": len(places),
        "movable": len(places) == size <= MOST_LISTED and not column.turns,
        "listed": [[exact(column, value), count, value in kept] for value, count in listed],
    }


@lru_cache(maxsize=4)
def _folded(column: Column) -> list[str]:
    return [fold(uncut(column, each)) for each in column.categories]

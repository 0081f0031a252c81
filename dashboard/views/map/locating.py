"""Finds the columns that place records, looks up place names, and tells of those that failed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.engine.engine import Engine
from dashboard.engine.globe import Coordinates, Fault, PlaceNames
from dashboard.engine.questions.groups import GroupCount, Totals
from dashboard.engine.questions.sites import Absent
from dashboard.model.clauses import NOTHING
from dashboard.model.column import NUMBERS, Column
from dashboard.model.dimension import DimensionType
from dashboard.model.errors import UserError
from dashboard.views.formats import exact
from dashboard.views.places import locate

NAMES: tuple[DimensionType, ...] = ("category", "text")

_LATITUDE, _LONGITUDE = {"lat", "latitude"}, {"lon", "lng", "long", "longitude"}
_PLACES = ("city", "town", "place", "location", "state", "country", "nation", "iso", "iso3", "iso2")
_MOST_NAMES, _MOST_LISTED, _ENOUGH = 100_000, 100, 0.7
_REASONS = {
    Fault.MISSING: "no coordinates",
    Fault.INVALID: "invalid coordinates",
    Fault.UNKNOWN: "an unknown place",
    Fault.AMBIGUOUS: "an ambiguous place",
}


@dataclass(frozen=True, eq=False)
class Lookup:
    """`candidates` says what each ambiguous name could mean."""

    where: PlaceNames
    candidates: Mapping[str, Any]


def looked_up(engine: Engine, column: str) -> Lookup:
    def look_up() -> Lookup:
        if engine.ask(GroupCount((column,))) > _MOST_NAMES:
            raise UserError(
                f'"{column}" holds over {_MOST_NAMES:,} different names, too many to look up. '
                "Give the map latitude and longitude instead."
            )
        names = tuple(engine.ask(Totals(NOTHING, (column,))).keys[column].drop_null().to_pylist())
        found = locate(names)
        fault = np.where(np.isnan(found.latitude), Fault.UNKNOWN, Fault.NONE).astype(np.uint8)
        fault[[name in found.ambiguous for name in names]] = Fault.AMBIGUOUS
        where = PlaceNames(column, names, found.longitude, found.latitude, fault)
        return Lookup(where, found.ambiguous)

    return engine.derived.get(("places", column), look_up)


def place_columns(engine: Engine) -> dict[str, str]:
    """The settings that put a table on a map, or none if no column is named and filled to suit."""
    numbers = [name for name, each in engine.columns.items() if each.type in NUMBERS]
    for north in (name for name in numbers if _words(name) & _LATITUDE):
        for east in (name for name in numbers if _words(name) & _LONGITUDE):
            if _words(north) - _LATITUDE == _words(east) - _LONGITUDE:
                return {"latitude": north, "longitude": east}
    for word in _PLACES:
        for name, column in engine.columns.items():
            suits = column.type in NAMES and word in _words(name)
            if suits and engine.ask(GroupCount((name,))) <= _MOST_NAMES:
                fault = looked_up(engine, name).where.fault
                if len(fault) and np.mean(fault == Fault.NONE) >= _ENOUGH:
                    return {"place": name}
    return {}


def _words(name: str) -> set[str]:
    return set(re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def reason(fault: Fault, where: Coordinates | PlaceNames) -> str:
    return (
        "no place" if fault == Fault.MISSING and isinstance(where, PlaceNames) else _REASONS[fault]
    )


def listing(
    absent: Absent, where: Coordinates | PlaceNames, columns: list[Column], engine: Engine
) -> dict[str, Any]:
    """The records that could not be placed, as `map.js` lists them."""
    candidates = looked_up(engine, where.column).candidates if isinstance(where, PlaceNames) else {}
    rows, listed = [], 0
    for (fault, *values), count in absent.cases.most_common(_MOST_LISTED):
        cells = {
            column.name: (column, value) for column, value in zip(columns, values, strict=True)
        }
        shown = [exact(*cell) for cell in cells.values() if cell[1] is not None]
        why = reason(Fault(fault), where)
        if fault == Fault.AMBIGUOUS:
            why += ": " + "; ".join(candidates[cells[where.columns[0]][1]])
        rows.append([", ".join(shown) or "(empty)", why, f"{count:,}"])
        listed += count
    total = absent.faults.total()
    if total > listed:
        rows.append(["All others", "", f"{total - listed:,}"])
    return {"rows": rows}

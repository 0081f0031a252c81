"""Matches a column's values to areas: bundled countries and US states, or those of a GeoJSON."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.drawing.marks import Floats
from dashboard.drawing.polygons import Polygons
from dashboard.engine.aggregate.panels import Paneling
from dashboard.engine.aggregate.question import GroupCount, Totals
from dashboard.engine.aggregate.stage import combined
from dashboard.engine.engine import Engine
from dashboard.engine.globe import Coordinates, Fault, PlaceNames, Projection
from dashboard.engine.questions.sites import Extent
from dashboard.engine.search import fold
from dashboard.geo.geojson import read_regions
from dashboard.geo.insets import Insets, Ring, insets_for, moved_paths, moved_points
from dashboard.geo.outlines import Regions, regions
from dashboard.model.clauses import EVERYTHING
from dashboard.sources.locations import stamp_of
from dashboard.sources.table import Table
from dashboard.views.map.camera import Camera
from dashboard.views.map.locating import NAMES, distinct_names, looked_up

_MOST_REGION_NAMES, _ENOUGH = 1000, 0.7
_ISLET = 0.002  # of the box round a region's largest ring


@dataclass(frozen=True, eq=False)
class Matched:
    """`area_of[name]` indexes `areas`, or is -1. Several names may mean one area.

    What lies in one of the `insets` has the longitudes and latitudes at which it is drawn.
    """

    where: PlaceNames
    areas: list[list[Ring]]
    area_of: NDArray[np.int64]
    insets: Insets = ()
    _projected: dict[Projection, Polygons] = field(default_factory=dict, init=False)

    @property
    def share(self) -> float:
        """Of the names, those that have an area."""
        return float(np.mean(self.area_of >= 0)) if len(self.area_of) else 0.0

    @property
    def is_sparse(self) -> bool:
        """Whether most of the names have no area, as towns do."""
        return len(self.area_of) > 0 and self.share < 0.5

    @cached_property
    def names(self) -> list[str]:
        """The first that means each area."""
        areas, first = np.unique(self.area_of, return_index=True)
        return [self.where.names[at] for at in first[areas >= 0]]

    @cached_property
    def with_insets(self) -> "Matched":
        """As on a map of the United States, if that is where all the areas are."""
        where = self.where
        points = np.vstack(
            [np.zeros((0, 2)), *(_largest(each).mean(axis=0) for each in self.areas)]
        )
        if not (insets := insets_for(*points.T)):
            return self
        east, north = moved_points(insets, np.column_stack([where.longitude, where.latitude])).T
        where = replace(where, longitude=east, latitude=north, source=(where.source, insets))
        rings = iter(moved_paths(insets, [ring for each in self.areas for ring in each]))
        areas = [[next(rings) for _ in each] for each in self.areas]
        return Matched(where, areas, self.area_of, insets)

    def per_area(self, totals: Totals, paneling: Paneling | None = None) -> Totals:
        """Panel by panel, if totals also go by those. The last group holds all other records."""
        names = self.where.places(totals.keys[: len(self.where.columns)])
        into, size = np.append(self.area_of, -1)[names], len(self.areas)
        if paneling:
            panels = paneling.of_slots(totals.keys[-1].to_numpy()).astype(np.int64)
            into = np.where((into < 0) | (panels == len(paneling.slots)), -1, panels * size + into)
            size *= len(paneling.slots)
        return combined(totals, into, size, names)

    def polygons(self, projection: Projection) -> Polygons:
        """In longitudes and negated heights, which run the way that pixels do."""
        if projection not in self._projected:
            polygons = Polygons.of(self.areas)
            polygons.points[:, 1] = -projection.height(polygons.points[:, 1])
            self._projected[projection] = polygons
        return self._projected[projection]

    def at(self, camera: Camera, x: float, y: float) -> int | None:
        if not camera.globe.holds(x, y):
            return None
        east, height = camera.to_plane(x, y)
        return self.polygons(camera.projection).at((east + 180) % 360 - 180, -height)

    def extent(self, areas: Iterable[int] | None = None) -> Floats:
        """Of some areas, or of all and their insets. Far islands do not shrink the rest."""
        chosen = self.areas if areas is None else [self.areas[at] for at in areas]
        frames = [each.frame for each in self.insets] if areas is None else []
        corners = ([(each.west, each.south), (each.east, each.north)] for each in frames)
        rings = (ring for each in chosen for ring in _heartland(each))
        points = np.vstack([np.zeros((0, 2)), *corners, *rings])
        table = Table(pa.table({"x": points[:, 0], "y": points[:, 1]}), {"x": "real", "y": "real"})
        return Engine(table).ask(Extent(EVERYTHING, Coordinates("y", "x")))


def matched(engine: Engine, place: str, geojson: str | None, key: str) -> Matched:
    stamp = stamp_of(Path(geojson)) if geojson else None

    def match() -> Matched:
        if geojson and key:
            names, source = distinct_names(engine, (place,)), (geojson, key, stamp)
            layers = (_own(place, names, each, source) for each in read_regions(geojson, key))
            return max(layers, key=lambda each: each.share)
        found, shapes = looked_up(engine, place), regions()
        keys = [found.regions.get(name) for name in found.where.names]
        return _with_areas(replace(found.where, source="regions"), keys, shapes)

    return engine.derived.get(("regions", place, geojson, key, stamp), match)


def region_column(engine: Engine, first: str | None = None) -> str | None:
    """A column of countries or US states: `first` if it is one, or else that with the most."""
    found = {
        name: matched(engine, name, None, "")
        for name, column in engine.columns.items()
        if column.type in NAMES and engine.ask(GroupCount((name,))) <= _MOST_REGION_NAMES
    }
    sizes = {name: len(each.areas) for name, each in found.items() if each.share >= _ENOUGH}
    return first if first in sizes else max(sizes, key=sizes.__getitem__, default=None)


def _own(place: str, names: tuple[str, ...], shapes: Regions, source: object) -> Matched:
    """A key matches as it is written, or else whatever its case, accents and leading zeros."""
    loosely: dict[str, str | None] = {}
    for key in shapes:
        loosely[_loose(key)] = None if _loose(key) in loosely else key
    keys = [name if name in shapes else loosely.get(_loose(name)) for name in names]
    centres = [
        _largest(list(shapes[key]))[:-1].mean(axis=0) if key else (np.nan, np.nan) for key in keys
    ]
    east, north = np.array(centres, np.float64).reshape(-1, 2).T
    where = PlaceNames(place, names, east, north, np.zeros(len(names), np.uint8), source=source)
    return _with_areas(where, keys, shapes)


def _with_areas(where: PlaceNames, keys: list[str | None], shapes: Regions) -> Matched:
    used = {key: at for at, key in enumerate(dict.fromkeys(k for k in keys if k and k in shapes))}
    area_of = np.array([used.get(key or "", -1) for key in keys], np.int64)
    fault = np.where((area_of < 0) & (where.fault == Fault.NONE), Fault.UNKNOWN, where.fault)
    east, north = (
        np.where(area_of < 0, np.nan, each) for each in (where.longitude, where.latitude)
    )
    where = replace(where, longitude=east, latitude=north, fault=fault.astype(np.uint8))
    return Matched(where, [[*shapes[key]] for key in used], area_of)


def _loose(key: str) -> str:
    return fold(key.strip()).removesuffix(".0").lstrip("0")


def _largest(rings: list[Ring]) -> Ring:
    return rings[0] if len(rings) == 1 else max(rings, key=_spread)


def _spread(ring: Ring) -> float:
    return float(np.ptp(ring, axis=0).prod())


def _heartland(rings: list[Ring]) -> list[Ring]:
    """The largest ring, and those that are no islets and no farther from it than it is long."""
    if len(rings) == 1:
        return rings
    main = _largest(rings)
    reach, least = np.ptp(main, axis=0).max(), _ISLET * _spread(main)
    low, high = main.min(axis=0) - reach, main.max(axis=0) + reach
    near = (each for each in rings if ((each.max(0) >= low) & (each.min(0) <= high)).all())
    return [each for each in near if _spread(each) >= least]

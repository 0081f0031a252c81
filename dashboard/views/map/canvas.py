"""The half of the symbol map that pans and zooms over a base map."""

from typing import Annotated, Any

import param
from pydantic import Field

from dashboard.chart.drawing.guides import Guide, text
from dashboard.chart.drawing.marks import Box, Shade
from dashboard.chart.gestures import gesture
from dashboard.chart.plot import Plot
from dashboard.chart.settings import LatLon, Trusted
from dashboard.chart.view import Frame
from dashboard.engine.globe import MILLER, WEB_MERCATOR, Coordinates, PlaceNames
from dashboard.engine.questions.sites import Extent
from dashboard.model.clauses import EVERYTHING, Clause
from dashboard.model.errors import UserError
from dashboard.views.map.camera import ZOOMS, Camera
from dashboard.views.map.ground import geojson_file, ground
from dashboard.views.map.regions import Matched
from dashboard.views.map.tiles import tile_template, tiles_for

_INK = {False: "#64748b", True: "#94a3b8"}  # on a light page, and on a dark one


class MapCanvas(Plot):
    """Without `center` and `zoom` it shows the overview, which fits all records."""

    center = LatLon(precedence=-1, doc="The latitude and longitude in the middle of the view.")
    zoom = param.Number(
        None, bounds=ZOOMS, precedence=-1, doc="As on web maps: each step doubles the scale."
    )
    tiles = Trusted(tile_template, doc="The address of Web Mercator tiles, with {z}, {x} and {y}.")
    geojson = Trusted(geojson_file, doc="A file of shapes to draw in place of the world's outline.")
    attribution = param.String("", precedence=-1, doc="The credit for the base map.")

    _shows_tiles = True

    def draw_still(self) -> Frame:
        """Only a browser fetches tiles, so in a picture the world's outline stands in for them."""
        self._shows_tiles = False
        return self.draw()

    def whereabouts(self) -> Coordinates | PlaceNames:
        raise NotImplementedError

    def regions(self) -> Matched | None:
        """Those that are filled."""
        raise NotImplementedError

    def padding(self) -> float:
        """Pixels to leave around the records when fitting them."""
        raise NotImplementedError

    def key_size(self) -> tuple[float, float]:
        """The bottom left corner that a legend takes."""
        raise NotImplementedError

    def camera(self) -> Camera:
        overview = self._fitted("overview", EVERYTHING)
        longitude, height = overview.longitude, overview.height
        if self.center is not None:
            longitude, height = self.center[1], float(overview.projection.height(self.center[0]))
        zoom = overview.zoom if self.zoom is None else self.zoom
        return Camera(overview.projection, overview.box, longitude, height, zoom)

    def ground(self, camera: Camera) -> Shade | None:
        if self.tiles and self._shows_tiles and not self.geojson:
            return None
        look = camera, self.geojson, _INK[self.theme.dark]
        # A picture that is already sharp stays so, and is not sent again, while a handle moves.
        sharpest = self.keep("ground sharpness", look, lambda: [self.viewer.sharpness])
        sharpness = sharpest[0] = max(sharpest[0], self.viewer.sharpness)
        return self.keep("ground", (look, sharpness), lambda: ground(*look, sharpness))

    def credit(self) -> tuple[Guide, ...]:
        if self.tiles and not (self._shows_tiles or self.geojson):
            return ()
        words = self.viewer.font.fit(self.attribution, self.width - 16)
        credit = text("credit end halo", self.width - 8, 10, words, self.attribution)
        return (credit,) if words else ()

    def describe(self, camera: Camera) -> dict[str, Any]:
        """For `map.js`."""
        return {
            "moved": self.center is not None or self.zoom is not None,
            "tiles": tiles_for(camera, self.tiles, self.viewer.pixel_ratio) if self.tiles else [],
            "globe": [camera.globe.left, camera.globe.width],
        }

    @gesture
    def move(self, zoom: Annotated[float, Field(gt=0)], dx: float, dy: float) -> None:
        self._look_through(self.camera().moved(zoom, dx, dy))

    @gesture
    def home(self) -> None:
        self.set(center=None, zoom=None)

    @gesture
    def fit(self) -> None:
        """Shows the selected records, or the active ones if none is selected."""
        state = self.viewer.state
        among = state.selected if self.viewer.count(state.selected) else state.active
        if self.viewer.engine.ask(Extent(among, self.whereabouts())).min() == float("inf"):
            raise UserError("None of these records has a place on the map. Choose others.")
        camera = self._fitted("fit", among)
        if camera == self._fitted("overview", EVERYTHING):
            self.home()
        else:
            self._look_through(camera)

    def _look_through(self, camera: Camera) -> None:
        self.set(center=camera.center, zoom=round(camera.zoom, 5))

    def _fitted(self, slot: str, among: Clause) -> Camera:
        question, engine = Extent(among, self.whereabouts()), self.viewer.engine
        extent = self.keep((slot, "extent"), (question, engine), lambda: engine.ask(question))
        if among == EVERYTHING and (areas := self.regions()) and areas.areas:
            extent = self.keep("areas' extent", areas, areas.extent)
        box = Box(0, 0, max(self.width, 1), max(self.height, 1))
        camera = Camera(WEB_MERCATOR if self.tiles else MILLER, box)
        room = self.padding(), self.key_size()
        depends_on = camera, question, engine, self.regions(), room
        return self.keep((slot, "camera"), depends_on, lambda: camera.beside_key(extent, *room))

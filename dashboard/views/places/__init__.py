"""Where named places are, and the outlines that a map draws under them, all offline."""

from dashboard.views.places.geojson import read_geojson
from dashboard.views.places.locating import Located, locate
from dashboard.views.places.outlines import Outline, outline

__all__ = ["Located", "Outline", "locate", "outline", "read_geojson"]

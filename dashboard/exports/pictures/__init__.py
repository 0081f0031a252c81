"""A view as an SVG or PNG file, drawn from the same frame as on the screen, with no browser."""

from dashboard.exports.pictures.drawing import Format, graphical_views, picture

__all__ = ["Format", "graphical_views", "picture"]

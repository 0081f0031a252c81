"""The gestures that export."""


class Exporting:
    pass

"""Serves records' pictures: only files that a layout's `image` column names, from its folder."""

import asyncio
from functools import partial
from pathlib import Path
from typing import Any

from PIL import Image
from tornado.web import HTTPError

from dashboard.catalog import Dashboard
from dashboard.engine.analysis.clusters import engine_for
from dashboard.engine.cancellation import while_wanted
from dashboard.engine.pools import FairPool, Owner
from dashboard.engine.questions.records import Cells
from dashboard.model.clauses import Records
from dashboard.server.handler import Handler

_READERS = FairPool(8, "picture")
_FORMATS = "PNG", "JPEG", "GIF", "WEBP", "BMP"  # none can hold a script, as SVG can
_LARGEST = 32 * 2**20
_NO_PICTURE = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 96" fill="#777" font-size="9" '
    'font-family="sans-serif" text-anchor="middle"><text x="48" y="44">No PNG, JPEG, GIF or</text>'
    '<text x="48" y="56">WebP of this name</text></svg>'
)


class _Picture(Handler):
    _has_left = False

    async def get(self, name: str, record: str) -> None:
        self.take_up_view_as(name)
        read = partial(self._read_until_left, name, self.get_argument("column", ""), int(record))
        found = await asyncio.wrap_future(_READERS.submit(Owner(name, self.visitor.id), read))
        self.set_header("Cache-Control", "private, no-cache")
        self.set_header("Content-Security-Policy", "sandbox")
        self.set_header("Content-Type", found[0] if found else "image/svg+xml")
        self.set_status(200 if found else 404)
        self.finish(found[1] if found else _NO_PICTURE)

    def on_connection_close(self) -> None:
        self._has_left = True

    def _read_until_left(self, name: str, column: str, record: int) -> tuple[str, bytes] | None:
        with while_wanted(lambda: not self._has_left):
            dashboard = self.site.dashboard_for(name, self.visitor)
            if not (dashboard and column in dashboard.picture_columns):
                raise HTTPError(404)
            return _read(dashboard, column, record)
        return None


def _read(dashboard: Dashboard, column: str, record: int) -> tuple[str, bytes] | None:
    """The media type, by the file's content, and that content."""
    if dashboard.folder is None or record >= dashboard.engine.size:
        return None
    engine = engine_for(dashboard.engine, dashboard.state)
    cell = engine.ask(Cells(Records((record,)), (column,)))[column][0].as_py()
    try:
        folder = dashboard.folder.resolve()
        path = Path(folder, str(cell)).resolve()
        if not (path.is_relative_to(folder) and path.is_file() and path.stat().st_size <= _LARGEST):
            return None
        with Image.open(path, formats=_FORMATS) as image:
            kind = "jpeg" if image.format == "MPO" else str(image.format).lower()
        return f"image/{kind}", path.read_bytes()
    except (OSError, ValueError, RuntimeError, Image.DecompressionBombError):
        return None


ROUTES: list[Any] = [(r"/d/(?P<name>[^/]+)/pictures/(?P<record>[0-9]{1,18})", _Picture)]

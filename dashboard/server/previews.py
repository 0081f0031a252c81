"""The picture of each dashboard in the list, drawn from the rows and columns of whoever asks."""

import asyncio
import io
import math
from base64 import b64encode
from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event
from time import monotonic
from typing import Any

from PIL import Image
from tornado.web import HTTPError

from dashboard.catalog import Dashboard
from dashboard.catalog.carrying import up_to_date
from dashboard.engine.cancellation import while_wanted
from dashboard.exports.pictures.overview import overview
from dashboard.model.errors import UserError
from dashboard.model.recent import has_phrases
from dashboard.server.handler import Handler
from dashboard.server.identity import Identity
from dashboard.server.site import INDEX, Site, size_in_words
from dashboard.server.warming import await_pause, last_busy

_MOST_KEPT = 500  # of about 50 kB each
_PATIENCE_SECONDS = 10  # for which one gives way to gestures, on a server that is never quiet
_CLOCK_SECONDS = 600  # for which one holds whose filters may move with the clock
_DRAWER = ThreadPoolExecutor(1, "preview")


@dataclass(frozen=True)
class _Kept:
    shown: dict[str, str]
    version: int
    until: float


class Previews:
    """Kept by dashboard, scope and theme, until its table, layout or start changes.

    A table that was let go is not read again for one: its last picture serves, if there is any.
    """

    def __init__(self, site: Site) -> None:
        self._site = site
        self._versions: Counter[str] = Counter()
        self._kept: OrderedDict[Hashable, _Kept] = OrderedDict()  # only the drawer changes it
        site.catalog.listeners.append(lambda name: self._versions.update([name]))

    def kept(self, name: str, visitor: Identity, dark: bool) -> dict[str, str] | None:
        found = self._kept.get((name, self._site.scope_of(name, visitor), dark))
        is_current = found and found.version == self._versions[name] and monotonic() < found.until
        return found.shown if found and is_current else None

    def drawn(self, name: str, visitor: Identity, dark: bool, left: Event) -> dict[str, str] | None:
        """In a pause between gestures, and begun again if one comes."""
        deadline = monotonic() + _PATIENCE_SECONDS
        while not (left.is_set() or (found := self.kept(name, visitor, dark))):
            await_pause(self._site, left, 0, deadline - monotonic())
            with while_wanted(self._while_quiet(left, deadline)):
                return self._draw(name, visitor, dark)
        return None if left.is_set() else found

    def _while_quiet(self, left: Event, deadline: float) -> Callable[[], bool]:
        begun = monotonic()
        return lambda: not left.is_set() and (begun >= deadline or last_busy(self._site) < begun)

    def _draw(self, name: str, visitor: Identity, dark: bool) -> dict[str, str] | None:
        version = self._versions[name]
        if (dashboard := self._site.dashboard_for(name, visitor)) is None:
            return None
        shown = _shown(dashboard, dark)
        if self._site.catalog.file_of(name):  # nothing tells when an upload has changed or gone
            lasts = _CLOCK_SECONDS if has_phrases(dashboard.state) else math.inf
            self._kept.pop(key := (name, dashboard.scope, dark), None)
            self._kept[key] = _Kept(shown, version, monotonic() + lasts)
            if len(self._kept) > _MOST_KEPT:
                self._kept.popitem(last=False)
        return shown


def _shown(dashboard: Dashboard, dark: bool) -> dict[str, str]:
    """With the words of its card, which the list may not have known without the table."""
    engine, state, small = dashboard.engine, up_to_date(dashboard.state, dashboard), io.BytesIO()
    Image.open(io.BytesIO(overview(engine, state, dark))).save(small, "WEBP", quality=85)
    return {
        "title": state.title,
        "description": state.description,
        "size": size_in_words(engine.size, len(engine.columns)),
        "picture": f"data:image/webp;base64,{b64encode(small.getvalue()).decode()}",
    }


class _Preview(Handler):
    """Its dashboard is not `name`d, since that would have a resting table read."""

    def initialize(self) -> None:
        self._left = Event()

    async def get(self, listed: str) -> None:
        previews: Previews = self.settings["previews"]
        if self.site.resolve(listed, self.visitor) is None:
            raise HTTPError(404)
        asked = listed, self.visitor, self.get_argument("theme", "") == "dark"
        try:
            shown = previews.kept(*asked) or await asyncio.wrap_future(
                _DRAWER.submit(previews.drawn, *asked, self._left)
            )
        except UserError:  # as when its cluster is away, which the dashboard itself explains
            shown = None
        self.set_header("Cache-Control", "private, no-store")
        self.finish(shown or {})

    def on_connection_close(self) -> None:
        self._left.set()


ROUTES: list[Any] = [(rf"/{INDEX}/(?P<listed>[^/]+)/preview", _Preview)]

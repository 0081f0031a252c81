"""Streams the files that viewers have asked for."""

import asyncio
import re
from pathlib import PurePath
from time import monotonic
from typing import Any
from urllib.parse import quote

from tornado.web import HTTPError

from dashboard.catalog.scopes import grounds_of
from dashboard.page.export.downloads import Download, claim
from dashboard.server.handler import Handler
from dashboard.server.sockets import heed

_MEDIA_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".json": "application/json",
    ".parquet": "application/vnd.apache.parquet",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".yaml": "application/yaml",
}
_CHECK_SECONDS = 0.5
_DOUBT_SECONDS = 10  # for which a file waits for its user's login to be confirmed
_BROKEN = "The browser or a proxy stopped it before its end."


class _Download(Handler):
    _download: Download | None = None
    _grounds: object = None  # of its rules, as it began

    async def get(self, token: str) -> None:
        download = self._download = claim(token)
        if download and not await self._may_have(download):
            download.end("failed", "You may no longer have it. Reload the page.")
            download = None
        if download is None:
            self.set_status(404)
            explanation = "A download's address works once, for two minutes. Export again."
            self.show("error.html", title="Download expired", explanation=explanation)
            return
        try:
            await self._stream(download)
        finally:
            download.end("failed", _BROKEN)  # unless it has ended already

    async def _may_have(self, download: Download) -> bool:
        """Where nobody logs in the token is enough, as a frame in another site sends no cookie."""
        name, asker = self.site.origins.get(download.header, ("", None))
        if self.site.setup.login and not (asker and asker.id == self.visitor.id):
            return False
        viewed = asker.viewing if asker else None
        deadline = monotonic() + _DOUBT_SECONDS
        while (admission := self.admission(name, download.dashboard, viewed)) == "unconfirmed":
            if monotonic() > deadline:
                break
            await asyncio.sleep(_CHECK_SECONDS)
        return admission == "admitted" and not (download.dashboard.is_cut and self._is_moot(name))

    def _is_moot(self, name: str) -> bool:
        """Whether the same rules may have come to mean other rows."""
        grounds = grounds_of(self.site.catalog.dashboards.get(name))
        self._grounds = self._grounds or grounds
        return grounds not in (None, self._grounds)

    async def _stream(self, download: Download) -> None:
        data = await asyncio.wrap_future(download.read())
        if download.status == "failed":
            raise HTTPError(500)
        self._describe(download.name)
        await self._flush(download)
        while data:
            if not await self._may_have(download):
                download.end("failed", "Your access has ended.")
                self.detach().close()
                return
            self.write(data)
            await self._flush(download)
            data = await asyncio.wrap_future(download.read())
        if download.status != "finished":
            # Without the chunk that ends a response, the browser knows that the file is cut short.
            self.detach().close()

    async def _flush(self, download: Download) -> None:
        """Waits for the browser to take what is written, unless the viewer cancels first."""
        flushed = self.flush()
        heed(flushed)  # it can fail after a cancel
        while download.status == "running" and not flushed.done():
            await asyncio.wait([flushed], timeout=_CHECK_SECONDS)
        if flushed.done() and flushed.exception():
            download.end("failed", _BROKEN)

    def on_connection_close(self) -> None:
        if self._download:
            self._download.end("failed", _BROKEN)

    def _describe(self, name: str) -> None:
        in_ascii = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
        names = f"filename=\"{in_ascii}\"; filename*=UTF-8''{quote(name, safe='')}"
        self.set_header("Content-Disposition", f"attachment; {names}")
        self.set_header("Content-Type", _MEDIA_TYPES[PurePath(name).suffix])
        self.set_header("Cache-Control", "no-store")
        self.set_header("X-Accel-Buffering", "no")  # or nginx would read ahead of the browser


ROUTES: list[Any] = [(r"/download/(?P<token>[^/]+)", _Download)]

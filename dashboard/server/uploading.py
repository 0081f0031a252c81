"""The routes by which a visitor brings a file: announce it, send it, read it, open it."""

import asyncio
import json
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, TypeVar
from weakref import WeakValueDictionary

from tornado.web import HTTPError, stream_request_body

from dashboard.catalog import dashboard_of
from dashboard.model.errors import UserError
from dashboard.server.handler import Handler
from dashboard.server.identity import Identity
from dashboard.server.importing import read_upload
from dashboard.server.random_table import random_table, random_table_bytes
from dashboard.server.site import path_of
from dashboard.server.uploads import Upload, Uploads, not_stored

T = TypeVar("T")

_HERE = Path(__file__).resolve().parent
_SCRIPTS = {
    **{name: _HERE.parent / "view" / "widgets" / name for name in ("dom.js", "ago.js")},
    **{each.name: each for each in (_HERE / "scripts").iterdir()},
}
_REFUSALS = {
    401: "You are no longer logged in. Reload the page.",
    403: "The server no longer knows this page. Allow cookies, and reload it.",
    404: "This file is no longer on the server. Open it again.",
    500: "The file could not be read. The server's log has the details.",
}
# Few at a time, as a table takes its memory before it can be measured.
_READERS = ThreadPoolExecutor(2, "upload")
_turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()  # by visitor


async def _read_in_turn(visitor: Identity, read: Callable[[], T]) -> T:
    """A visitor's files are read one at a time, which leaves a reader for the others."""
    turn = _turns.setdefault(visitor.id, asyncio.Lock())
    async with turn:
        return await asyncio.wrap_future(_READERS.submit(read))


class _Route(Handler):
    @property
    def uploads(self) -> Uploads:
        if self.site.uploads is None:
            raise HTTPError(404)
        return self.site.uploads

    def turn_away(self) -> None:
        raise HTTPError(401)

    def find(self, key: str) -> Upload:
        if upload := self.uploads.find(key, self.visitor):
            return upload
        raise HTTPError(404)

    def field(self, name: str, kind: type[T]) -> T:
        try:
            value = json.loads(self.request.body)[name]
        except (ValueError, KeyError, TypeError, RecursionError):
            value = None
        if not isinstance(value, kind):
            raise UserError(f'The request lacks "{name}".')
        return value

    def log_exception(self, *raised: Any) -> None:
        if not isinstance(raised[1], UserError):
            super().log_exception(*raised)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        error = kwargs.get("exc_info", (None, None))[1]
        if isinstance(error, UserError):
            self.set_status(400)
            self.finish({"error": str(error)})
        else:
            self.finish({"error": _REFUSALS.get(status_code, "The request was refused.")})


class _Uploads(_Route):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.finish({"limit": self.uploads.limits.size, "xsrf": self.xsrf_token.decode()})

    def post(self) -> None:
        size = max(0, self.field("size", int))
        self.finish({"key": self.uploads.add(self.visitor, self.field("name", str), size).name})


@stream_request_body
class _Content(_Route):
    _file: BinaryIO | None = None
    _failure: UserError | None = None

    def prepare(self) -> None:
        super().prepare()
        self._upload = upload = self.find(self.path_kwargs["key"])
        if self.request.method != "PUT" or upload.is_whole or upload.path.exists():
            raise UserError("A file is sent once, with PUT.")
        if self.request.headers.get("Content-Length") != str(upload.size):
            raise UserError("The file's size has changed. Open it again.")
        self.request.connection.set_max_body_size(upload.size)  # type: ignore[union-attr]
        with self._writing():
            self._file = upload.path.open("xb")

    def data_received(self, chunk: bytes) -> None:
        if self._file and not self._failure:
            with suppress(UserError), self._writing():  # the answer waits for the body's end
                self._file.write(chunk)
            self.uploads.find(self._upload.name, self.visitor)  # a slow upload is not idle

    def put(self, key: str) -> None:
        assert self._file is not None
        file, self._file = self._file, None
        with self._writing():
            file.close()
        if self._failure:
            raise self._failure
        self.find(key).is_whole = True
        self.finish({})

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.uploads.remove(self._upload)
            self._failure = self._failure or not_stored(error)
            raise self._failure from None

    def on_connection_close(self) -> None:
        super().on_connection_close()
        if self._file:
            self.uploads.remove(self._upload)
            self._file.close()
            self._file = None


class _Upload(_Route):
    def delete(self, key: str) -> None:
        self.uploads.remove(self.find(key))
        self.finish({})


class _Reading(_Route):
    async def post(self, key: str) -> None:
        upload = self.find(key)
        if not upload.is_whole:
            raise UserError("The file has not arrived whole. Open it again.")
        options = self.field("options", dict)
        types = {name: str(kind) for name, kind in self.field("types", dict).items()}
        upload.draft = None
        upload.readings = number = upload.readings + 1
        given = upload.path, upload.label, options, types, self.uploads.limits.size
        reading = await _read_in_turn(self.visitor, partial(read_upload, *given))
        if number != upload.readings:  # the dialog lost its connection, and has asked again
            raise UserError("The file has since been read with other options.")
        if reading.dashboard and reading.dashboard.data:
            self.uploads.make_room(self.find(key), reading.dashboard.data.table.arrow.nbytes)
        upload.draft = reading.dashboard
        self.finish(reading.preview)


class _Opening(_Route):
    def post(self, key: str) -> None:
        upload = self.find(key)
        if upload.draft is None:
            raise UserError("The file has not been read. Change an option to read it.")
        upload.dashboard = upload.draft
        self.finish({"path": path_of(key)})


class _Random(_Route):
    async def post(self) -> None:
        records, measures = self.field("records", int), self.field("measures", int)
        size = random_table_bytes(records, measures)
        if size > self.uploads.limits.size:
            raise UserError("That is over the server's limit. Choose fewer records or measures.")
        upload = self.uploads.add(self.visitor, "Random table", size)
        layout = {"title": upload.label, "color": "group"}
        upload.dashboard = await _read_in_turn(
            self.visitor, lambda: dashboard_of(random_table(records, measures), layout)
        )
        self.finish({"path": path_of(upload.name)})


class _Script(Handler):
    needs_login = False

    def get(self, file: str) -> None:
        if file not in _SCRIPTS:
            raise HTTPError(404)
        kind = "css" if file.endswith(".css") else "javascript"
        self.set_header("Content-Type", f"text/{kind}; charset=utf-8")
        self.set_header("Cache-Control", "no-cache")
        self.finish(_SCRIPTS[file].read_bytes())


_ONE = r"/uploads/(?P<key>[^/]+)"
ROUTES: list[Any] = [
    ("/uploads", _Uploads),
    ("/uploads/random", _Random),
    (_ONE, _Upload),
    (f"{_ONE}/content", _Content),
    (f"{_ONE}/reading", _Reading),
    (f"{_ONE}/dashboard", _Opening),
    (r"/(?:server/scripts|view/widgets)/(?P<file>[^/]+)", _Script),
]

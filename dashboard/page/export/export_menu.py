"""The gestures that export records, pictures and the layout, and follow their downloads."""

from base64 import b64encode
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from dashboard.catalog.files import stem_of
from dashboard.exports.code import Language, Which, records_as_code
from dashboard.exports.layout import viewers_layout_text
from dashboard.exports.pictures import picture
from dashboard.exports.records import Format, Piece, record_file
from dashboard.exports.report import report
from dashboard.exports.totals import totals_file
from dashboard.model.errors import UserError
from dashboard.model.named import find_named
from dashboard.page.export.downloads import Download, claim, file_name, offer
from dashboard.sources.formats import is_layout
from dashboard.view.gestures import gesture
from dashboard.view.weighting import weighting_words

if TYPE_CHECKING:
    from dashboard.page.header.header import Header

Side = Annotated[int, Field(ge=16, le=8192)]

_MOST_AT_ONCE = 4
_GRACE_SECONDS = 0.02  # spares a small file a second round trip


@dataclass(frozen=True)
class Exported:
    """What a viewer has taken away: its kind, and how many records are in it or behind it."""

    kind: str
    records: int
    view: str | None = None


class ExportMenu:
    """`served` says that the page comes from Brushline's server, which has `/download/<token>`.

    Elsewhere, as in a notebook, a file travels in the answers to `follow_download`.
    Each of the `listeners` hears of every export.
    """

    def __init__(self, header: "Header") -> None:
        self._header, self.viewer, self.outbox = header, header.viewer, header.outbox
        self.served = False
        self.listeners: list[Callable[[Exported], None]] = []
        self._downloads: dict[str, Download] = {}
        self._reading: dict[str, Future[bytes]] = {}

    @gesture
    def count_exports(self) -> None:
        """The menu has opened."""
        viewer, state = self.viewer, self.viewer.state
        counts = {"active": viewer.count(state.active), "selected": viewer.count(state.selected)}
        self.outbox.append({"exportable": counts})

    @gesture
    def export_records(self, which: Literal["active", "selected"], format: Format) -> None:  # noqa: A002
        state = self.viewer.state
        if which == "selected" and state.selection is None:
            raise UserError("Nothing is selected. Click or drag across some records first.")
        among = state.selected if which == "selected" else state.active
        file = record_file(self.viewer.engine, among, format, self.viewer.columns)
        exported = Exported(f"{which} records ({format})", file.count)
        name = file_name(state.title, which, extension=format)
        self._start(exported, name, file.pieces(), file.count)

    @gesture
    def export_named(self, name: str, format: Format) -> None:  # noqa: A002
        """All the records of a named selection, whatever the filters."""
        state = self.viewer.state
        among = find_named(state.selections, name).clause
        file = record_file(self.viewer.engine, among, format, self.viewer.columns)
        exported = Exported(f"a named selection ({format})", file.count)
        called = file_name(state.title, name, extension=format)
        self._start(exported, called, file.pieces(), file.count)

    @gesture
    def export_code(self, which: Which, language: Language) -> None:
        code = records_as_code(self.viewer, self._header.dashboard, language, which)
        state = self.viewer.state
        among = state.selected if which == "selected" else state.active
        self._tell(Exported(f"{which} records as code ({language})", self.viewer.count(among)))
        self.outbox.append({"code": {"which": which, "language": language, "text": code}})

    @gesture
    def export_report(self, link: Annotated[str, Field(max_length=100_000)]) -> None:
        header, back = self._header, link if self.served else None
        page = report(self.viewer, header.as_of, back, header.dashboard.data_warnings, header.views)
        name = file_name(self.viewer.state.title, extension="html")
        self._start(self._showing("a report (html)"), name, [Piece(page)])

    @gesture
    def export_layout(self) -> None:
        state = self.viewer.state
        text = viewers_layout_text(self._header.dashboard, state)
        name, file = file_name(state.title, extension="yaml"), self._header.dashboard.file
        if file and not is_layout(file):  # by that name it takes over the table's links and history
            name = f"{stem_of(file)}.yaml"
        self._start(self._showing("the layout (yaml)"), name, [Piece(text.encode())])

    @gesture
    def save_picture(
        self,
        view: str,
        format: Literal["svg", "png"],  # noqa: A002
        width: Side,
        height: Side,
    ) -> None:
        data = picture(self.viewer, view, format, (width, height), 2, self._header.views.get(view))
        name = file_name(self.viewer.state.title, view, extension=format)
        self._start(self._showing(f"a picture ({format})", view), name, [Piece(data)])

    @gesture
    def export_totals(self, view: str, format: Format = "csv") -> None:  # noqa: A002
        """The numbers behind a view."""
        if view not in self._header.views:
            raise UserError("That view has been removed.")
        file = totals_file(self._header.views[view], format)
        words = self.viewer.state.title, view, weighting_words(self.viewer)
        exported = self._showing(f"totals ({format})", view)
        self._start(exported, file_name(*words, extension=format), file.pieces())

    @gesture
    def follow_download(self, token: str) -> None:
        """Answers with its progress, and its next bytes unless the page is `served`."""
        if download := self._downloads.get(token):
            download.check_expiry()
            self._report(download, b"" if self.served else self._next_bytes(download))

    @gesture
    def cancel_download(self, token: str) -> None:
        if download := self._downloads.get(token):
            download.end("cancelled")
            self._report(download)

    def _showing(self, kind: str, view: str | None = None) -> Exported:
        """A file about the active records."""
        return Exported(kind, self.viewer.count(self.viewer.state.seen_by(view).active), view)

    def _tell(self, exported: Exported) -> None:
        for listener in self.listeners:
            listener(exported)

    def _start(
        self, exported: Exported, name: str, pieces: Iterable[Piece], total: int = 0
    ) -> None:
        if len(self._downloads) >= _MOST_AT_ONCE:
            raise UserError(f"{_MOST_AT_ONCE} downloads are under way. Wait, or cancel one.")
        self._tell(exported)
        download = Download(name, pieces, total, self._header.dashboard, self._header)
        self._downloads[download.token] = download
        offer(download)
        if not self.served:
            claim(download.token)
            self._reading[download.token] = download.read()
        started = {"token": download.token, "name": name, "total": total, "served": self.served}
        self.outbox.append({"download": started})

    def _next_bytes(self, download: Download) -> bytes:
        reading = self._reading[download.token]
        if not wait([reading], _GRACE_SECONDS).done or not (data := reading.result()):
            return b""
        self._reading[download.token] = download.read()
        return data

    def _report(self, download: Download, data: bytes = b"") -> None:
        status = download.status
        if status != "running":
            del self._downloads[download.token]
            self._reading.pop(download.token, None)
        progress = {"token": download.token, "status": status, "done": download.done}
        progress |= {"problem": download.problem, "data": b64encode(data).decode()}
        self.outbox.append({"progress": progress})

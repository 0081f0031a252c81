"""A dashboard that Python builds, shows and drives. See docs/building/python.md."""

import os
import re
import secrets
import signal
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import RLock, current_thread, main_thread
from typing import Any

import pandas as pd
import param
from holoviews.streams import Stream

from dashboard.catalog import Dashboard, load
from dashboard.catalog.loading import Loader
from dashboard.catalog.tables import data_of
from dashboard.exports.code import records_as_code
from dashboard.exports.layout import layout_text
from dashboard.exports.totals import opened
from dashboard.layout import plain_state, state_of, tiling
from dashboard.layout.entry import Entry, Report
from dashboard.layout.schema.sections import ORIGIN_KEYS
from dashboard.layout.sections.data import options_in
from dashboard.layout.text import read_layout
from dashboard.layout.upgrade import upgraded, upgraded_sources
from dashboard.model.clauses import Clause
from dashboard.model.errors import UserError, did_you_mean
from dashboard.model.state import State, ViewSpec
from dashboard.page.board import Board
from dashboard.page.link import Link
from dashboard.page.live import LivePage
from dashboard.server import Server
from dashboard.server.framing import frame_onto
from dashboard.server.launching import open_privately
from dashboard.sources import Table, read_table
from dashboard.sources.formats import is_layout
from dashboard.sources.frames import table_from_frame
from dashboard.sources.locations import location_of
from dashboard.view.context import Context
from dashboard.view.streams import Selection
from dashboard.view.tables import records_frame

_ARRANGEMENT = "views", "description", "grid", "heights", "widths", "tabs", "tab", "expanded"

Layout = Mapping[str, Any] | str | os.PathLike[str] | None


class _Section(param.Parameter[Any]):
    """A section of the layout. What is assigned is checked first, so a mistake changes nothing."""

    def __set__(self, explorer: Any, value: Any) -> None:
        with explorer._lock:
            if explorer._mirroring:
                super().__set__(explorer, value)
            else:
                explorer._assign(self.name, value)


class Embedded(LivePage):
    """A notebook gets a frame onto a server, since the page's frames need a Bokeh session."""

    _frame: Callable[[], str]

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        return {"text/html": self._frame()}


class Explorer(param.Parameterized):
    """`data` is a pandas, Polars or Arrow table, a data file or a layout file.

    `layout` is a file, or the same keys as plain data.
    """

    filters = _Section(doc="As under a layout's `filters`. Assign a new mapping to change them.")
    selection = _Section(doc="As under a layout's `selection`; None while nothing is selected.")

    _mirroring = False

    def __init__(self, data: Any, layout: Layout = None) -> None:
        super().__init__()
        self._dashboard = _open(data, layout)
        for each in (*self._dashboard.data_warnings, *self._dashboard.losses):
            warnings.warn(each, stacklevel=2)
        self._lock = RLock()
        self._link = Link(self._dashboard.state, self._mirror)
        self._server: Server | None = None
        self._stream = Selection(filters={}, selection=None)
        self._mirror(self._dashboard.state)

    def active(self) -> pd.DataFrame:
        """The records that pass the filters."""
        return self._records(self._viewer().state.active)

    def selected(self) -> pd.DataFrame:
        """The active records that are selected."""
        return self._records(self._viewer().state.selected)

    @property
    def stream(self) -> Stream:
        """The HoloViews stream that the views follow, with `filters` and `selection`."""
        return self._stream

    def add(self, id: str, plot: Callable[[pd.DataFrame], Any]) -> None:  # noqa: A002
        """Adds a linked view from a function of records that returns a HoloViews object."""
        if not callable(plot):
            raise UserError(
                "plot must be a function of a DataFrame, as in lambda df: hv.Points(df)."
            )
        if not re.fullmatch(r"\w[\w-]*", id):
            raise UserError("A view's id is one word of letters, digits, _ and -. Rename it.")
        state = self._link.state
        if id in state.views and state.views[id].type != "python":
            raise UserError(f'There is a view "{id}" already. Choose another id.')
        if id not in state.views:
            state = state.with_tab(tiling.appended(state.open_tab, id))
        spec = ViewSpec("python", {"plot": plot, "title": id})
        self._link.change(replace(state, views={**state.views, id: spec}))

    def element(self, id: str) -> Any:  # noqa: A002
        """A view as a HoloViews object in data space."""
        with opened(self._viewer(), id) as view:
            return view.as_element()

    def totals(self, id: str) -> pd.DataFrame:  # noqa: A002
        """The numbers behind a view, over the active records."""
        with opened(self._viewer(), id) as view:
            return view.as_table()

    def code(self, language: str, which: str = "active") -> str:
        """The `active` or `selected` records as a `sql` condition, or a `pandas` mask of `df`."""
        return records_as_code(self._viewer(), self._dashboard, language, which)

    def to_yaml(self) -> str:
        """The present state as a layout, with nothing withheld."""
        return layout_text(self._dashboard, self._link.state)

    def panel(self, view: str | None = None, height: int = 700) -> LivePage:
        """A Panel component of the dashboard, or of one view, that is linked to this object."""
        page = Embedded(Board(self._showing(view)), header=view is None)
        page.param.update(sizing_mode="stretch_width", height=height)
        page._frame = partial(self._frame, view, height + 80 * (view is not None))
        self._link.add(page)
        return page

    def show(self, open_browser: bool = True) -> str:
        """Returns at once, with the secret address of a page that is linked to this object."""
        server, name = self._served(None)
        address = server.url_of(name)
        if open_browser:
            open_privately(address)
        return address

    def serve(self, port: int = 5006) -> None:
        """Serves on this machine until Ctrl-C. Each visitor starts from the present state."""
        server = Server({"dashboard": self._showing(None)}, port)
        # This thread may already run an event loop, as a notebook's does.
        with ThreadPoolExecutor(1, "server") as thread, _until_ctrl_c():
            running = thread.submit(server.run)
            try:
                print(f"Brushline is serving at {server.url} (Ctrl-C stops it)", flush=True)
                while not running.done():
                    wait([running], timeout=0.5)  # On Windows, Ctrl-C cannot end a wait.
            finally:
                server.stop()
        running.result()

    def close(self) -> None:
        """Stops the server that `show` or a notebook started."""
        if self._server is not None:
            self._server.stop()
            self._server = None

    def _repr_html_(self) -> str:
        return self._frame(None, 760)

    def _frame(self, view: str | None, height: int) -> str:
        return frame_onto(*self._served(view), height)

    def _served(self, view: str | None) -> tuple[Server, str]:
        """A server that has the dashboard or one view, and the name that it goes by there."""
        if self._server is None:
            self._server = Server({}, key=secrets.token_hex(16))
            self._server.site.on_visit.append(self._link.add)
            self._server.start_in_thread()
        name = "dashboard" if view is None else f"view-{view}"
        self._server.site.catalog.dashboards[name] = self._showing(view)
        return self._server, name

    def _showing(self, view: str | None) -> Dashboard:
        state = self._link.state
        if view is not None and view not in state.views:
            raise UserError(f'no view "{view}". {did_you_mean(view, state.views)}')
        if view is not None:
            alone = State(views={view: state.views[view]}, grid=((view,),))
            state = replace(state, **{key: getattr(alone, key) for key in _ARRANGEMENT})
        return replace(self._dashboard, state=state)

    def _plain(self, state: State) -> dict[str, Any]:
        return plain_state(state, Context(self._dashboard.engine, state).columns)

    def _records(self, among: Clause) -> pd.DataFrame:
        return records_frame(self._viewer().engine, among)

    def _viewer(self) -> Context:
        return Context(self._dashboard.engine, self._link.state)

    def _assign(self, key: str, value: Any) -> None:
        state, engine = self._link.state, self._dashboard.engine
        plain = self._plain(state) | {key: value, "version": None}  # a program states no version
        plain = upgraded(Entry(plain, Report()), lambda _: (engine, None)).value
        plain["data"]["key"] = self._dashboard.key
        read = state_of(plain, engine)
        self._link.change(replace(state, **{key: getattr(read, key)}))

    def _mirror(self, state: State) -> None:
        plain = self._plain(state)
        # Watchers run once the flag is down again, so that they may assign in their turn.
        with self._lock, param.parameterized.batch_call_watchers(self):
            self._mirroring = True
            self.filters, self.selection = plain.get("filters", {}), plain.get("selection")
            self._mirroring = False
        now = {"filters": self.filters, "selection": self.selection}
        if now != self._stream.contents:
            self._stream.event(**now)


@contextmanager
def _until_ctrl_c() -> Iterator[None]:
    """Within `asyncio.run`, Ctrl-C would only cancel the task, which a blocked one never learns."""
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        if current_thread() is main_thread() and callable(
            before := signal.getsignal(signal.SIGINT)
        ):
            stack.callback(signal.signal, signal.SIGINT, before)
            signal.signal(signal.SIGINT, signal.default_int_handler)
        yield


def _open(data: Any, layout: Layout) -> Dashboard:
    is_file = isinstance(data, str | os.PathLike)
    if is_file and layout is None:
        return load(Path(data))
    if layout is None or isinstance(layout, Mapping):
        entry, folder = Entry(layout or {}, Report()), Path()
    else:
        entry, folder = read_layout(Path(layout)), Path(layout).parent
    entry = upgraded_sources(entry)
    table = _read(Path(data), entry) if is_file else table_from_frame(data)
    dashboard = Loader().build(entry, data_of(table), "Dashboard", folder)
    # `data` has taken the place of whatever table the layout names.
    origin = {"path": str(location_of(data).absolute())} if is_file else {}
    rest = {key: each for key, each in dashboard.source["data"].items() if key not in ORIGIN_KEYS}
    return replace(dashboard, source={**dashboard.source, "data": origin | rest})


def _read(path: Path, layout: Entry) -> Table:
    if is_layout(path):
        raise UserError(f"{path}: is a layout. Give it alone, or give a data file and a layout.")
    options = options_in(layout["data"], {})
    layout.report.raise_mistakes()
    return read_table(location_of(path), options)

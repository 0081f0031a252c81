"""Listens on a port and runs the routes, in this thread or in one of its own."""

import asyncio
import errno
import logging
import socket
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from threading import Event, Thread
from time import monotonic
from typing import Any

from bokeh.server.server import BaseServer
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.netutil import bind_sockets

from dashboard.catalog import Dashboard
from dashboard.catalog.catalog import Catalog
from dashboard.drawing.pane import load_backend
from dashboard.interpreter import make_parsing_thread_safe
from dashboard.model.errors import UserError
from dashboard.private_parts import check_private_parts
from dashboard.server.memory import Memory
from dashboard.server.monitoring import Monitor
from dashboard.server.presence import Presence
from dashboard.server.publishing import offer_publishing
from dashboard.server.routes import Routes
from dashboard.server.setup import Setup
from dashboard.server.sharing import Sharing
from dashboard.server.site import INDEX, Site, is_loopback, path_of
from dashboard.server.viewing import offer_view_as
from dashboard.server.warming import warm_up

log = logging.getLogger(__name__)
_LARGEST_BODY = 16 * 2**20  # an upload is streamed, and has a limit of its own
_SLOW_TABLE_SECONDS = 20  # for which readiness waits, once some other table is served


class Server:
    """Holds its port from the start; port 0 is any free one. It can be run once.

    It follows the catalog's files. With several dashboards, `/` opens `home`, or else lists them.
    The other keywords are the fields of `Setup`.
    """

    def __init__(
        self,
        catalog: Catalog | dict[str, Dashboard],
        port: int = 0,
        address: str = "127.0.0.1",
        **setup: Any,
    ) -> None:
        check_private_parts()
        make_parsing_thread_safe()
        load_backend()
        if not isinstance(catalog, Catalog):
            catalog = Catalog.of(catalog)
        chosen = Setup(**setup)
        self._sockets = _listen(address, port)
        try:
            # Behind a proxy, requests come for its public name.
            self.site = Site(catalog, chosen, is_loopback(address) and not chosen.proxies)
            self.sharing = Sharing(self.site)
        except BaseException:
            self._free_port()
            raise
        Presence(self.site)
        self.site.on_visit.append(partial(offer_view_as, self.site))
        offer_publishing(self.site, self.sharing.starts)
        self.memory = Memory(self.site)
        self.monitor = Monitor(self.site, self.memory)
        self.port: int = self._sockets[0].getsockname()[1]
        host = socket.gethostname() if address in ("", "0.0.0.0", "::") else address
        host = f"[{host}]" if ":" in host else host
        key = f"/{chosen.key}" if chosen.key else ""
        self.url = f"http://{host}:{self.port}{key}{chosen.base_path}/"
        self.index_url = self.url + INDEX
        self._started: Future[None] = Future()
        self._stopped: Future[None] = Future()
        self._thread: Thread | None = None
        self._has_run = False

    def url_of(self, name: str) -> str:
        return self.url + path_of(name)

    def run(self, load: Callable[[], None] | None = None) -> None:
        """Serves until `stop` is called or Ctrl-C is pressed.

        Visitors wait until `load` returns. What it raises ends the run.
        """
        self._has_run = True
        if self._stopped.done():
            self._started.set_result(None)
            return
        if load is None:
            self.monitor.loaded.set()
        try:
            with self.monitor.running():
                asyncio.run(self._serve(load))
        except BaseException as error:
            if not self._started.done():
                self._started.set_exception(error)
            raise
        finally:
            self._free_port()
            self.sharing.close()

    def start_in_thread(self, load: Callable[[], None] | None = None) -> None:
        """Returns once the server answers."""
        self._thread = Thread(target=self.run, args=[load], name="server", daemon=True)
        self._thread.start()
        self._started.result()

    def stop(self) -> None:
        """Frees the port. Any thread may call it."""
        if not self._stopped.done():
            self._stopped.set_result(None)
        if self._thread:
            self._thread.join()
        elif not self._has_run:
            self._free_port()
            self.sharing.close()

    def _free_port(self) -> None:
        for each in self._sockets:
            each.close()

    async def _serve(self, load: Callable[[], None] | None) -> None:
        routes = Routes(self.site, self.monitor, self.sharing)
        http = HTTPServer(routes, max_body_size=_LARGEST_BODY)
        http.add_sockets(self._sockets)
        server = BaseServer(IOLoop.current(), routes, http)
        server.start()
        setup = self.site.setup
        where = self.url.replace(setup.key, "…") if setup.key else self.url
        log.info("Listening at %s for up to %d viewers", where, setup.max_viewers)
        ended = Event()
        Thread(target=self._prepare, args=[load, ended], name="prepare", daemon=True).start()
        chores = [
            PeriodicCallback(self.site.sweep, 60_000),
            PeriodicCallback(self.monitor.log_progress, 500),
            PeriodicCallback(self.memory.keep_to_budget, 1000),
        ]
        for chore in chores:
            chore.start()
        self._started.set_result(None)
        try:
            await asyncio.shield(asyncio.wrap_future(self._stopped))
        finally:
            ended.set()
            for chore in chores:
                chore.stop()
            if self.site.uploads:
                self.site.uploads.close()
            routes.visits.close_sockets()
            if hasattr(server, "stop_async"):  # from Bokeh 3.10
                await server.stop_async()
            else:
                server.stop()
            await http.close_all_connections()
            log.info("Stopped")

    def _prepare(self, load: Callable[[], None] | None, ended: Event) -> None:
        catalog = self.site.catalog
        try:
            catalog.list_files()
            Thread(target=catalog.watch, args=[ended], name="files", daemon=True).start()
            if load:
                load()
        except Exception as error:
            if not self._stopped.done():
                self._stopped.set_exception(error)
            return
        self.monitor.loaded.set()
        warm_up(self.site, ended)
        self.monitor.compiled.set()
        deadline = monotonic() + _SLOW_TABLE_SECONDS
        while catalog.loading() and monotonic() < deadline and not ended.wait(0.05):
            pass
        self.monitor.ready.set()
        log.info("Ready")


def _listen(address: str, port: int) -> list[socket.socket]:
    try:
        return bind_sockets(port, address)
    except (OSError, UnicodeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            message = f"port {port} is in use. Choose another with --port, or 0 for any free one."
        elif code == errno.EACCES:
            message = f"port {port} needs special rights. Choose one above 1023 with --port."
        else:
            reason = getattr(error, "strerror", error)
            message = f'cannot listen on "{address}": {reason}. Give an address of this machine.'
        raise UserError(message) from None

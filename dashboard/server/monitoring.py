"""What an administrator sees of a server: its health, its metrics and its log."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event
from typing import Any

from prometheus_client.exposition import choose_encoder
from tornado.web import RequestHandler

from dashboard.page.channel.worker import VIEWER_THREADS
from dashboard.page.export.export_menu import Exported
from dashboard.page.live import LivePage
from dashboard.page.page import ANSWERED
from dashboard.server.identity import Identity
from dashboard.server.memory import Memory
from dashboard.server.metrics import Metrics
from dashboard.server.pages import TEMPLATES
from dashboard.server.site import Site, is_loopback
from dashboard.wording.formats import records

log = logging.getLogger(__name__)
_STALLED_SECONDS = 5


class Monitor:
    """`loaded` is set once there is something to serve, and `compiled` once all kernels are.

    `ready` follows when all tables are read, or those that are slow have had their time.
    """

    def __init__(self, site: Site, memory: Memory) -> None:
        self.site, self.metrics = site, Metrics(site, memory)
        self.loaded, self.compiled, self.ready = Event(), Event(), Event()
        self._announced: dict[str, float] = {}
        site.on_visit.append(lambda page: self._log_visit(page, "opened"))
        site.on_visit.append(self._watch_exports)
        site.on_leave.append(lambda page: self._log_visit(page, "left"))

    @property
    def is_stalled(self) -> bool:
        """Whether long work holds every thread that a new viewer of any dashboard could get."""
        names = self.site.catalog.names or [""]
        return all(VIEWER_THREADS.held_up(name) > _STALLED_SECONDS for name in names)

    @contextmanager
    def running(self) -> Iterator[None]:
        errors, timed = _ErrorCounter(self.metrics), self.metrics.gestures.observe
        # Any handler at the root silences Python's last resort, which prints to standard error.
        root = logging.getLogger()
        handlers: list[logging.Handler] = [errors]
        if not root.handlers and logging.lastResort:
            handlers.append(logging.lastResort)
        for handler in handlers:
            root.addHandler(handler)
        ANSWERED.append(timed)
        self.site.catalog.listeners.append(self._log_load)
        try:
            yield
        finally:
            self.site.catalog.listeners.remove(self._log_load)
            ANSWERED.remove(timed)
            for handler in handlers:
                root.removeHandler(handler)

    def log_progress(self) -> None:
        for name in self.site.catalog.loading():
            if name not in self._announced:
                log.info("Loading %r", name)
            elif time.monotonic() - self._announced[name] < 10:
                continue
            else:
                log.info("Still loading %r", name)
            self._announced[name] = time.monotonic()

    def log_request(self, handler: RequestHandler) -> None:
        """Names the kind of route, as a path or a query can hold a link's key or a login's code."""
        request, status = handler.request, handler.get_status()
        self.metrics.requests.labels(status).inc()
        route, _, rest = request.path.removeprefix("/").partition("/")
        is_refusal = status >= 400 and status != 404 and not isinstance(handler, _Probe | Loading)
        log.log(
            logging.INFO if is_refusal else logging.DEBUG,
            "%s %d %s /%s from %s in %.0f ms",
            "Refused" if is_refusal else "Answered",
            status,
            request.method,
            route[:40] + ("/…" if rest else ""),
            request.remote_ip,
            1000 * request.request_time(),
        )

    def _log_load(self, name: str) -> None:
        catalog = self.site.catalog
        if name in catalog.problems:
            log.info("%r has a problem", name)
        elif name not in catalog.names:
            log.info("%r is no longer served", name)
        elif name not in catalog.stale():
            log.info("Loaded %r", name)

    def _log_visit(self, page: LivePage, did: str) -> None:
        self._log_act(self.site.visitors[page], did, self.site.pages[page])

    def _watch_exports(self, page: LivePage) -> None:
        name, visitor = self.site.pages[page], self.site.visitors[page]

        def log_export(exported: Exported) -> None:
            view = f" of the view {exported.view!r}" if exported.view else ""
            did = f"exported {exported.kind}{view}, {records(exported.records)}, from"
            self._log_act(visitor, did, name)

        page.act(lambda board: board.header.exports.listeners.append(log_export))

    def _log_act(self, visitor: Identity, did: str, name: str) -> None:
        """All that a user can choose is quoted with `repr`, so it cannot pass for another line."""
        who = repr(visitor.name) if visitor.name else "A visitor"
        if viewed := visitor.viewing:
            who += f", viewing as {viewed.name!r} with the groups {list(viewed.groups)!r},"
        is_listed = name in self.site.catalog.names
        where = repr(name) if is_listed else "an upload or a removed dashboard"
        log.info("%s %s %s", who, did, where)


class _ErrorCounter(logging.Handler):
    def __init__(self, metrics: Metrics) -> None:
        super().__init__(logging.ERROR)
        self._metrics = metrics

    def emit(self, record: logging.LogRecord) -> None:
        self._metrics.errors.inc()


class _Probe(RequestHandler):
    """Needs no login, and answers at any host name."""

    def initialize(self) -> None:
        self.monitor: Monitor = self.settings["monitor"]
        self.set_header("Content-Type", "text/plain")
        self.set_header("Cache-Control", "no-store")

    def head(self) -> Any:
        return self.get()


class _Health(_Probe):
    def get(self) -> None:
        self.finish("ok\n")


class _Readiness(_Probe):
    def get(self) -> None:
        if self.monitor.is_stalled:
            self.set_status(503)
            self.finish("busy\n")
        elif self.monitor.ready.is_set():
            self.finish("ready\n")
        else:
            self.set_status(503)
            is_compiling = self.monitor.loaded.is_set() and not self.monitor.compiled.is_set()
            self.finish("compiling\n" if is_compiling else "loading\n")


class _Metrics(_Probe):
    def get(self) -> None:
        encode, kind = choose_encoder(self.request.headers.get("Accept", ""))
        self.set_header("Content-Type", kind)
        self.finish(encode(self.monitor.metrics.registry))


class Loading(RequestHandler):
    """Stands in for every page until the data has been read."""

    def check_xsrf_cookie(self) -> None:
        """Nothing is changed here."""

    def prepare(self) -> None:
        monitor: Monitor = self.settings["monitor"]
        site = monitor.site
        is_foreign = site.is_local and not is_loopback(self.request.host_name)
        names = [] if site.setup.login or is_foreign else site.catalog.loading()
        self.set_status(503)
        self.set_header("Cache-Control", "no-store")
        self.set_header("Retry-After", 2)
        self.finish(TEMPLATES.get_template("loading.html").render(title="Loading", names=names))


PROBES = {"/healthz": _Health, "/readyz": _Readiness, "/metrics": _Metrics}

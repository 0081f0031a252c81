"""Serve dashboards."""

import argparse
import gc
import logging
import os
import re
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import partial
from ipaddress import ip_network
from pathlib import Path
from threading import Event, Timer
from typing import TYPE_CHECKING

from platformdirs import user_data_path

from dashboard.cli.environment import Environment
from dashboard.cli.log import start_log
from dashboard.cli.logins import add_login_flags, login_of
from dashboard.cli.opening import add_site_options, loader_of, report
from dashboard.cli.reading import add_read_options, read_options
from dashboard.model.errors import UserError

if TYPE_CHECKING:
    from dashboard.server import Server

OPERANDS = "[PATH ...] [options]"
_PORT = 5006
_UPLOAD_MB = 200
_VIEWERS = 100
_PATIENCE_SECONDS, _STOPPING_SECONDS = 3, 4
_HOME_DEMO = "flights"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="A data file, a layout or a folder of layouts. With none, the demos.",
    )
    parser.add_argument(
        "--port", type=_port, default=_PORT, help=f"{_PORT} by default; 0 is any free port."
    )
    parser.add_argument(
        "--address", default="127.0.0.1", help="Where to listen; by default only this machine."
    )
    parser.add_argument(
        "--no-auth", action="store_true", help="Let anyone who reaches --address see the data."
    )
    parser.add_argument(
        "--upload-limit",
        type=_positive,
        default=_UPLOAD_MB,
        metavar="MB",
        help=f"The largest file that a visitor may open, once unpacked; {_UPLOAD_MB} by default.",
    )
    parser.add_argument(
        "--no-uploads", action="store_true", help="Do not let visitors open files of their own."
    )
    add_site_options(parser)
    _add_running_flags(parser)
    add_login_flags(parser)
    add_read_options(parser)
    parser.set_defaults(environment=Environment(parser))


def _add_running_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("running").add_argument
    add(
        "--state",
        type=Path,
        metavar="DIR",
        help="Where links and saved views are kept; by default in your data folder.",
    )
    add(
        "--base-path",
        type=_base_path,
        default="",
        metavar="PATH",
        help="Where a proxy shows the site, such as /brushline.",
    )
    add(
        "--proxy",
        type=_network,
        action="append",
        default=[],
        metavar="ADDRESS",
        help="An address or network whose X-Forwarded headers are believed. Repeat it for each.",
    )
    add(
        "--max-viewers",
        type=_positive,
        default=_VIEWERS,
        metavar="N",
        help=f"The most pages that may be open at once; {_VIEWERS} by default.",
    )
    add(
        "--memory",
        type=_positive,
        metavar="MB",
        help="For tables, caches and viewers' columns; by default a quarter of the machine's.",
    )
    add(
        "--log-level",
        type=str.lower,
        choices=["debug", "info", "warning", "error"],
        default="info",
        help="info by default; debug adds every request.",
    )


def run(given: argparse.Namespace) -> None:
    given.environment.complete(given)
    start_log(given.log_level)
    with ExitStack() as running:
        with _on_stop_signals(sys.exit), _without_collecting():
            from dashboard.cli.precompiling import compiling_aside

            running.enter_context(compiling_aside())
            server = _server_of(given)
        is_clean = _serve(server)
    if not is_clean:
        # A read or a compilation cannot be interrupted, and can crash an interpreter that is
        # shutting down around it. All that must last has been written by now.
        sys.stdout.flush()
        os._exit(0)


def _serve(server: "Server") -> bool:
    """Until it is stopped. Returns whether all of its work has ended too."""
    from dashboard.sources.queries import cancel_queries

    signalled = Event()

    def stop() -> None:
        if signalled.is_set():
            os._exit(1)
        signalled.set()
        # A viewer's work may be in a step that cannot be interrupted.
        last_resort = Timer(_STOPPING_SECONDS, os._exit, [0])
        last_resort.daemon = True
        last_resort.start()
        server.stop()
        cancel_queries()

    # This thread only hears signals, so a second one gets through however busy the server is.
    with _on_stop_signals(stop), ThreadPoolExecutor(1, "server") as thread:
        running = thread.submit(server.run, partial(_load, server))
        while wait([running], timeout=0.5).not_done:
            pass
        running.result()
    is_preparing = server.site.catalog.loading() or not server.monitor.ready.is_set()
    return not (signalled.is_set() and is_preparing)


def _server_of(given: argparse.Namespace) -> "Server":
    from dashboard.catalog.catalog import Catalog
    from dashboard.server import Server
    from dashboard.server.site import is_loopback
    from dashboard.server.uploads import MB, UploadLimits

    login = login_of(given)
    if not (login or given.no_auth) and (given.proxy or not is_loopback(given.address)):
        way_in = "the proxy" if given.proxy else f'"{given.address}"'
        raise UserError(
            f"there is no login, so anyone who can reach {way_in} would see the data. "
            "Add a login, such as --users FILE, or --no-auth to allow that."
        )
    return Server(
        Catalog(given.paths or [_demos()], loader_of(given, read_options(given))),
        given.port,
        given.address,
        home=None if given.paths else _HOME_DEMO,
        uploads=None if given.no_uploads else UploadLimits(given.upload_limit * MB),
        login=login,
        state=_state_folder(given.state, has_login=bool(login)),
        base_path=given.base_path,
        proxies=tuple(given.proxy),
        max_viewers=given.max_viewers,
        memory=given.memory and given.memory * MB,
    )


def _load(server: "Server") -> None:
    """Returns once there is a dashboard to serve, or one that may yet come."""
    catalog = server.site.catalog
    while catalog.loading() and not (catalog.dashboards or catalog.resting):
        time.sleep(0.02)
    may_come = any(each.retry for each in list(catalog.readings.values()))
    if not (catalog.dashboards or catalog.resting or may_come):
        problems = (catalog.problems[name] for name in catalog.names)
        raise UserError("\n".join([*catalog.empty_folders(), *problems]))
    # Those who go by the printed address find every quick table there.
    patience = time.monotonic() + _PATIENCE_SECONDS
    server.monitor.loaded.set()
    while catalog.loading() and time.monotonic() < patience:
        time.sleep(0.02)
    catalog.listeners.append(partial(report, catalog))
    for message in catalog.empty_folders():
        print(message, file=sys.stderr)
    for name in catalog.names:
        report(catalog, name)
    print(f"Brushline is serving at {server.url} (Ctrl-C stops it)", flush=True)
    if len(catalog.names) > 1:
        print(f"All dashboards: {server.index_url}", flush=True)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Imports make a million objects that last, and searching them for garbage takes a second.

    A frame makes thousands that last until the next, which by default would be searched too.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()


@contextmanager
def _on_stop_signals(stop: Callable[[], None]) -> Iterator[None]:
    signals = signal.SIGINT, signal.SIGTERM
    before = {each: signal.signal(each, lambda *_: stop()) for each in signals}
    try:
        yield
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)


def _state_folder(chosen: Path | None, has_login: bool) -> Path | None:
    """None if a read-only home is all that stands in the way of a server with no login."""
    folder = chosen or user_data_path("brushline", appauthor=False)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        reason = None if os.access(folder, os.W_OK) else "it cannot be written"
    except OSError as error:
        reason = error.strerror
    if not reason:
        return folder
    problem = f"{folder}: cannot keep saved views here ({reason})"
    if chosen or has_login or os.access(folder, os.F_OK):
        raise UserError(f"{problem}. Choose another --state.")
    logging.getLogger(__name__).warning(
        "%s, so they and links last until the server stops. To keep them, give --state.", problem
    )
    return None


def _base_path(text: str) -> str:
    path = f"/{text.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII):
        raise argparse.ArgumentTypeError(f'"{text}" is not a path. Give one like /brushline.')
    return path


def _network(text: str) -> str:
    try:
        ip_network(text, strict=False)
    except ValueError:
        message = f'"{text}" is not an address. Give one like 127.0.0.1 or 10.0.0.0/24.'
        raise argparse.ArgumentTypeError(message) from None
    return text


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f'"{text}" is not a port. Give a number up to 65535.')
    return int(text)


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number above 0.')
    return int(text)


def _demos() -> Path:
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "demos" / "layouts"
    return in_wheel if in_wheel.is_dir() else package.parent / "layouts"

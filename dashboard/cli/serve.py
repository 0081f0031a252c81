"""Serve dashboards."""

import argparse
import logging
import signal
from functools import partial
from pathlib import Path

from dashboard.cli.reading import (
    add_read_options,
    add_site_options,
    loader_of,
    read_options,
    report,
)
from dashboard.model.errors import UserError

OPERANDS = "[PATH ...] [options]"
_PORT = 5006
_UPLOAD_MB = 200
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
        type=_megabytes,
        default=_UPLOAD_MB,
        metavar="MB",
        help=f"The largest file that a visitor may open, once unpacked; {_UPLOAD_MB} by default.",
    )
    parser.add_argument(
        "--no-uploads", action="store_true", help="Do not let visitors open files of their own."
    )
    add_site_options(parser)
    add_read_options(parser)


def run(given: argparse.Namespace) -> None:
    from dashboard.layout.catalog import Catalog
    from dashboard.server import Server
    from dashboard.server.site import is_loopback
    from dashboard.server.uploads import MB, UploadLimits

    if not is_loopback(given.address) and not given.no_auth:
        raise UserError(
            f'there is no login, so anyone who can reach "{given.address}" would see the data. '
            "Add --no-auth to allow that, or leave out --address."
        )
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    # The port comes first: one that is in use should not cost the wait for a large table.
    catalog = Catalog(given.paths or [_demos()], loader_of(given, read_options(given)))
    uploads = None if given.no_uploads else UploadLimits(given.upload_limit * MB)
    server = Server(
        catalog,
        given.port,
        given.address,
        home=None if given.paths else _HOME_DEMO,
        uploads=uploads,
    )
    try:
        catalog.refresh()
        if not catalog.dashboards:
            raise UserError("\n".join(catalog.problems.values()))
        for name in {**catalog.dashboards, **catalog.problems}:
            report(catalog, name)
        catalog.listeners.append(partial(report, catalog))
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: server.stop())
        print(f"Brushline is serving at {server.url} (Ctrl-C stops it)", flush=True)
        if len(catalog.dashboards) > 1:
            print(f"All dashboards: {server.index_url}", flush=True)
        server.run()
    finally:
        server.stop()


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f'"{text}" is not a port. Give a number up to 65535.')
    return int(text)


def _megabytes(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f'"{text}" is not a size. Give a whole number above 0.')
    return int(text)


def _demos() -> Path:
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "demos" / "layouts"
    return in_wheel if in_wheel.is_dir() else package.parent / "layouts"

"""The `brushline` command. Each command imports its own needs, since the plotting stack is slow."""

import argparse
import json
import logging
import os
import signal
import sys
from collections.abc import Sequence
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path
from typing import Any, get_args, get_origin

from dashboard.model.errors import UserError
from dashboard.sources import ReadOptions, describe, describe_text, read_table

_PORT = 5006
_HOME_DEMO = "flights"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    given = parser.parse_args(arguments)
    if "run" not in given:
        parser.print_help()
        return 2
    try:
        status = given.run(given)
        sys.stdout.flush()
    except UserError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`; Python would complain again when it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status or 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="brushline", description="Explore a table through linked views in the browser."
    )
    parser.add_argument("--version", action="version", version=f"brushline {version('brushline')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, run: Any, operands: str, summary: str) -> argparse.ArgumentParser:
        usage = f"brushline {name} {operands}"
        added = commands.add_parser(name, help=summary, description=summary, usage=usage)
        added.set_defaults(run=run)
        return added

    serve = command("serve", _serve, "[PATH ...] [options]", "Serve dashboards.")
    serve.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="A data file, a layout or a folder of layouts. With none, the demos.",
    )
    serve.add_argument(
        "--port", type=_port, default=_PORT, help=f"{_PORT} by default; 0 is any free port."
    )
    serve.add_argument(
        "--address", default="127.0.0.1", help="Where to listen; by default only this machine."
    )
    serve.add_argument(
        "--no-auth", action="store_true", help="Let anyone who reaches --address see the data."
    )
    _add_read_options(serve)

    inspect = command("inspect", _inspect, "FILE [options]", "Show how a data file is read.")
    inspect.add_argument("file", type=Path, metavar="FILE", help="A CSV or Parquet file.")
    inspect.add_argument("--json", action="store_true", help="Print JSON.")
    _add_read_options(inspect)

    check = command("check", _check, "LAYOUT ...", "List every mistake in layouts.")
    check.add_argument(
        "paths", nargs="+", type=Path, metavar="LAYOUT", help="A layout or a folder of layouts."
    )
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f'"{text}" is not a port. Give a number up to 65535.')
    return int(text)


def _add_read_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading", "What is left out is detected from the file.")
    for option in fields(ReadOptions):
        kind, text = get_args(option.type)[0], option.metadata["help"].replace("%", "%%")
        how: dict[str, Any] = {"metavar": "TEXT"}
        if kind is bool:
            how = {"action": argparse.BooleanOptionalAction}
        elif kind is int:
            how = {"type": int, "metavar": "N"}
        elif get_origin(kind) is tuple:
            how |= {"action": "append"}
            text += " Repeat the flag for each."
        elif get_args(kind):
            how = {"choices": get_args(kind)}
        group.add_argument(f"--{option.name.replace('_', '-')}", help=text, **how)


def _read_options(given: argparse.Namespace) -> ReadOptions:
    options: dict[str, Any] = {}
    for option in fields(ReadOptions):
        value = getattr(given, option.name)
        options[option.name] = tuple(value) if isinstance(value, list) else value
    return ReadOptions(**options)


def _inspect(given: argparse.Namespace) -> None:
    if given.file.suffix.lower() in (".yaml", ".yml"):
        raise UserError(f"{given.file}: is a layout. Inspect its data file, or use `check`.")
    table = read_table(given.file, _read_options(given))
    print(json.dumps(describe(table), indent=2) if given.json else describe_text(table))


def _check(given: argparse.Namespace) -> int:
    from dashboard.layout import load_all

    try:
        dashboards = load_all(given.paths)
    except UserError as error:
        print(error)  # the mistakes are this command's output
        return 1
    for name, dashboard in dashboards.items():
        _warn(name, dashboard.warnings)
        print(f"{name}: no mistakes")
    return 0


def _serve(given: argparse.Namespace) -> None:
    from dashboard.layout import load_all
    from dashboard.server import Server
    from dashboard.server.site import is_loopback

    if not is_loopback(given.address) and not given.no_auth:
        raise UserError(
            f'there is no login, so anyone who can reach "{given.address}" would see the data. '
            "Add --no-auth to allow that, or leave out --address."
        )
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    # The port comes first: one that is in use should not cost the wait for a large table.
    server = Server({}, given.port, given.address, home=None if given.paths else _HOME_DEMO)
    try:
        server.dashboards.update(load_all(given.paths or [_demos()], _read_options(given)))
        for name, dashboard in server.dashboards.items():
            _warn(name, dashboard.warnings)
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: server.stop())
        print(f"Brushline is serving at {server.url} (Ctrl-C stops it)", flush=True)
        if len(server.dashboards) > 1:
            print(f"All dashboards: {server.index_url}", flush=True)
        server.run()
    finally:
        server.stop()


def _warn(name: str, warnings: Sequence[str]) -> None:
    for warning in warnings:
        print(f"{name}: warning: {warning}", file=sys.stderr)


def _demos() -> Path:
    package = Path(__file__).resolve().parent
    in_wheel = package / "demos" / "layouts"
    return in_wheel if in_wheel.is_dir() else package.parent / "layouts"

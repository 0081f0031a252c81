"""The flags that say how to read a file, which several commands share."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args, get_origin

from dashboard.sources import ReadOptions
from dashboard.sources.options import OPTION_HELP, OPTION_KINDS

if TYPE_CHECKING:
    from dashboard.layout.catalog import Catalog
    from dashboard.layout.loading import Loader


def add_read_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading", "What is left out is detected from the file.")
    for name, kind in OPTION_KINDS.items():
        text = OPTION_HELP[name].replace("%", "%%")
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
        group.add_argument(f"--{name.replace('_', '-')}", help=text, **how)


def read_options(given: argparse.Namespace) -> ReadOptions:
    options: dict[str, Any] = {}
    for name in OPTION_KINDS:
        value = getattr(given, name)
        options[name] = tuple(value) if isinstance(value, list) else value
    return ReadOptions(**options)


def warn(name: str, warnings: Sequence[str]) -> None:
    for warning in warnings:
        print(f"{name}: warning: {warning}", file=sys.stderr)


def add_site_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--options", type=Path, metavar="FILE", help="Options that all layouts start from."
    )


def loader_of(given: argparse.Namespace, options: ReadOptions | None = None) -> "Loader":
    from dashboard.layout.loading import Loader
    from dashboard.layout.site import read_site_options

    return Loader(options, read_site_options(given.options) if given.options else None)


def report(catalog: "Catalog", name: str) -> None:
    if name in catalog.problems:
        print(catalog.problems[name], file=sys.stderr)
    elif name in catalog.dashboards:
        warn(name, catalog.dashboards[name].warnings)

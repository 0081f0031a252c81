"""The flags that say how to read a file, which several commands share."""

import argparse
from typing import Any, get_args, get_origin

from dashboard.sources import ReadOptions
from dashboard.sources.options import OPTION_HELP, OPTION_KINDS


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

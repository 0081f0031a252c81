"""Reads a layout's `data`: the file, and how to read it."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args, get_origin

from dashboard.layout.entry import Entry
from dashboard.sources import ReadOptions

DATA_KEYS = ("path", "label", *(each.name for each in fields(ReadOptions)))


def read_source(data: Entry, folder: Path) -> tuple[Path, ReadOptions] | None:
    """None if a mistake stands in the way. A relative path starts at `folder`."""
    before = len(data.report.mistakes)
    given: dict[str, Any] = {}
    for option in fields(ReadOptions):
        if (entry := data[option.name]).given:
            with entry.checking():
                given[option.name] = _option(entry, get_args(option.type)[0])
    if not data["path"].given:
        data["path"].refuse("is required. Name the data file, as in data: {path: my.csv}")
        return None
    with data["path"].checking():
        path = folder / os.path.expanduser(data["path"].text())  # noqa: PTH111 (pathlib raises)
    with data.checking():
        options = ReadOptions(**given)
    return (path, options) if len(data.report.mistakes) == before else None


def _option(entry: Entry, kind: type) -> Any:
    if get_origin(kind) is tuple:
        return tuple(each.text() for each in entry.items())
    if kind is bool:
        return entry.flag()
    return entry.whole_number() if kind is int else entry.text()

"""Reads a layout's `data`: a file or a query, and how to read it."""

import math
import os
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from dashboard.engine.engine import Engine
from dashboard.engine.questions.keys import repeated_in, repeated_key
from dashboard.layout.entry import Entry
from dashboard.layout.sections.keys import read_as
from dashboard.layout.withholding import is_filled_in
from dashboard.model.errors import UserError
from dashboard.model.keys import declared
from dashboard.sources import ReadOptions, Table
from dashboard.sources.origins import FileSource, QuerySource, Source
from dashboard.sources.secrets import shareable
from dashboard.sources.stores import address_in

_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86_400}


def read_source(data: Entry, folder: Path, overrides: Mapping[str, Any]) -> Source | None:
    """None if a mistake stands in the way. A relative path starts at `folder`."""
    if not is_filled_in(data):
        return None
    before = len(data.report.mistakes)
    options, source = options_in(data, overrides), None
    with origin_of(data).checking():
        source = (_query if data["url"].given else _file)(data, folder, options)
    return source if len(data.report.mistakes) == before else None


def options_in(data: Entry, overrides: Mapping[str, Any]) -> ReadOptions:
    """After a mistake, which goes to the report, the options are only a stand-in."""
    values = {
        name: data[name].read(partial(read_as, key)) for name, key in declared(ReadOptions).items()
    }
    with data.checking():
        return ReadOptions(**{**values, **overrides})
    return ReadOptions()


def origin_of(data: Entry) -> Entry:
    """The entry at which a failure to read is reported."""
    return data["url" if data["url"].given else "path"]


def as_written(data: Entry) -> dict[str, Any]:
    """The section as its owner gets it back: it holds no password."""
    written = dict(data.value or {})
    return written | ({"url": shareable(str(written["url"]))} if "url" in written else {})


def check_key(name: str, table: Table, engine: Engine) -> None:
    """Raises unless the column's values tell the records apart. The engine keeps the verdict."""

    def find_flaw() -> str | None:
        if engine.columns[name].missing:
            return "has gaps"
        is_here = len(table.arrow) == engine.size
        repeated = repeated_in(table.arrow[name]) if is_here else repeated_key(engine, name)
        return None if repeated is None else f'holds "{repeated}" more than once'

    if flaw := engine.derived.get(("key", name), find_flaw):
        raise UserError(f'"{name}" {flaw}. Name a column that identifies each record.')


def _file(data: Entry, folder: Path, options: ReadOptions) -> Source:
    for key in ("query", "refresh", "timeout"):
        if data[key].given:
            data[key].refuse("goes with data.url. A file is read again whenever it changes.")
    if not data["path"].given:
        raise UserError("is required. Name the data file, as in data: {path: my.csv}")
    if "\0" in data["path"].text():
        raise UserError("a path cannot hold a null character. Remove it.")
    text = data["path"].text()
    return FileSource(address_in(text) or folder / os.path.expanduser(text), options)  # noqa: PTH111


def _query(data: Entry, folder: Path, options: ReadOptions) -> Source:
    if data["path"].given:
        data["path"].refuse("the data is either a file or a query. Remove path or url.")
    if not data["query"].given:
        raise UserError("needs a query beside it, as in query: select * from sales")
    refresh, timeout = data["refresh"].read(_interval), data["timeout"].read(_seconds)
    return QuerySource(data["url"].text(), data["query"].text(), folder, options, refresh, timeout)


def _interval(entry: Entry) -> float:
    return math.inf if entry.text() == "never" else _seconds(entry)


def _seconds(entry: Entry) -> float:
    text = entry.text()
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?(s|m|min|h|d|)", text)
    if not match or (seconds := float(match[1]) * _SECONDS[match[2]]) < 1:
        raise UserError(f'"{text}" does not fit. Give a second or more, such as 30s, 5m or 1h.')
    return seconds

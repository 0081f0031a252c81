"""Opens layouts and data files as dashboards."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from dashboard.engine.engine import Engine
from dashboard.layout.data import read_source
from dashboard.layout.defaults import title_of
from dashboard.layout.entry import Entry, Report
from dashboard.layout.reader import read_state
from dashboard.layout.text import SUFFIXES, read_layout
from dashboard.layout.views import with_trusted
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.sources import ReadOptions, Table, read_table


@dataclass(frozen=True)
class Dashboard:
    """What each viewer starts from. `warnings` are about the data and the layout.

    `source` holds the sections of the layout that a viewer cannot change, as they were written.
    """

    engine: Engine
    state: State
    warnings: tuple[str, ...] = ()
    source: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class _Data:
    engine: Engine
    units: Mapping[str, str]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, table: Table) -> "_Data":
        return cls(Engine(table), table.units, table.warnings)


def load(path: Path, options: ReadOptions | None = None) -> Dashboard:
    """The dashboard of a layout or a data file. `options` that are set win over a layout's."""
    return _load(Path(path), _opener(options))


def load_all(paths: Iterable[Path], options: ReadOptions | None = None) -> dict[str, Dashboard]:
    """Dashboards named after their files. A folder stands for its layouts, if it has any.

    Layouts of one table share it, and the error lists the mistakes of every file.
    """
    open_data = _opener(options)
    found: dict[str, Dashboard] = {}
    mistakes = []
    for path in dict.fromkeys(each for given in paths for each in _layouts_in(given) or [given]):
        stem = path.absolute().stem
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        try:
            found[next(name for name in names if name not in found)] = _load(path, open_data)
        except UserError as error:
            mistakes.append(str(error))
    if mistakes:
        raise UserError("\n".join(mistakes))
    return found


def dashboard_of(table: Table, layout: Mapping[str, Any]) -> Dashboard:
    """The dashboard of a table in memory. `layout` is plain data, and needs no `data.path`."""
    return _build(Entry(layout, Report()), _Data.of(table), "Dashboard")


def _layouts_in(path: Path) -> list[Path]:
    # pathlib's own test raises where a folder above may not be searched.
    inside = path.glob("[!.]*") if os.path.isdir(path) else ()  # noqa: PTH112
    return sorted(each for each in inside if each.suffix.lower() in SUFFIXES)


def _opener(overrides: ReadOptions | None) -> Callable[[Path, ReadOptions], _Data]:
    opened: dict[tuple[str, ReadOptions], _Data] = {}
    given = vars(overrides or ReadOptions())

    def open_data(path: Path, options: ReadOptions) -> _Data:
        options = replace(options, **{key: new for key, new in given.items() if new is not None})
        if "\0" in str(path):
            raise UserError("a path cannot hold a null character. Remove it.")
        key = os.path.realpath(path), options
        if key not in opened:
            opened[key] = _Data.of(read_table(path, options))
        return opened[key]

    return open_data


def _load(path: Path, open_data: Callable[[Path, ReadOptions], _Data]) -> Dashboard:
    if path.suffix.lower() not in SUFFIXES:
        return _build(Entry({}, Report()), open_data(path, ReadOptions()), title_of(path))
    layout, data = read_layout(path), None
    if source := read_source(layout["data"], path.parent):
        with layout["data"]["path"].checking():
            data = open_data(*source)
    return _build(layout, data, title_of(path), path.parent)


def _build(layout: Entry, data: _Data | None, title: str, folder: Path = Path()) -> Dashboard:
    state = read_state(layout, data.engine, title, data.units) if data else read_state(layout, None)
    state = with_trusted(state, layout, folder)
    layout.report.raise_mistakes()
    assert data is not None  # data that cannot be read is a mistake
    return Dashboard(data.engine, state, (*data.warnings, *layout.report.warnings))

"""The layouts and data files that the paths of a command stand for.

A folder's name alone says what it is. Were it judged by what it holds, the data beside a
layout would be served with no `access` as soon as that layout was removed.
"""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from dashboard.model.errors import UserError
from dashboard.model.numbering import unused
from dashboard.sources.formats import FORMATS, is_layout
from dashboard.sources.locations import location_of, split_pattern


def files_of(paths: Iterable[Path], named: Mapping[str, Path] | None = None) -> dict[str, Path]:
    """Files by the name of their dashboard. Those that are `named` already keep their names."""
    files = dict.fromkeys(
        each for given in paths for each in (_layouts_in(given) if _is_site(given) else [given])
    )
    found = {name: path for name, path in (named or {}).items() if path in files}
    for path in files:
        if path not in found.values():
            found[unused(stem_of(path), found)] = path
    return found


def stem_of(path: Path) -> str:
    """What names a dashboard. A pattern goes by its folder."""
    place = location_of(path)
    if is_layout(path) and not isinstance(place, Path):
        raise UserError(f"{place}: a layout is not read from a store. Copy it to this machine.")
    return Path(split_pattern(place)[0].absolute().name).stem


def empty_folders(paths: Iterable[Path]) -> list[str]:
    """A message for each folder of layouts that holds none."""
    return [_no_layouts(path) for path in paths if _is_site(path) and not _layouts_in(path)]


def check_servable(path: Path) -> None:
    """Refuses a folder that may be meant for layouts, such as one that came after the listing."""
    if _is_site(path):
        raise UserError(_no_layouts(path))
    if _layouts_in(path):
        raise UserError(
            f"{path}: is named as a table of Parquet files, but holds layouts. "
            "Name the layouts themselves, or rename the folder."
        )


def _no_layouts(folder: Path) -> str:
    return (
        f"{folder}: holds no layouts (.yaml or .yml). Add one. To serve its Parquet files as "
        "one table, that layout needs only the line data: {path: .}"
    )


def _is_site(path: Path) -> bool:
    """Whether it is a folder of layouts."""
    return _is_folder(path) and path.suffix.lower() not in FORMATS["parquet"].suffixes


def _layouts_in(path: Path) -> list[Path]:
    return sorted(filter(is_layout, path.glob("[!.]*"))) if _is_folder(path) else []


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 (pathlib raises where it may not search)

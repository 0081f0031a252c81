"""Lists and opens data alike on a disk and in a store."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias, TypeVar

import pyarrow as pa

from dashboard.sources.limits import check_size
from dashboard.sources.stores import Address, address_in

T = TypeVar("T")
R = TypeVar("R")

Location: TypeAlias = Path | Address
Listing = dict[Path, tuple[Any, ...]]
"""Files by their paths within a folder. Each has a stamp, which starts with its time."""

_BLOCK = 2**25
_REQUESTS_AT_ONCE = 8


def location_of(given: str | os.PathLike[str]) -> Location:
    """For what an owner wrote in a command or a program, and never for a viewer's text."""
    return address_in(os.fspath(given)) or Path(given)


def is_several(path: Location) -> bool:
    """Whether it is a folder, a prefix or a pattern."""
    if split_pattern(path)[1]:
        return True
    return path.is_dir() if isinstance(path, Address) else os.path.isdir(path)  # noqa: PTH112


def split_pattern(path: Location) -> tuple[Location, str]:
    """The folder before the first name with a `*`, and the rest. A file may have such a name."""
    if "*" not in str(path) or (isinstance(path, Path) and os.path.lexists(path)):
        return path, ""
    names = [path.name]
    for folder in path.parents:
        if "*" not in str(folder) or (isinstance(folder, Path) and os.path.lexists(folder)):
            return folder, "/".join(reversed(names))
        names.append(folder.name)
    return path, ""


def listing(folder: Location) -> Listing:
    """All files at any depth, in order of name. A folder that is not there has none."""
    if isinstance(folder, Address):
        found: Listing = {**folder.objects()}
    else:
        files = filter(os.path.isfile, folder.rglob("*"))
        found = {each.relative_to(folder): stamp for each in files if (stamp := stamp_of(each))}
    return {name: found[name] for name in sorted(found, key=_natural_order)}


def matching(files: Listing, pattern: str) -> Listing:
    """Those that match or lie in a folder that does. `**/` stands for any folders."""
    wild = {"**/": "(.*/)?", "*": "[^/]*"}
    pieces = (wild.get(each) or re.escape(each) for each in re.split(r"(\*\*/|\*)", pattern or "*"))
    wanted = re.compile("".join(pieces) + "(/|$)")
    return {name: stamp for name, stamp in files.items() if wanted.match(name.as_posix())}


def _natural_order(path: Path) -> str:
    """A key that puts part-2 before part-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(path))


def stamp_of(path: Path) -> tuple[int, ...] | None:
    """Changes whenever the file does. None if it is not there."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


@contextmanager
def opened_bytes(path: Location) -> Iterator[pa.NativeFile]:
    """To read a part of it."""
    with path.opened() if isinstance(path, Address) else pa.OSFile(str(path)) as file:
        yield file


@contextmanager
def on_disk(path: Location) -> Iterator[Path]:
    """The file itself, or a passing copy of an object."""
    if isinstance(path, Path):
        yield path
        return
    with TemporaryDirectory(prefix="brushline-") as folder:
        copy = Path(folder, path.name[-50:])
        with path.opened() as source, copy.open("wb") as target:
            check_size(source.size())
            for start in range(0, source.size(), _BLOCK):
                target.write(source.read_at(_BLOCK, start))
        yield copy


def read_each(folder: Location, read: Callable[[T], R], files: Iterable[T]) -> Iterator[R]:
    """In order. A store is asked for several at once, as most of the time goes in waiting."""
    if isinstance(folder, Path):
        yield from map(read, files)
        return
    with ThreadPoolExecutor(_REQUESTS_AT_ONCE, "store") as pool:
        yield from pool.map(read, files)

"""Take a data file out of gzip, bzip2, xz, Zstandard or a zip archive."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow as pa

from dashboard.model.errors import UserError
from dashboard.sources.choosing import choose
from dashboard.sources.limits import check_size
from dashboard.sources.remarks import Remarks

_BLOCK = 2**20
_CODECS: dict[str, tuple[bytes, Callable[[Path], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
    "Zstandard": (rb"\x28\xb5\x2f\xfd", lambda path: pa.input_stream(path, compression="zstd")),
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_NOT_DATA = re.compile(r"(^|/)(\.[^./]|__MACOSX/)|/$")
_PAPERWORK = re.compile(r"(?i)(^|/)(readme|licen[cs]e)[^/]*$|\.(md|pdf|html?|png|jpe?g|docx?)$")


@contextmanager
def whole_archive() -> Iterator[None]:
    """Turn the complaints of the decompressors into one message."""
    try:
        yield
    except (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile) as error:
        raise UserError(f"is damaged or half written. Copy it again. ({error})") from error
    except RuntimeError as error:
        raise UserError("has a password or an unusual compression. Unpack it first.") from error


def packing_of(path: Path) -> str | None:
    """How the file is packed. A workbook is a zip archive too, but does not count."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        start = file.read(16)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with whole_archive(), zipfile.ZipFile(path) as archive:
            return None if _WORKBOOK_PARTS & set(archive.namelist()) else "zip"
    return next((name for name, (mark, _) in _CODECS.items() if re.match(mark, start)), None)


@contextmanager
def unpacked(path: Path, member: str | None, remarks: Remarks) -> Iterator[Path]:
    """The file itself, or a passing copy of what is packed in it."""
    if (packing := packing_of(path)) is None:
        yield path
        return
    with TemporaryDirectory(prefix="brushline-") as folder:
        with whole_archive(), ExitStack() as stack:
            if packing == "zip":
                archive = stack.enter_context(zipfile.ZipFile(path))
                files = [each for each in archive.namelist() if not _NOT_DATA.search(each)]
                data = [each for each in files if not _PAPERWORK.search(each)]
                name = choose("member", member, data or files, remarks)
                check_size(archive.getinfo(name).file_size)
                source = stack.enter_context(archive.open(name))
            else:
                name, source = path.stem, stack.enter_context(_CODECS[packing][1](path))
                remarks.notes.append(f"Compression: {packing}, from the file's first bytes.")
            # Only the ending is kept, so that no name in an archive can lead out of the folder.
            inner = Path(folder, "data" + PurePosixPath(name).suffix[:20])
            copy = stack.enter_context(inner.open("wb"))
            while block := source.read(_BLOCK):
                check_size(copy.tell() + len(block))
                copy.write(block)
        yield inner

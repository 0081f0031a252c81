"""What the upload dialog shows of a file: its parts, its first lines and how it was read."""

from dataclasses import dataclass
from pathlib import Path

from dashboard.model.errors import UserError
from dashboard.sources.delimited.encoding import to_utf8
from dashboard.sources.formats import START_BYTES, read_table
from dashboard.sources.options import ReadOptions
from dashboard.sources.remarks import Remarks
from dashboard.sources.table import Table

_RAW_LINES = 40


@dataclass(frozen=True)
class Attempt:
    """What came of reading a file: its start and its parts are known even after a refusal."""

    raw: str | None
    offered: dict[str, list[str]]
    table: Table | None
    refusal: str


def attempt(path: Path, options: ReadOptions, max_bytes: int | None = None) -> Attempt:
    remarks, table, refusal = Remarks(), None, ""
    try:
        table = read_table(path, options, max_bytes, remarks)
    except UserError as error:
        refusal = str(error)
    raw = None if remarks.start is None else _first_lines(remarks.start, options.encoding)
    return Attempt(raw, remarks.offered, table, refusal)


def _first_lines(start: bytes, encoding: str | None) -> str:
    if len(start) == START_BYTES and b"\0" not in start:
        start = start[: start.rfind(b"\n") + 1] or start  # so as not to end within a character
    try:
        start = to_utf8(start, encoding, Remarks())
    except UserError:
        start = start.replace(b"\0", b"")
    return b"\n".join(start.splitlines()[:_RAW_LINES]).decode(errors="replace")

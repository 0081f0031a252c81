"""The files that visitors have brought: whose they are, how much room they take, when they go."""

import logging
import os
import re
import secrets
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from dashboard.catalog import Dashboard
from dashboard.model.errors import UserError
from dashboard.server.identity import Identity

log = logging.getLogger(__name__)

MB = 1_000_000
_PREFIX, _MARK = "brushline-uploads-", ".in-use"
_SUFFIXES = re.compile(r"(\.[a-z0-9]{1,8}){1,2}\Z")


@dataclass(frozen=True)
class UploadLimits:
    """`size` is the bytes of one file. The room of one visitor, and of all, are multiples of it."""

    size: int = 200 * MB
    files_each: int = 10
    files_in_all: int = 100
    room_each: int = 4
    room_in_all: int = 10
    idle_seconds: float = 3600


@dataclass(eq=False)
class Upload:
    """`name` is its dashboard's. `held` is the larger of the file's `size` and its table's.

    `draft` is the last of its `readings`, and becomes the `dashboard` when the visitor opens it.
    """

    name: str
    owner: str
    label: str
    path: Path
    size: int
    held: int
    is_whole: bool = False
    readings: int = 0
    draft: Dashboard | None = None
    dashboard: Dashboard | None = None
    used_at: float = field(default_factory=time.monotonic)


class Uploads:
    """Only the event loop's thread may call it."""

    def __init__(self, limits: UploadLimits) -> None:
        self.limits = limits
        self.folder: Path | None = None
        self._held: dict[str, Upload] = {}
        self._mark: sqlite3.Connection | None = None
        _delete_abandoned()

    def add(self, visitor: Identity, label: str, size: int) -> Upload:
        """Sets room aside for a file that is yet to come."""
        if size > self.limits.size:
            raise UserError(
                f"This file is larger than the server's limit of {self.limits.size / MB:g} MB. "
                "Open a part of it, or start the server with a higher --upload-limit."
            )
        if self.folder is None:
            try:
                folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
                self.folder, self._mark = folder, _locked(folder)
            except (OSError, sqlite3.Error) as error:
                raise not_stored(error) from None
        name = f"upload-{secrets.token_hex(12)}"
        suffix = _SUFFIXES.search(label.lower())
        path = self.folder / (name + (suffix[0] if suffix else ""))
        shown = "".join(filter(str.isprintable, label))[:200] or "Untitled"
        upload = Upload(name, visitor.id, shown, path, size, size)
        self.make_room(upload, size)
        self._held[name] = upload
        return upload

    def make_room(self, upload: Upload, size: int) -> None:
        limits, size = self.limits, max(size, upload.size)
        others = [each for each in self._held.values() if each is not upload]
        own = [each for each in others if each.owner == upload.owner]

        def fits(beside: list[Upload], files: int, room: int) -> bool:
            taken = sum(each.held for each in beside)
            return len(beside) < files and taken + size <= room * limits.size

        if not fits(own, limits.files_each, limits.room_each):
            raise UserError(
                "This does not fit in the room that one visitor has. "
                "Remove a file from the list of dashboards, or open a smaller one."
            )
        if not fits(others, limits.files_in_all, limits.room_in_all):
            raise UserError("The server has no room for more files. Try again later.")
        upload.held = size

    def of(self, visitor: Identity) -> list[Upload]:
        return [each for each in list(self._held.values()) if each.owner == visitor.id]

    def holds(self, upload: Upload) -> bool:
        return upload.name in self._held

    def tables(self) -> dict[str, Dashboard]:
        read = ((name, each.dashboard or each.draft) for name, each in list(self._held.items()))
        return {name: dashboard for name, dashboard in read if dashboard}

    def find(self, name: str, visitor: Identity) -> Upload | None:
        upload = self._held.get(name)
        if upload is None or upload.owner != visitor.id:
            return None
        upload.used_at = time.monotonic()
        return upload

    def remove(self, upload: Upload) -> None:
        self._held.pop(upload.name, None)
        upload.path.unlink(missing_ok=True)

    def sweep(self, in_use: Collection[str]) -> None:
        """Removes the idle ones. `in_use` names those that a page has open."""
        now = time.monotonic()
        for upload in list(self._held.values()):
            if upload.name in in_use:
                upload.used_at = now
            elif now - upload.used_at > self.limits.idle_seconds:
                self.remove(upload)

    def close(self) -> None:
        self._held.clear()
        if self.folder and self._mark:
            self._mark.close()
            shutil.rmtree(self.folder, ignore_errors=True)


def not_stored(error: Exception) -> UserError:
    reason = getattr(error, "strerror", None) or error
    log.error("An upload could not be stored in %s: %s", tempfile.gettempdir(), reason)
    return UserError(f"The server could not store the file: {reason}. Tell the administrator.")


def _locked(folder: Path) -> sqlite3.Connection:
    """A lock that the system lifts when its process ends. SQLite has one for every system."""
    mark = sqlite3.connect(folder / _MARK, timeout=0, isolation_level=None, check_same_thread=False)
    try:
        mark.execute("PRAGMA journal_mode = OFF")
        mark.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error:
        mark.close()
        raise
    return mark


def _delete_abandoned() -> None:
    """The folders of servers that were killed."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError, sqlite3.Error):
            is_own = not hasattr(os, "getuid") or folder.lstat().st_uid == os.getuid()
            if is_own and (folder / _MARK).exists():
                _locked(folder).close()
                shutil.rmtree(folder)

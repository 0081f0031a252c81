"""The dashboards of some files and folders, kept in step with those files."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from threading import Event
from time import monotonic

from dashboard.layout.loading import Dashboard, Loader, files_of
from dashboard.layout.picks import fingerprint
from dashboard.layout.sections.access import Access
from dashboard.model.errors import UserError
from dashboard.sources.formats import is_layout
from dashboard.sources.origins import FileSource, stamp_of

log = logging.getLogger(__name__)
_POLL_SECONDS = 1.0
_PATIENT_POLLS = 3
_RETRY_SECONDS = 20.0


@dataclass
class Reading:
    """How a dashboard stands to its files."""

    layout: object = None  # the stamp of the layout in use
    at: datetime | None = None  # when the table in use was last known to be right
    tried: tuple[object, object] = None, None  # the stamps of layout and data at the last attempt
    seen: object = None  # the data's stamp at the last poll
    restless: int = 0  # the polls since that attempt that found the data file changing
    retry: float | None = None  # when to try again for a cluster that did not answer

    @property
    def is_being_written(self) -> bool:
        return self.restless >= _PATIENT_POLLS

    @property
    def is_due(self) -> bool:
        return self.retry is not None and monotonic() >= self.retry

    @property
    def is_layout_broken(self) -> bool:
        return self.tried[0] != self.layout


class Catalog:
    """`problems` holds the mistakes of each broken file; its last good dashboard stays.

    `listeners` are called with the name of each dashboard that has changed, broken or gone.
    """

    def __init__(self, paths: Sequence[Path] = (), loader: Loader | None = None) -> None:
        self.dashboards: dict[str, Dashboard] = {}
        self.problems: dict[str, str] = {}
        self.listeners: list[Callable[[str], None]] = []
        self._paths = paths
        self._loader = loader or Loader()
        self._files: dict[str, Path] = {}
        self.readings: dict[str, Reading] = {}

    @classmethod
    def of(cls, dashboards: dict[str, Dashboard]) -> "Catalog":
        """Dashboards that have no files. The mapping may change later."""
        catalog = cls()
        catalog.dashboards = dashboards
        return catalog

    def refresh(self) -> None:
        """Loads what is new or has changed. A data file waits until a call finds it still."""
        before, self._files = self._files, files_of(self._paths, self._files)
        for name in before.keys() - self._files.keys():
            for each in (self.dashboards, self.problems, self.readings):
                each.pop(name, None)
            self._tell(name)
        for name, path in self._files.items():
            self._follow(name, path)

    def watch(self, stopped: Event) -> None:
        """Polls, because network shares and container mounts send no word of a change."""
        while not stopped.wait(_POLL_SECONDS):
            try:
                self.refresh()
            except OSError:  # as when a folder is replaced while it is listed
                log.exception("The files could not be checked")

    def _follow(self, name: str, path: Path) -> None:
        layout = stamp_of(path) if is_layout(path) else None
        source = self._loader.sources.get(path)
        stamp = source and source.stamp()
        if reading := self.readings.get(name):
            seen, reading.seen = reading.seen, stamp
            if isinstance(source, FileSource) and stamp != seen:
                reading.restless += 1
                if reading.restless == _PATIENT_POLLS:
                    self._tell(name)
                if layout == reading.tried[0] or reading.restless < _PATIENT_POLLS:
                    return
            elif (layout, stamp) == reading.tried and not reading.is_due:
                return
        self._load(name, path, layout, stamp)

    def _load(self, name: str, path: Path, layout: object, stamp: object) -> None:
        reading, named = self.readings.setdefault(name, Reading()), self._loader.sources.get(path)
        new, problem = self._attempt(path)
        was_due = reading.is_due
        reading.retry = monotonic() + _RETRY_SECONDS if path in self._loader.unreachable else None
        old, source = self.dashboards.get(name), self._loader.sources.get(path)
        reading.seen = source and source.stamp()
        if not isinstance(source, FileSource):
            stamp = reading.seen  # a slow query rests until its next interval
        elif new and new.data:
            stamp = new.data.stamp
        elif source != named:
            stamp = reading.seen
        if old and stamp != reading.seen:
            return  # the file changed while it was read
        was_troubled = name in self.problems or reading.is_being_written
        reading.tried, reading.restless = (layout, stamp), 0
        if new is None:
            if was_due and problem == self.problems.get(name):
                return
            self.problems[name] = problem
        else:
            self.problems.pop(name, None)
            is_same = old and layout == reading.layout and fingerprint(old) == fingerprint(new)
            reading.layout, reading.at = layout, new.data.read_at if new.data else None
            if not is_same:
                self.dashboards[name] = new
            elif not was_troubled:
                return
        self._tell(name)

    def _attempt(self, path: Path) -> tuple[Dashboard | None, str]:
        try:
            return self._loader.load(path), ""
        except UserError as error:
            return None, str(error)
        except Exception:
            log.exception("%s could not be loaded", path)
            return None, f"{path.name} could not be loaded. The server's log says why."

    def _tell(self, name: str) -> None:
        for listener in self.listeners:
            listener(name)

    def rule_of(self, name: str) -> Access | None:
        """Who may see a dashboard, or learn of its mistakes."""
        return self._loader.rules.get(self._files[name]) if name in self._files else None

    def problem_for_viewers(self, name: str) -> str | None:
        """Without the folder of the file, which is the server's own business."""
        problem, path = self.problems.get(name), self._files.get(name)
        if problem and path and path.parent != Path():
            return problem.replace(f"{path.parent}/", "")
        return problem

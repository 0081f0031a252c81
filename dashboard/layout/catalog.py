"""The dashboards of some files and folders, kept in step with those files."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Event

from dashboard.layout.loading import Dashboard, Loader, files_of, stamp_of
from dashboard.model.errors import UserError

log = logging.getLogger(__name__)
_POLL_SECONDS = 1.0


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
        self._stamps: dict[str, object] = {}

    @classmethod
    def of(cls, dashboards: dict[str, Dashboard]) -> "Catalog":
        """Dashboards that have no files. The mapping may change later."""
        catalog = cls()
        catalog.dashboards = dashboards
        return catalog

    def refresh(self) -> None:
        """Loads what is new or has changed."""
        before, self._files = self._files, files_of(self._paths, self._files)
        for name in before.keys() - self._files.keys():
            for each in (self.dashboards, self.problems, self._stamps):
                each.pop(name, None)
            self._tell(name)
        for name, path in self._files.items():
            stamp = stamp_of(path)
            if name not in self._stamps or stamp != self._stamps[name]:
                self._stamps[name] = stamp
                self._load(name, path)

    def watch(self, stopped: Event) -> None:
        """Polls, because network shares and container mounts send no word of a change."""
        while not stopped.wait(_POLL_SECONDS):
            self.refresh()

    def _load(self, name: str, path: Path) -> None:
        try:
            self.dashboards[name] = self._loader.load(path)
            self.problems.pop(name, None)
        except UserError as error:
            self.problems[name] = str(error)
        except Exception:
            log.exception("%s could not be loaded", path)
            self.problems[name] = f"{path.name} could not be loaded. The server's log says why."
        self._tell(name)

    def _tell(self, name: str) -> None:
        for listener in self.listeners:
            listener(name)

    def problem_for_viewers(self, name: str) -> str | None:
        """Without the folder of the file, which is the server's own business."""
        problem, path = self.problems.get(name), self._files.get(name)
        if problem and path and path.parent != Path():
            return problem.replace(f"{path.parent}/", "")
        return problem

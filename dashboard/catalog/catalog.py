"""The dashboards of some files and folders, kept in step with those files."""

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from threading import Event, Lock, Thread
from time import monotonic

from dashboard.catalog.files import check_servable, empty_folders, files_of
from dashboard.catalog.loading import Dashboard, Loader
from dashboard.catalog.renewal import has_same_cells, renewed
from dashboard.layout.sections.access import Access
from dashboard.layout.withholding import mistakes_for_viewers
from dashboard.model.errors import UserError
from dashboard.sources.formats import is_layout
from dashboard.sources.locations import stamp_of
from dashboard.sources.origins import FileSource, Stamp

log = logging.getLogger(__name__)
_POLL_SECONDS = 1.0
_PATIENT_POLLS = 3
_RETRY_SECONDS = 20.0  # and twice as long after each further failure, up to 16 times
_SLOW_SECONDS = 10.0
_MID_LINE_SECONDS = 30.0


@dataclass
class Reading:
    """How a dashboard stands to its files."""

    layout: object = None  # the stamp of the layout in use
    at: datetime | None = None  # when the table in use was last known to be right
    as_of: datetime | None = None  # its age then: a reading of the same cells makes it younger
    tried: tuple[object, object] = None, None  # the stamps of layout and data at the last attempt
    seen: Stamp = field(default_factory=Stamp)  # the data's stamp at the last poll
    restless: int = 0  # the polls since that attempt that found the data file changing
    changed: float = 0  # when a poll last found it so
    whole: list[FileSource] = field(default_factory=list)  # the files in use that end with a line
    retry: float | None = None  # when to try again for a cluster or a database that failed
    failures: int = 0  # in a row
    started: float | None = None  # of the load that is under way
    is_slow: bool = False  # whether that load has been pointed out
    is_wanted: bool = False  # a visitor waits for the table, which was let go
    woken: float | None = None  # when it last came back for one

    @property
    def is_being_written(self) -> bool:
        return self.restless >= _PATIENT_POLLS

    @property
    def is_cut_short(self) -> bool:
        """Whether a writer seems to have paused. After long enough, the file is taken as it is."""
        is_recent = monotonic() - self.changed < _MID_LINE_SECONDS
        return is_recent and any(each.lacks_line_end() for each in self.whole)

    @property
    def is_due(self) -> bool:
        return self.retry is not None and monotonic() >= self.retry

    @property
    def is_layout_broken(self) -> bool:
        return self.tried[0] != self.layout


@dataclass(frozen=True)
class Summary:
    """What is known of a dashboard without its table. A scope's size may not be."""

    title: str
    description: str
    records: int | None
    columns: int | None
    access: Access | None

    @classmethod
    def of(cls, dashboard: Dashboard) -> "Summary":
        state, engine = dashboard.state, dashboard.engine
        return cls(
            state.title, state.description, engine.size, len(engine.columns), dashboard.access
        )


class Catalog:
    """`problems` holds the mistakes of each broken file; its last good dashboard stays.

    `listeners` are called with the name of each dashboard that has changed, broken or gone, and
    `age_listeners` with that of each that was read again and found the same.
    `resting` holds those whose table was let go, until `wake` has it read again.
    """

    def __init__(self, paths: Sequence[Path] = (), loader: Loader | None = None) -> None:
        self.dashboards: dict[str, Dashboard] = {}
        self.problems: dict[str, str] = {}
        self.listeners: list[Callable[[str], None]] = []
        self.age_listeners: list[Callable[[str], None]] = []
        self._paths = paths
        self._loader = loader or Loader()
        self.tables = self._loader.tables
        self._files: dict[str, Path] = {}
        self._withdrawn: set[Path] = set()  # the layouts that had a rule when they were removed
        self.readings: dict[str, Reading] = {}
        self.resting: dict[str, Summary] = {}
        self._ruled: dict[Path, object] = {}  # each layout's stamp when its rule was read
        self._turns: defaultdict[str, Lock] = defaultdict(Lock)

    @classmethod
    def of(cls, dashboards: dict[str, Dashboard]) -> "Catalog":
        """Dashboards that have no files. The mapping may change later."""
        catalog = cls()
        catalog.dashboards = dashboards
        return catalog

    @property
    def names(self) -> list[str]:
        """Of all that are served, broken, resting or yet to be read, in their files' order."""
        return list({**self._files, **self.dashboards})

    def empty_folders(self) -> list[str]:
        return empty_folders(self._paths)

    def loading(self) -> list[str]:
        """Those that have no table yet, or none again, and are being read."""
        settled = {**self.dashboards, **self.problems}
        wanted = {name for name, each in list(self.readings.items()) if each.is_wanted}
        waiting = (name for name in self._files if name not in self.resting or name in wanted)
        return [name for name in waiting if name not in settled]

    def stale(self) -> list[str]:
        """Those that are served with a table older than they should have."""
        return [
            name
            for name, each in list(self.readings.items())
            if name in self.dashboards
            and (name in self.problems or each.is_slow or each.is_being_written)
        ]

    def refresh(self) -> None:
        """Loads what is new or has changed, in turn. A data file waits until it is found still."""
        self.list_files()
        for name, path in self._files.items():
            with self._turns[name]:
                self._follow(name, path)

    def watch(self, stopped: Event) -> None:
        """Polls, because network shares and container mounts send no word of a change.

        This thread reads no data, so a change of access never waits for a table.
        """
        Thread(target=self._keep_loading, args=[stopped], name="tables", daemon=True).start()
        while not stopped.wait(_POLL_SECONDS):
            try:
                self.list_files()
            except OSError:  # as when a folder is replaced while it is listed
                log.exception("The files could not be checked")
            for name, reading in list(self.readings.items()):
                waited = monotonic() - (reading.started or monotonic())
                if waited > _SLOW_SECONDS and name in self.dashboards and not reading.is_slow:
                    reading.is_slow = True
                    log.warning("%r is slow to reload, so viewers see older data", name)
                    self.tell(name)

    def list_files(self) -> None:
        """Takes in new and removed files, and each layout's present `access`."""
        before, files = self._files, files_of(self._paths, self._files)
        for name, path in files.items():
            if is_layout(path) and (stamp := stamp_of(path)) != self._ruled.get(path, ()):
                self._ruled[path] = stamp
                self._apply_rule(name, path)
        gone = [name for name, path in before.items() if files.get(name) != path]
        for name in gone:
            served = self.dashboards.get(name) or self.resting.get(name)
            if self.rule_of(name) or (served and served.access):
                self._withdrawn.add(before[name])
        # A name is free before another file takes it, so that it inherits nothing.
        self._files = {name: path for name, path in files.items() if name not in gone}
        for name in gone:
            self._forget(name)
        self._files = files
        self._withdrawn.difference_update(files.values())

    def let_go(self, name: str) -> None:
        if name in self._files and (dashboard := self.dashboards.get(name)):
            self.resting[name] = Summary.of(dashboard)
            self.dashboards.pop(name, None)

    def wake(self, name: str) -> None:
        if name in self.resting and (reading := self.readings.get(name)):
            reading.is_wanted = True
            self._start(name)

    def _apply_rule(self, name: str, path: Path) -> None:
        """A wider rule waits for the new dashboard, unless it is all that has changed.

        Rules of rows and columns always wait, as they must be checked with the table.
        """
        with suppress(UserError):
            layout, old = self._loader.rules.read(path), self.dashboards.get(name)
            layout.report.raise_mistakes()
            rule = self._loader.rules.of(path)
            edition = old.edition if old and old.file == path else None
            is_checked = old and _scopes_of(rule) == _scopes_of(old.access)
            if old and edition and edition.reads_as(layout) and rule != old.access and is_checked:
                self.dashboards[name] = replace(old, access=rule)

    def _forget(self, name: str) -> None:
        for each in (self.dashboards, self.problems, self.readings, self.resting):
            each.pop(name, None)
        self.tell(name)

    def _keep_loading(self, stopped: Event) -> None:
        """Each dashboard loads on a thread of its own. Quick ones take turns, to spare memory."""
        while not stopped.is_set():
            for name in self._files:
                if not stopped.is_set() and (thread := self._start(name)):
                    thread.join(_POLL_SECONDS)
            stopped.wait(_POLL_SECONDS)

    def _start(self, name: str) -> Thread | None:
        turn, path = self._turns[name], self._files.get(name)
        if path is None or not turn.acquire(blocking=False):
            return None

        def follow() -> None:
            try:
                self._follow(name, path)
            except OSError:
                log.exception("%s could not be checked", path)
            finally:
                turn.release()

        thread = Thread(target=follow, name=f"load {name}", daemon=True)
        thread.start()
        return thread

    def _follow(self, name: str, path: Path) -> None:
        layout, stamp = self._loader.layout_stamp(path), self._loader.stamp(path)
        reading = self.readings.get(name)
        if reading and name in self.resting:
            if layout == reading.tried[0] and not reading.is_wanted:
                return
        elif reading:
            seen, reading.seen = reading.seen, stamp
            if stamp.files != seen.files:
                reading.restless, reading.changed = reading.restless + 1, monotonic()
                if reading.restless == _PATIENT_POLLS:
                    self.tell(name)
                if layout == reading.tried[0] or reading.restless < _PATIENT_POLLS:
                    return
            elif (layout, stamp) == reading.tried and not reading.is_due:
                return
            elif layout == reading.tried[0] and reading.is_cut_short:
                if not reading.is_being_written:
                    reading.restless = _PATIENT_POLLS
                    self.tell(name)
                return
        self._load(name, path, layout, stamp)
        if self._files.get(name) != path:
            self._forget(name)

    def _load(self, name: str, path: Path, layout: object, stamp: Stamp) -> None:
        reading, named = self.readings.setdefault(name, Reading()), self._loader.sources.get(path)
        reading.started = monotonic()
        new, problem = self._attempt(path)
        if self._files.get(name) != path:
            return
        was_due, was_slow = reading.is_due, reading.is_slow
        reading.started, reading.is_slow = None, False
        reading.failures = reading.failures + 1 if path in self._loader.unreachable else 0
        rest = _RETRY_SECONDS * 2 ** min(reading.failures - 1, 4)
        reading.retry = monotonic() + rest if reading.failures else None
        old, reading.seen = self.dashboards.get(name), self._loader.stamp(path)
        if new:
            files = Stamp.joined(each.stamp for each in new.parts).files
        else:
            files = (stamp if self._loader.sources.get(path) == named else reading.seen).files
        if old and files != reading.seen.files:
            return  # a file changed while it was read
        stamp = Stamp(files, reading.seen.intervals)  # a slow query rests until its next interval
        was_troubled = name in self.problems or reading.is_being_written or was_slow
        reading.tried, reading.restless = (layout, stamp), 0
        if new is None:
            has_emptied = self._drop_lost_rows(name, path)
            if was_due and problem == self.problems.get(name) and not (was_slow or has_emptied):
                return
            self.problems[name] = problem
        else:
            self.problems.pop(name, None)
            is_same = old and layout == reading.layout and has_same_cells(old, new)
            reading.layout, reading.at = layout, new.data.read_at if new.data else None
            reading.as_of, reading.whole = new.as_of, _ending_with_a_line(new)
            if not is_same:
                self.dashboards[name] = new
            elif not was_troubled:
                for listener in self.age_listeners:
                    listener(name)
                return
        self.resting.pop(name, None)
        if reading.is_wanted:
            reading.is_wanted, reading.woken = False, monotonic()
        self.tell(name)

    def _drop_lost_rows(self, name: str, path: Path) -> bool:
        """The last good dashboard shows no rows of an empty source, which its layout may need."""
        old, empty = (
            self.dashboards.get(name),
            self.tables.emptied(self._loader.sources.get(path, ())),
        )
        with suppress(UserError):
            if old and (new := renewed(old, empty, self.tables)) is not old:
                self.dashboards[name] = new
                return True
        return False

    def _attempt(self, path: Path) -> tuple[Dashboard | None, str]:
        try:
            dashboard = self._loader.load(path)
            check_servable(path)  # afterwards, as a folder may come at any moment
            return dashboard, ""
        except UserError as error:
            return None, str(error)
        except Exception:
            log.exception("%s could not be loaded", path)
            return None, f"{path.name} could not be loaded. The server's log says why."

    def tell(self, name: str) -> None:
        """Has everyone look at a dashboard again."""
        for listener in self.listeners:
            listener(name)

    def file_of(self, name: str) -> Path | None:
        """The layout or the data file that a dashboard is served from."""
        return self._files.get(name)

    def as_of(self, name: str) -> datetime | None:
        """How old a dashboard's data is, also while its table is let go."""
        known = self.readings.get(name) or self.dashboards.get(name)
        return known.as_of if known else None

    def rule_of(self, name: str) -> Access | None:
        """Who may see a dashboard, or learn of its mistakes."""
        path = self._files.get(name)
        return self._loader.rules.of(path) if path else None

    def is_withdrawn(self, opened: Dashboard) -> bool:
        """Whether its rule has gone with its layout, so that nobody could take access away."""
        return opened.file in self._withdrawn

    def problem_for_viewers(self, name: str, is_cut: bool = False) -> str | None:
        """Without what a layout withholds, or the folder of the file.

        Who sees only a part of the table learns of no mistake, as any may quote a cell.
        """
        problem, path = self.problems.get(name), self._files.get(name)
        if problem and path and is_layout(path):
            problem = mistakes_for_viewers("" if is_cut else problem, path)
        if problem and path and path.parent != Path():
            return problem.replace(f"{path.parent}/", "")
        return problem


def _scopes_of(rule: Access | None) -> object:
    return (rule.rows, rule.columns) if rule and rule.has_scopes else None


def _ending_with_a_line(dashboard: Dashboard) -> list[FileSource]:
    texts = (each.source for each in dashboard.parts if each.table.decided.get("format") == "csv")
    files = (each for each in texts if isinstance(each, FileSource))
    return [each for each in files if each.lacks_line_end() is False]

"""The memory budget: one limit for all tables, their cuts and caches, and viewers' own columns."""

import ctypes
import gc
import logging
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic
from weakref import ref

import pyarrow as pa

from dashboard.catalog.tables import Data
from dashboard.engine.analysis.clusters.engine import forget_unused_clusters
from dashboard.engine.cache import Cache
from dashboard.engine.room import Room, usual_budget
from dashboard.page.live import LivePage
from dashboard.server.served_page import ServedPage
from dashboard.server.site import Site

log = logging.getLogger(__name__)

_GRACE_SECONDS = 30  # for the visitor who had a table read again to come back to it
_CUT_BYTES = 100_000  # of a cut's state and profiles, however few rows it has
_SETTLING_SECONDS = 6  # by when a closed page is discarded, and open ones have left an old table


def release_memory() -> None:
    """Hands what is no longer used back to the system."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    with suppress(OSError, AttributeError, TypeError):  # only glibc hoards, and only it can trim
        ctypes.CDLL(None).malloc_trim(0)


@dataclass
class _Holding:
    """One table, with and without computed columns, and the dashboards that share it."""

    names: list[str] = field(default_factory=list)
    forms: set[Data] = field(default_factory=set)

    @property
    def caches(self) -> list[Cache]:
        return [cache for form in self.forms for cache in form.engine.caches()]

    @property
    def table_bytes(self) -> int:
        """A table with computed columns shares the others with its base."""
        return sum(form.nbytes - (form.base.nbytes if form.base else 0) for form in self.forms)

    @property
    def added_bytes(self) -> int:
        return sum(form.engine.variants.nbytes for form in self.forms)

    @property
    def nbytes(self) -> int:
        """Without the added columns, which the room counts even when a page has an older table."""
        return self.table_bytes + sum(cache.nbytes for cache in self.caches)


@dataclass
class _Cut(_Holding):
    """The table of one scope. With all rows, it shares its cells with the whole."""

    has_all_rows: bool = False

    @property
    def table_bytes(self) -> int:
        return _CUT_BYTES + (0 if self.has_all_rows else super().table_bytes)


class Memory:
    """Over the budget, what nobody views goes first: its caches, its cuts, then its tables.

    Only then are the caches of viewed tables emptied. A viewed table or cut, or an upload's, stays.
    What those leave of the budget is the room for the columns that viewers add.
    """

    def __init__(self, site: Site) -> None:
        self._site = site
        self.budget = site.setup.memory or usual_budget()
        self._viewed_at: dict[str, float] = {}
        self._is_over = False
        self._room = Room(self._room_size)
        self._held: tuple[set[ref[Data]], int] = set(), 0  # the tables, and the room's bytes
        self._release_at: list[float] = []
        site.on_visit.append(lambda _: self._take_in())
        site.on_leave.append(self._note_leaving)

    def used(self) -> int:
        self._take_in()
        holdings = *self._holdings(), *self._cuts().values()
        return sum(each.nbytes for each in holdings) + self._room.nbytes

    def keep_to_budget(self) -> None:
        self._site.cuts.forget_outdated(self._site.catalog.dashboards)
        self._take_in()
        self._room.expire()
        has_freed = self._free_some()
        is_due = bool(self._release_at) and self._release_at[0] <= monotonic()
        if is_due:
            del self._release_at[0]
            gc.collect()  # closed pages, whose engines tell which clusters are in use
            for data in (*self._tables(), *self._cuts()):
                forget_unused_clusters(data.engine)
        tables, added = set(map(ref, self._tables())), self._room.nbytes
        if tables != self._held[0] or added < self._held[1]:
            self._release_later()
        self._held = tables, added
        if has_freed or is_due:
            release_memory()

    def _release_later(self) -> None:
        """Collecting stops every thread, so one round serves all that happens before the next."""
        self._release_at[1:] = []
        self._release_at.append(monotonic() + _SETTLING_SECONDS)

    def _take_in(self) -> None:
        for data in (*self._tables(), *self._cuts()):
            data.engine.variants.move_to(self._room)

    def _room_size(self) -> int:
        """Any thread may ask. Caches, and tables that can be read again, will give way."""
        viewed, readings = set(self._site.pages.values()), self._site.catalog.readings
        staying = (
            each
            for each in self._holdings()
            if each.names[0] not in readings or not viewed.isdisjoint(each.names)
        )
        return self.budget - sum(each.table_bytes for each in (*staying, *self._parted_cuts()[0]))

    def _free_some(self) -> bool:
        catalog, viewed = self._site.catalog, set(self._site.pages.values())
        holdings = sorted(self._holdings(), key=self._last_viewed)
        idle = [each for each in holdings if viewed.isdisjoint(each.names)]
        added, (viewed_cuts, idle_cuts) = self._room.nbytes, self._parted_cuts()
        before = sum(each.nbytes for each in (*holdings, *viewed_cuts, *idle_cuts)) + added
        for each in idle:
            if each.names[0] not in catalog.names:  # an upload keeps to its stated room
                _empty(each.caches)
        excess = sum(each.nbytes for each in (*holdings, *viewed_cuts, *idle_cuts))
        excess += added - self.budget
        for each in (*idle, *idle_cuts):
            excess -= _empty(each.caches) if excess > 0 else 0
        excess -= self._let_go_of_cuts(idle_cuts, excess)
        for each in idle:
            can_go = each.names[0] in catalog.readings and self._last_viewed(each) < monotonic()
            if excess > 0 and can_go and len(holdings) > 1:
                log.info(
                    "Letting go of %s, to keep within --memory", ", ".join(map(repr, each.names))
                )
                excess -= each.nbytes + each.added_bytes
                holdings.remove(each)
                for name in each.names:
                    catalog.let_go(name)
        caches = sorted(
            (one for each in (*holdings, *viewed_cuts) for one in each.caches),
            key=lambda one: -one.nbytes,
        )
        is_over = excess > sum(cache.nbytes for cache in caches)
        for cache in () if is_over else caches:
            excess -= _empty([cache]) if excess > 0 else 0
        if is_over and not self._is_over and viewed:
            log.warning("The tables in use exceed the memory budget. Raise --memory.")
        self._is_over = is_over and bool(viewed)
        return excess + self.budget < before

    def _let_go_of_cuts(self, cuts: list[_Cut], excess: int) -> int:
        """Returns the bytes that this frees."""
        freed, going = 0, set[Data | None]()
        for each in cuts:
            if freed < excess:
                freed += each.nbytes + each.added_bytes
                going |= each.forms
        self._site.cuts.let_go(going)
        return freed

    def _cuts(self) -> dict[Data, _Cut]:
        tables = self._site.cuts.tables().items()
        return {data: _Cut([], {data}, scope.rows is None) for data, scope in tables}

    def _parted_cuts(self) -> tuple[list[_Cut], list[_Cut]]:
        """Those that are viewed, and the others that are kept, the least recently used first."""
        pages = (each for each in list(self._site.pages) if isinstance(each, ServedPage))
        viewed = {each.dashboard.data for each in pages}
        kept, cuts = self._site.cuts.kept(), self._cuts()
        idle = [cuts[data] for data in kept if data not in viewed]
        return [each for data, each in cuts.items() if data in viewed], idle

    def _note_leaving(self, page: LivePage) -> None:
        self._viewed_at[self._site.pages[page]] = monotonic()
        if self._room.nbytes:
            self._release_later()

    def _last_viewed(self, holding: _Holding) -> float:
        woken = (each.woken for each in map(self._site.catalog.readings.get, holding.names) if each)
        left = (self._viewed_at.get(name, 0) for name in holding.names)
        return max([*left, *(each + _GRACE_SECONDS for each in woken if each)])

    def _tables(self) -> list[Data]:
        return [form for each in self._holdings() for form in each.forms]

    def _holdings(self) -> list[_Holding]:
        uploads = self._site.uploads.tables() if self._site.uploads else {}
        found: defaultdict[Data, _Holding] = defaultdict(_Holding)
        for name, dashboard in {**self._site.catalog.dashboards, **uploads}.items():
            if data := dashboard.data:
                holding = found[data.base or data]
                holding.names.append(name)
                holding.forms |= {data, data.base or data}
        return list(found.values())


def _empty(caches: list[Cache]) -> int:
    """Returns the bytes that this frees."""
    freed = sum(cache.nbytes for cache in caches)
    for cache in caches:
        cache.clear()
    return freed

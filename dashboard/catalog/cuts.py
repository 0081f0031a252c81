"""The cut dashboards of a site: each is made once for its scope, and again if it was let go."""

from collections.abc import Container
from dataclasses import dataclass, field
from threading import Lock, RLock
from time import monotonic
from weakref import WeakKeyDictionary, ref

from dashboard.catalog.loading import Dashboard
from dashboard.catalog.scopes import scoped, size_of
from dashboard.catalog.tables import Data
from dashboard.engine.cancellation import holding
from dashboard.layout.scope import WHOLE, Scope


@dataclass
class _Kept:
    """What is known of one scope, for as long as `whole` is the dashboard of that name."""

    whole: ref[Dashboard]
    size: tuple[int, int] | None = None
    cut: Dashboard | None = None
    asked_at: float = 0
    turn: RLock = field(default_factory=RLock)


class Cuts:
    """For any thread. Only who wants the same scope waits while a table is cut."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._kept: dict[tuple[str, Scope], _Kept] = {}
        self._alive: WeakKeyDictionary[Data, Scope] = WeakKeyDictionary()

    def of(self, name: str, whole: Dashboard, scope: Scope) -> Dashboard:
        if scope == WHOLE:
            return whole
        kept = self._entry(name, whole, scope)
        with holding(kept.turn):
            cut = kept.cut or scoped(whole, scope)
            assert cut.data is not None
            with self._lock:
                kept.cut, kept.asked_at = cut, monotonic()
                self._alive[cut.data] = scope
            return cut

    def size_of(self, name: str, whole: Dashboard, scope: Scope) -> tuple[int, int]:
        kept = self._entry(name, whole, scope)
        kept.size = kept.size or size_of(whole, scope)
        return kept.size

    def tables(self) -> dict[Data, Scope]:
        """All that are in memory: a page or a download may hold one that is no longer kept."""
        with self._lock:
            return dict(self._alive)

    def kept(self) -> list[Data]:
        """Those that were last asked for come last."""
        with self._lock:
            in_order = sorted(self._kept.values(), key=lambda each: each.asked_at)
            return [each.cut.data for each in in_order if each.cut and each.cut.data]

    def let_go(self, tables: Container[Data | None]) -> None:
        with self._lock:
            for each in self._kept.values():
                if each.cut and each.cut.data in tables:
                    each.cut = None

    def forget_outdated(self, dashboards: dict[str, Dashboard]) -> None:
        """Those of a table that has been read again, let go or removed."""
        with self._lock:
            for key, kept in list(self._kept.items()):
                if (whole := dashboards.get(key[0])) is None or kept.whole() is not whole:
                    del self._kept[key]

    def _entry(self, name: str, whole: Dashboard, scope: Scope) -> _Kept:
        with self._lock:
            kept = self._kept.get((name, scope))
            if kept is None or kept.whole() is not whole:
                kept = self._kept[name, scope] = _Kept(ref(whole))
            return kept

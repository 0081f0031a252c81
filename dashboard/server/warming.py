"""Compiles the kernels of every view type, in the pauses that a server's first visitors leave."""

import logging
from threading import Event
from time import monotonic

from dashboard.engine.kernels import has_datashader
from dashboard.server.site import Site
from dashboard.views.registry import VIEW_TYPES

log = logging.getLogger(__name__)

_FIRST_VISIT_SECONDS = 1.5  # in which whoever started the server opens it
_PAUSE_SECONDS = 0.4
_MOST_WAITING_SECONDS = 30  # in all


def warm_up(site: Site, ended: Event) -> None:
    """Until then a page compiles what it needs. A compiler beside it would slow it by half."""
    states = [each.state for each in list(site.catalog.dashboards.values())]
    in_use = [spec.type for state in states for spec in state.views.values()]
    kinds = dict.fromkeys([*in_use, *VIEW_TYPES] if site.catalog.names else ())  # any may be added
    patience = 0.0 if has_datashader() else _MOST_WAITING_SECONDS
    for step, kind in enumerate(kinds, start=1):
        patience -= await_pause(site, ended, _FIRST_VISIT_SECONDS * (step == 1), patience)
        if ended.is_set():
            return
        log.info("Preparing the %s view (%d of %d)", kind, step, len(kinds))
        try:
            VIEW_TYPES[kind].warm_up()
        except Exception:
            if not ended.is_set():
                log.exception("The %s view could not be prepared", kind)


def last_busy(site: Site) -> float:
    """When any page last had work, by the monotonic clock."""
    return max((page.last_busy for page in list(site.pages)), default=0.0)


def await_pause(site: Site, ended: Event, least: float, most: float) -> float:
    """Returns the seconds that it waited."""
    start = monotonic()
    while True:
        until = min(max(start + least, last_busy(site) + _PAUSE_SECONDS), start + most)
        if monotonic() >= until or ended.wait(0.05):
            return monotonic() - start

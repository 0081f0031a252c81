"""What other packages add through entry points."""

import logging
from importlib.metadata import entry_points
from typing import Any

log = logging.getLogger(__name__)


def plugins(group: str) -> dict[str, Any]:
    """By name. One that fails to load is logged and left out, so that it takes nothing down."""
    found = {}
    for point in entry_points(group=group):
        try:
            found[point.name] = point.load()
        except Exception:
            log.exception('The plug-in "%s" of %s could not be loaded', point.name, group)
    return found

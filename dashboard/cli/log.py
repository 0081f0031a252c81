"""The server's log, on standard error."""

import logging
import re

# Tornado names a failed request in full, with any login code or link key in its query.
_QUERY = re.compile(r"(?<=\S)\?[^\s'\"]+")
_TOKEN = re.compile(r"\beyJ[\w.=-]{20,}")


class _Discreet(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _TOKEN.sub("…", _QUERY.sub("?…", super().format(record)))


def start_log(level: str) -> None:
    """Libraries log only warnings and errors, as their other lines hold sessions' tokens."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Discreet("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.basicConfig(handlers=[handler], level="ERROR" if level == "error" else "WARNING")
    logging.getLogger("dashboard").setLevel(level.upper())

"""Leaves out of a frame the guides that the page already shows."""

from collections.abc import Mapping
from typing import Any

Message = Mapping[str, Any]


class Abridger:
    """Give it every message for one page, in order. `cell.js` fills the gaps again."""

    def __init__(self) -> None:
        self._shown: dict[str, list[Any]] = {}

    def abridged(self, message: Message) -> Message:
        """The same message, with None for each guide that is as in the view's last frame."""
        if "cells" in message:  # the page may make its cells anew
            self._shown.clear()
        elif "frame" in message:
            frame, before = message["frame"], self._shown.get(message["view"], [])
            self._shown[message["view"]] = now = frame["guides"]
            changes = [None if old == new else new for old, new in zip(before, now, strict=False)]
            return {**message, "frame": {**frame, "guides": changes + now[len(before) :]}}
        return message

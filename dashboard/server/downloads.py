"""Streams the files that viewers have asked for."""

from typing import Any

ROUTES: list[Any] = []

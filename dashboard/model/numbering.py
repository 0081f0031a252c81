"""Numbers a name that is taken."""

from collections.abc import Container
from itertools import count


def unused(stem: str, taken: Container[str], separator: str = "-") -> str:
    """`stem` itself, or else the first of `stem-2`, `stem-3` and so on that is free."""
    names = (stem if number == 1 else f"{stem}{separator}{number}" for number in count(1))
    return next(name for name in names if name not in taken)

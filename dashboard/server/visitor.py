"""Who is asking."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Visitor:
    """A user, in any browser; or, without a `name`, one browser with a random id in its cookie."""

    id: str
    name: str | None = None
    groups: tuple[str, ...] = ()


def user(name: str, groups: Iterable[str] = ()) -> Visitor:
    return Visitor(f"user:{name}", name, tuple(groups))


def stranger() -> Visitor:
    return Visitor(secrets.token_hex(16))

"""Who is asking."""

import secrets
from dataclasses import dataclass


@dataclass(frozen=True)
class Visitor:
    """One browser. Without a `name` it is known only by the random id in its cookie."""

    id: str
    name: str | None = None
    groups: tuple[str, ...] = ()


def stranger() -> Visitor:
    return Visitor(secrets.token_hex(16))

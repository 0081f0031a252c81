"""Who is asking."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256


@dataclass(frozen=True)
class Identity:
    """A user, in any browser; or, without a `name`, one browser with a random id in its cookie."""

    id: str
    name: str | None = None
    groups: tuple[str, ...] = ()


def user(name: str, groups: Iterable[str] = (), account: str = "") -> Identity:
    """`account` tells a user from an earlier holder of the name."""
    digest = sha256(account.encode()).hexdigest()[:16]
    return Identity(f"user:{digest}:{name}", name, tuple(groups))


def stranger() -> Identity:
    return Identity(secrets.token_hex(16))

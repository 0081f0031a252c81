"""Who is asking."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256


@dataclass(frozen=True)
class Viewed:
    """Whose rows and columns an editor has asked to see. With no `name`, any group member's."""

    name: str
    groups: tuple[str, ...]


@dataclass(frozen=True)
class Identity:
    """A user, in any browser; or, without a `name`, one browser with a random id in its cookie.

    An editor who is `viewing` as someone else still acts in their own name.
    """

    id: str
    name: str | None = None
    groups: tuple[str, ...] = ()
    viewing: Viewed | None = None


def user(name: str, groups: Iterable[str] = (), account: str = "") -> Identity:
    """`account` tells a user from an earlier holder of the name."""
    digest = sha256(account.encode()).hexdigest()[:16]
    return Identity(f"user:{digest}:{name}", name, tuple(groups))


def stranger() -> Identity:
    return Identity(secrets.token_hex(16))

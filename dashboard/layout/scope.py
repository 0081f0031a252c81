"""The rows and columns that a viewer may see, as the rules that name them say it."""

from dataclasses import dataclass, field
from hashlib import sha256

from dashboard.layout.entry import Entry

USER = "$user"


@dataclass(frozen=True)
class Where:
    """A rule's filters, which are compared as they are `written`. `user` stands for `$user`."""

    written: str
    entry: Entry = field(compare=False, repr=False)
    user: str | None = None


@dataclass(frozen=True)
class Scope:
    """The rows that pass any of `rows`, or all if that is None, without the `hidden` columns.

    It is known without the table. Viewers with equal scopes see the same.
    """

    rows: frozenset[Where] | None = None
    hidden: frozenset[str] = frozenset()

    def covers(self, other: "Scope") -> bool:
        """Whether it has all that `other` has, whatever the table holds."""
        has_rows = self.rows is None or (other.rows is not None and other.rows <= self.rows)
        return has_rows and self.hidden <= other.hidden

    @property
    def digest(self) -> str:
        """The same after a restart."""
        rows = None if self.rows is None else sorted(map(ascii, self.rows))
        return sha256(ascii((rows, sorted(self.hidden))).encode()).hexdigest()[:32]


WHOLE = Scope()

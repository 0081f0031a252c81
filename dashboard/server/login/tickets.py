"""Who is logged in. The server keeps the list, so that logging out voids a copied cookie too."""

import json
import secrets
import sqlite3
import time
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from weakref import finalize

from dashboard.model.errors import UserError
from dashboard.server.login.secret import private_file

_TABLE = """CREATE TABLE IF NOT EXISTS tickets
    (digest TEXT PRIMARY KEY, name TEXT, groups TEXT, proof TEXT, expires REAL)"""


@dataclass(frozen=True)
class Holder:
    name: str
    groups: tuple[str, ...]
    proof: str

    def logged_in_by(self, proof: str) -> bool:
        return self.proof == _digest(proof)


class Tickets:
    """Only digests are stored: the file lets nobody in."""

    def __init__(self, state: Path | None) -> None:
        path = private_file(state, "logins.sqlite") if state else ":memory:"
        try:
            self._db = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
            finalize(self, self._db.close)
            self._db.execute(_TABLE)
        except sqlite3.Error as error:
            raise UserError(f"{path}: {error}. Delete it; everyone then logs in again.") from None

    def issue(self, name: str, groups: Sequence[str], proof: str, seconds: float) -> str:
        """`proof` is what vouched for the user: a password's hash, or a provider."""
        ticket, now = secrets.token_urlsafe(32), time.time()
        row = _digest(ticket), name, json.dumps(groups), _digest(proof), now + seconds
        self._db.execute("DELETE FROM tickets WHERE expires <= ?", [now])
        self._db.execute("INSERT INTO tickets VALUES (?, ?, ?, ?, ?)", row)
        return ticket

    def holder(self, ticket: str | None) -> Holder | None:
        query = "SELECT name, groups, proof FROM tickets WHERE digest = ? AND expires > ?"
        row = self._db.execute(query, [_digest(ticket or ""), time.time()]).fetchone()
        return Holder(row[0], tuple(json.loads(row[1])), row[2]) if row else None

    def revoke(self, ticket: str) -> None:
        self._db.execute("DELETE FROM tickets WHERE digest = ?", [_digest(ticket)])


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()

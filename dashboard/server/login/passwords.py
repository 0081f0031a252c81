"""Logging in with a name and a password from the users file."""

import asyncio
import logging
import secrets
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tornado.httputil import HTTPServerRequest

from dashboard.accounts import Account, read_accounts
from dashboard.model.errors import UserError
from dashboard.server.identity import Identity, user
from dashboard.server.login.method import PageLogin
from dashboard.server.login.throttle import Throttle
from dashboard.sources.locations import stamp_of

log = logging.getLogger(__name__)
_TICKET_SECONDS = 14 * 24 * 3600
# One at a time: a hash takes 64 MB, and a crowd at the door must not slow those inside.
_HASHING = ThreadPoolExecutor(1, "password")


class PasswordLogin(PageLogin):
    """It follows the file. While that cannot be read, nobody is let in."""

    def __init__(self, path: Path) -> None:
        self.throttle = Throttle()
        self._path = path
        self._stamp, self._accounts = stamp_of(path), read_accounts(path)
        self._decoy = Account.of(secrets.token_hex())

    def identify(self, request: HTTPServerRequest, ticket: str | None) -> Identity | None:
        holder = self.tickets.holder(ticket)
        account = self._account(holder.name) if holder else None
        if holder and account and holder.logged_in_by(account.hash):
            return user(holder.name, account.groups, account.hash)
        return None

    async def ticket_for(self, name: str, password: str) -> str | None:
        """An unknown name takes as long as a wrong password."""
        account = self._account(name)
        check = _HASHING.submit((account or self._decoy).has_password, password)
        if await asyncio.wrap_future(check) and account:
            return self.tickets.issue(name, (), account.hash, _TICKET_SECONDS)
        return None

    def directory(self) -> dict[str, tuple[str, ...]]:
        return {name: account.groups for name, account in self._current().items()}

    def _account(self, name: str) -> Account | None:
        return self._current().get(name)

    def _current(self) -> dict[str, Account]:
        if (stamp := stamp_of(self._path)) != self._stamp:
            self._stamp, self._accounts = stamp, {}
            try:
                self._accounts = read_accounts(self._path)
            except UserError as error:
                log.error("Nobody can log in: %s", error)
        return self._accounts

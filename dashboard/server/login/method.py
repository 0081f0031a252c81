"""What all ways of logging in have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

from tornado.httputil import HTTPServerRequest

from dashboard.model.errors import UserError
from dashboard.server.identity import Identity
from dashboard.server.login.tickets import Tickets
from dashboard.server.setup import Setup


class Login(ABC):
    """With `renewal_seconds`, an open page must make a request that often to keep its login."""

    has_page = False
    renewal_seconds: float | None = None

    @abstractmethod
    def start(self, setup: Setup) -> None:
        """Called once, by the site that it guards."""

    @abstractmethod
    def identify(self, request: HTTPServerRequest, ticket: str | None) -> Identity | None:
        """Who is asking, as of now. It is quick: an open page asks before every message."""

    def note(self, visitor: Identity) -> None:  # noqa: B027
        """A new request has come from this user."""

    def directory(self) -> Mapping[str, tuple[str, ...]]:
        """The groups of each user, if they are known before the user logs in."""
        return {}

    def standing(
        self, request: HTTPServerRequest, ticket: str | None, visitor: Identity
    ) -> list[Identity] | None:
        """The user of a request that lasts, with the groups of now.

        It is empty if the login has ended, and None while that is not known.
        """
        now = self.identify(request, ticket)
        return [now] if now and now.id == visitor.id else []


class PageLogin(Login):
    """A visitor logs in on the server's own page, and gets a ticket in a cookie."""

    has_page = True
    tickets: Tickets

    def start(self, setup: Setup) -> None:
        self.tickets = Tickets(setup.state)


@dataclass(frozen=True)
class Attempt:
    """One trip to a provider and back to `callback`. It waits in a cookie, and ends at `next`."""

    callback: str
    next: str
    state: str
    nonce: str
    verifier: str


@dataclass(frozen=True)
class Voucher:
    """Whom a provider vouches for. With a `grant`, which is a secret, it can be asked again."""

    visitor: Identity
    grant: str | None


class NotAllowedError(UserError):
    """The provider knows the user, but the server is not for them."""


class ProviderLogin(PageLogin):
    """`address_for` and `redeem` wait for the network, and raise a UserError for the log."""

    @abstractmethod
    def address_for(self, attempt: Attempt) -> str: ...

    @abstractmethod
    def redeem(self, attempt: Attempt, code: str) -> Voucher: ...

    @abstractmethod
    def ticket_for(self, voucher: Voucher) -> str: ...

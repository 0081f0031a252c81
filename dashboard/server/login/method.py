"""What all ways of logging in have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from tornado.httputil import HTTPServerRequest

from dashboard.server.identity import Identity
from dashboard.server.login.tickets import Tickets
from dashboard.server.setup import Setup


class Login(ABC):
    has_page = False

    @abstractmethod
    def start(self, setup: Setup) -> None:
        """Called once, by the site that it guards."""

    @abstractmethod
    def identify(self, request: HTTPServerRequest, ticket: str | None) -> Identity | None:
        """Who is asking, as of now. It is quick: an open page asks before every message."""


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


class ProviderLogin(PageLogin):
    """`address_for` and `redeem` wait for the network, and raise a UserError for the log."""

    @abstractmethod
    def address_for(self, attempt: Attempt) -> str: ...

    @abstractmethod
    def redeem(self, attempt: Attempt, code: str) -> Identity: ...

    @abstractmethod
    def ticket_for(self, visitor: Identity) -> str: ...

"""Who else is on a dashboard, and following one of them."""

from __future__ import annotations

import secrets
from hashlib import sha256
from itertools import count
from typing import Annotated, Any

from pydantic import BaseModel, Field

from dashboard.catalog import Dashboard
from dashboard.catalog.carrying import fitted, portable
from dashboard.model.errors import UserError
from dashboard.model.state import State
from dashboard.page.board import Board
from dashboard.page.live import LivePage
from dashboard.server.site import Site
from dashboard.view.gestures import gesture

Token = Annotated[str, Field(max_length=100)]


class Colleague(BaseModel):
    """A leader, as a follower's tab remembers them. `marks` are digests of their visitor and tab.

    The tab is for guests, whose cookies end with a server that has no state folder.
    """

    name: str
    marks: Annotated[list[Token], Field(max_length=2)]


class Presence:
    """Colleagues are the pages of one dashboard that have the same rows and columns.

    Even the name of anyone else could be a value of theirs, as with `{Manager: $user}`.
    """

    def __init__(self, site: Site) -> None:
        self._site = site
        self._seats: dict[LivePage, Seat] = {}
        site.on_visit.append(self._seat)
        site.on_leave.append(self._unseat)

    def room(self, of: Seat) -> list[Seat]:
        return [seat for seat in list(self._seats.values()) if seat.is_with(of)]

    def announce(self, cause: Seat) -> None:
        for seat in self.room(cause):
            seat.page.act(seat.list_colleagues)

    def _seat(self, page: LivePage) -> None:
        dashboard, visitor = self._site.pages[page], self._site.visitors[page]
        if visitor.viewing:
            return
        taken = {seat.name for seat in list(self._seats.values()) if seat.dashboard == dashboard}
        stem = visitor.name or "Guest"
        names = (f"{stem} {n}" if n > 1 or not visitor.name else stem for n in count(1))
        name = next(name for name in names if name not in taken)
        self._seats[page] = seat = Seat(self, page, dashboard, name, visitor.id)
        page.act(lambda board: board.services.append(seat.bind(board)))

    def _unseat(self, page: LivePage) -> None:
        if seat := self._seats.pop(page, None):
            seat.leader = None
            for other in self.room(seat):
                if other.leader is seat:
                    other.leader, other.awaited = None, seat.colleague
            self.announce(seat)


class Seat:
    """One page in a room. Other threads read `shown`, and never the page's board."""

    _board: Board

    def __init__(
        self, presence: Presence, page: LivePage, dashboard: str, name: str, visitor: str
    ) -> None:
        self.page, self.dashboard, self.name = page, dashboard, name
        self.colleague = Colleague(name=name, marks=[_digest(visitor)])
        self.awaited: Colleague | None = None  # a leader who has left
        self.id = secrets.token_hex(6)
        self.leader: Seat | None = None
        self.shown: tuple[State, Dashboard] | None = None  # None until its browser has joined
        self._presence = presence
        self._is_copying = self._is_due = False

    def bind(self, board: Board) -> Seat:
        self._board = board
        board.header.outbox.append({"room": True})
        return self

    @gesture
    def join_room(self, tab: Token = "", followed: Colleague | None = None) -> None:
        """`followed` is whom the tab followed before it was reloaded."""
        if self.shown is None:
            self.colleague.marks += [_digest(f"tab {tab}")] if tab else []
            self.awaited = followed
            self.shown = self._board.viewer.state, self._board.header.dashboard
            self._board.viewer.session.param.watch(self._on_change, "state")
            for seat in self._presence.room(self):
                seat._resume_following()
            self._presence.announce(self)

    @gesture
    def follow(self, colleague: str | None) -> None:
        """None stops following, and keeps the state as it is."""
        leader = None
        if colleague is not None:
            leader = {each.id: each for each in self._presence.room(self)}.get(colleague)
            if leader is None:
                raise UserError("That colleague has left.")
            if leader.leads_back_to(self):
                raise UserError(f"{leader.name} is following you.")
        self.leader, self.awaited = leader, None
        self._copy(self._board)
        self._presence.announce(self)

    def is_with(self, other: Seat) -> bool:
        if not (self.shown and other.shown and self.dashboard == other.dashboard):
            return False
        return self.shown[1].scope == other.shown[1].scope

    def leads_back_to(self, seat: Seat) -> bool:
        chain: list[Seat] = [self]
        while (leader := chain[-1].leader) and leader not in chain:
            chain.append(leader)
        return seat in chain

    def list_colleagues(self, board: Board) -> None:
        others: list[dict[str, Any]] = [
            {
                "id": each.id,
                "name": each.name,
                "followed": each is self.leader,
                "follows": each.leader is self,
            }
            for each in self._presence.room(self)
            if each is not self
        ]
        sought = leader.colleague if (leader := self.leader) else self.awaited
        followed = sought and sought.model_dump()
        board.header.outbox.append({"colleagues": others, "me": self.name, "followed": followed})

    def _resume_following(self) -> None:
        """If the awaited leader is in the room: in the same tab, or else in any other."""
        if (awaited := self.awaited) is None:
            return
        seats = self._presence.room(self)
        others = (each for each in seats if not each.leads_back_to(self))
        likeness = {each: len({*each.colleague.marks} & {*awaited.marks}) for each in others}
        if any(likeness.values()):
            self.leader, self.awaited = max(likeness, key=likeness.__getitem__), None
            self.page.act(self._copy)

    def _on_change(self, _event: object) -> None:
        assert self.shown is not None
        before, self.shown = self.shown, (self._board.viewer.state, self._board.header.dashboard)
        if before[0] is self.shown[0]:
            return  # only a redraw
        is_own_doing = not self._is_copying and before[1] is self.shown[1]
        if (self.leader or self.awaited) and is_own_doing:
            self.leader = self.awaited = None
            self._presence.announce(self)
        for seat in self._presence.room(self):
            if seat.leader is self and not seat._is_due:  # a slow follower skips to the newest
                seat._is_due = True
                seat.page.act(seat._copy)

    def _copy(self, board: Board) -> None:
        self._is_due, leader = False, self.leader
        if leader is None or leader.shown is None:
            return
        (state, theirs), mine = leader.shown, board.header.dashboard
        if theirs is not mine:  # one of the two has another version of the layout or the data
            state, _ = fitted(portable(state, theirs), mine)
        self._is_copying = True
        try:
            with board.viewer.session.step(leader.id):
                board.viewer.session.change(state)
        finally:
            self._is_copying = False


def _digest(secret: str) -> str:
    return sha256(f"presence {secret}".encode()).hexdigest()[:32]

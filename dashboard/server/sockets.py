"""A websocket that ends quietly, and then gives its visit's memory back."""

import asyncio
from typing import Any

from panel.io.server import WSHandler

from dashboard.server.memory import release_memory

_QUIET_SECONDS = 3.0  # Bokeh has discarded the session by then
_timers: dict[asyncio.AbstractEventLoop, asyncio.TimerHandle] = {}


class SessionSocket(WSHandler):
    """A page that comes back starts a new session, so Bokeh need not keep the old one."""

    def get_compression_options(self) -> dict[str, Any]:
        """Higher levels save a twentieth more of a frame, in half as much time again."""
        return {"compression_level": 1}

    def get_websocket_protocol(self) -> Any:
        protocol: Any = super().get_websocket_protocol()
        if protocol:
            heed_writes(protocol)
        return protocol

    def open(self, *args: Any, **kwargs: Any) -> Any:
        self.set_nodelay(True)  # or a frame's last parts would wait a round trip for its first
        return super().open(*args, **kwargs)

    def on_close(self) -> None:
        try:
            session = self.connection and self.connection.session
        except AssertionError:  # Bokeh, as it stopped, has let go of it already
            session = self.connection = None
        super().on_close()
        if session:
            session.request_expiration()
            loop = asyncio.get_running_loop()
            if timer := _timers.get(loop):
                timer.cancel()
            _timers[loop] = loop.call_later(_QUIET_SECONDS, _release_memory, loop)


def heed(write: asyncio.Future[None]) -> asyncio.Future[None]:
    """Keeps asyncio from logging the failure of a write that nobody awaits any more."""
    write.add_done_callback(lambda done: done.cancelled() or done.exception())
    return write


def heed_writes(protocol: Any) -> None:
    """Panel stops awaiting the parts of a message when their viewer leaves."""
    write = protocol.write_message
    protocol.write_message = lambda *arguments, **keys: heed(write(*arguments, **keys))


def _release_memory(loop: asyncio.AbstractEventLoop) -> None:
    del _timers[loop]
    release_memory()

"""Ends a visit as soon as its socket closes, and gives its memory back."""

import asyncio
import ctypes
import gc
from contextlib import suppress

import pyarrow as pa
from bokeh.server.tornado import BokehTornado
from panel.io.server import WSHandler

_QUIET_SECONDS = 2.0
_timers: dict[asyncio.AbstractEventLoop, asyncio.TimerHandle] = {}


class Leaving(WSHandler):
    """A page that comes back starts a new session, so Bokeh need not keep the old one."""

    application: BokehTornado

    def on_close(self) -> None:
        if self.connection and self.connection._session is None:
            self.connection = None  # Bokeh let go of it when a ping failed, and would now raise
        session = self.connection and self.connection.session
        super().on_close()
        if session:
            session.request_expiration()
            loop = asyncio.get_running_loop()
            self.application.io_loop.add_callback(self.application._cleanup_sessions)
            if timer := _timers.get(loop):
                timer.cancel()
            _timers[loop] = loop.call_later(_QUIET_SECONDS, _release_memory, loop)


def _release_memory(loop: asyncio.AbstractEventLoop) -> None:
    del _timers[loop]
    gc.collect()
    pa.default_memory_pool().release_unused()
    with suppress(OSError, AttributeError, TypeError):  # only glibc hoards, and only it can trim
        ctypes.CDLL(None).malloc_trim(0)

"""A relay on loopback that delays and paces bytes, as a real network does."""

import asyncio
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from threading import Thread
from typing import Any


class Relay:
    """`received` counts the bytes towards the browser. While `is_cut`, bytes vanish unanswered."""

    port: int

    def __init__(self, target: int, round_trip: float, bits_a_second: float) -> None:
        self.target, self.delay, self.rate = target, round_trip / 2, bits_a_second / 8
        self.received, self.is_cut = 0, False
        self._free_at = [0.0, 0.0]

    async def join(self, *near: Any) -> None:
        far = await asyncio.open_connection("127.0.0.1", self.target)
        with suppress(asyncio.CancelledError):
            await asyncio.gather(self._carry(near[0], far[1], 0), self._carry(far[0], near[1], 1))
            await asyncio.sleep(max(self._free_at) - time.monotonic() + 3 * self.delay)
        for _, writer in (near, far):
            writer.close()

    async def _carry(self, reader: Any, writer: Any, way: int) -> None:
        loop = asyncio.get_running_loop()
        with suppress(ConnectionError):
            while data := await reader.read(1 << 14):
                self.received += len(data) * way
                sent = max(self._free_at[way], time.monotonic()) + len(data) / self.rate
                self._free_at[way] = sent
                if not self.is_cut:
                    loop.call_at(sent + self.delay, writer.write, data)
        if not self.is_cut:
            loop.call_at(max(self._free_at[way], time.monotonic()) + 2 * self.delay, writer.close)


@contextmanager
def slow_link(port: int, round_trip: float, bits_a_second: float = 1e9) -> Iterator[Relay]:
    """Yields the relay to the server on `port`. Its own `port` is the one to visit."""
    relay = Relay(port, round_trip, bits_a_second)
    listening: Future[int] = Future()
    ended: Future[None] = Future()

    async def serve() -> None:
        server = await asyncio.start_server(relay.join, "127.0.0.1", 0)
        listening.set_result(server.sockets[0].getsockname()[1])
        await asyncio.wrap_future(ended)
        server.close()

    thread = Thread(target=asyncio.run, args=[serve()], daemon=True)
    thread.start()
    relay.port = listening.result()
    try:
        yield relay
    finally:
        ended.set_result(None)
        thread.join()

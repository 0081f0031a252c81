import asyncio
import gc
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

from panel.io import document
from tornado.websocket import WebSocketClosedError

from dashboard.page.channel.delivery import heed_failed_writes


def test_a_write_that_fails_after_its_viewer_has_left_is_no_error():
    async def closed():
        raise WebSocketClosedError

    async def complaints():
        heard = []
        asyncio.get_running_loop().set_exception_handler(lambda _, about: heard.append(about))
        connection = Mock()
        socket = connection._socket.ws_connection
        socket.is_closing.return_value = False
        socket.write_message = lambda *_, **__: asyncio.ensure_future(closed())
        await asyncio.wait(document.dispatch_tornado(connection, msg=Mock(_buffers=[])))
        await asyncio.sleep(0)  # the loop lets go of the writes
        gc.collect()
        return heard

    heed_failed_writes()
    with ThreadPoolExecutor(1) as pool:  # Playwright may hold this thread's event loop
        assert pool.submit(asyncio.run, complaints()).result() == []

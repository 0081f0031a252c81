import asyncio
import gc
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from unittest.mock import Mock

from bokeh.document import Document
from panel.io import document
from panel.io.state import set_curdoc
from tornado.websocket import WebSocketClosedError

from dashboard.layout import dashboard_of
from dashboard.page.board import Board
from dashboard.page.channel.delivery import heed_failed_writes
from dashboard.page.live import LivePage
from tests.support import table_of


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


def test_a_frame_that_outlives_its_server_is_no_error(caplog):
    page = LivePage(Board(dashboard_of(table_of({"a": [1, 2]}), {})))
    stopped, done = Event(), Event()

    async def serve_one_message():
        with set_curdoc(Document()):
            page._handle_msg('{"number": 1, "gestures": []}')

    page.act(lambda _: stopped.wait(30))
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, serve_one_message()).result()
    page.act(lambda _: done.set())
    stopped.set()
    assert done.wait(30)
    assert caplog.messages == []

import asyncio
import gc
import socket
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from unittest.mock import Mock

from bokeh.document import Document
from bokeh.protocol import Protocol
from panel.io import document
from panel.io.state import set_curdoc
from tornado.iostream import IOStream
from tornado.websocket import WebSocketProtocol13

from dashboard.layout import dashboard_of
from dashboard.page.board import Board
from dashboard.page.channel.delivery import heed_failed_writes
from dashboard.page.live import LivePage
from tests.support import table_of


def test_a_message_to_a_viewer_who_has_just_left_is_no_error():
    async def complaints():
        heard = []
        asyncio.get_running_loop().set_exception_handler(lambda _, about: heard.append(about))
        ours, theirs = socket.socketpair()
        theirs.close()  # the message's first part fails later, and its second at once
        connection = Mock()
        protocol = connection._socket.ws_connection = WebSocketProtocol13(Mock(), False, Mock())
        protocol.stream = IOStream(ours)
        document.dispatch_tornado(connection, msg=Protocol().create("ACK"))
        assert protocol.stream.closed()
        await asyncio.wait(asyncio.all_tasks() - {asyncio.current_task()})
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

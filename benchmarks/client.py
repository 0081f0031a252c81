"""A viewer without a browser: it speaks Bokeh's protocol to a Brushline server on loopback."""

import asyncio
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from http.cookies import SimpleCookie
from itertools import count
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClosedError, websocket_connect

SIZE = 1350, 400
_UNREAD = -1  # the number in the answer to a batch that the server refused to read


class Client:
    """`received` counts the bytes that the server has sent.

    Like a browser, it takes in messages and answers pings also while it asks for nothing.
    """

    def __init__(self, port: int) -> None:
        self.address = f"127.0.0.1:{port}"
        self.received = 0
        self._numbers = count(1)
        self._parts: asyncio.Queue[str | bytes | None] = asyncio.Queue()

    async def open(self, views: Iterable[str] | Mapping[str, tuple[int, int]]) -> None:
        """The `views` may each be given a width and a height."""
        page = await AsyncHTTPClient().fetch(f"http://{self.address}/", request_timeout=120)
        cookies = SimpleCookie("; ".join(page.headers.get_list("Set-Cookie")))
        self.headers = {"Cookie": "; ".join(f"{k}={v.coded_value}" for k, v in cookies.items())}
        token = re.search(r'"token":"(.*?)"', page.body.decode())[1]
        request = HTTPRequest(f"ws://{self.address}/ws", headers=self.headers, request_timeout=120)
        self._socket = await websocket_connect(
            request,
            on_message_callback=self._parts.put_nowait,
            compression_options={},
            max_message_size=1 << 28,
            subprotocols=["bokeh", token],
        )
        await self._read()
        await self._write("PULL-DOC-REQ", {})
        self._page = {"id": (await self._read())["doc"]["roots"][0]["id"]}
        await self._tell("document_ready")  # until then, Panel holds back every picture
        given = views if isinstance(views, Mapping) else dict.fromkeys(views, SIZE)
        sizes = {name: {"width": each[0], "height": each[1]} for name, each in given.items()}
        await self.perform(*({"view": v, "name": "resize", "arguments": sizes[v]} for v in sizes))

    async def perform(self, *gestures: dict[str, Any]) -> list[dict[str, Any]]:
        """Return the messages that answer some gestures."""
        number, messages = next(self._numbers), []
        batch = json.dumps({"number": number, "gestures": gestures})
        await self._tell("data_event", model=self._page, data=batch)
        while not any(each.get("answered") in (number, _UNREAD) for each in messages):
            for text in _texts((await self._read()).get("events", [])):
                messages += json.loads(text)
        return messages

    def close(self) -> None:
        self._socket.close()

    async def _tell(self, name: str, **entries: Any) -> None:
        values = {"type": "map", "entries": list(entries.items())}
        event = {"type": "event", "name": name, "values": values}
        sent = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        await self._write("PATCH-DOC", {"events": [sent]})

    async def _write(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content):
            try:
                await self._socket.write_message(json.dumps(part))
            except WebSocketClosedError:
                raise ConnectionError("the server closed the socket") from None

    async def _read(self) -> dict[str, Any]:
        header, _, content = [json.loads(await self._part()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._part()
        return content

    async def _part(self) -> str | bytes:
        part = await self._parts.get()
        if part is None:
            raise ConnectionError("the server closed the socket")
        self.received += len(part)
        return part


def _texts(node: Any) -> Iterator[str]:
    """The page's own messages, wherever Bokeh has wrapped them."""
    if isinstance(node, str) and node.startswith('[{"'):
        yield node
    elif isinstance(node, dict) and node.get("kind", "MessageSent") == "MessageSent":
        yield from _texts(list(node.values()))
    elif isinstance(node, list):
        for each in node:
            yield from _texts(each)

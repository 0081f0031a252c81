"""Mends how Panel writes to a socket that is busy, or that closes in mid-frame."""

from asyncio import Future
from typing import Any

from bokeh.document import Document
from panel.io import document as panel_document
from tornado.websocket import WebSocketClosedError, WebSocketHandler

_panel: Any = panel_document
_dispatch, _write = _panel._dispatch_msgs, _panel.dispatch_tornado
_write_part = WebSocketHandler.write_message


def deliver_queued_messages() -> None:
    """Panel clears a document's write flag after awaiting a write, and sends nothing without it.

    A message queued during that wait is then never sent, and the page waits for it for ever.
    """
    _panel._dispatch_msgs = _dispatch_all


def heed_failed_writes() -> None:
    """When a viewer leaves, Panel stops awaiting its writes, and asyncio logs each as an error.

    A message has several parts. If one raises, Panel forgets the writes of those before it.
    """
    _panel.dispatch_tornado = _write_unless_closed
    WebSocketHandler.write_message = _write_part_heeded  # type: ignore[method-assign]


def heed(write: Future[None]) -> None:
    """Keeps asyncio from logging the failure of a write that nobody awaits any more."""
    write.add_done_callback(lambda done: done.cancelled() or done.exception())


def _write_part_heeded(*arguments: Any, **keys: Any) -> Future[None]:
    write = _write_part(*arguments, **keys)
    heed(write)
    return write


def _write_unless_closed(*arguments: Any, **keys: Any) -> Any:
    try:
        return _write(*arguments, **keys)
    except WebSocketClosedError:
        return []


async def _dispatch_all(document: Document) -> None:
    if document in _panel._WRITE_MSGS:
        _panel._WRITE_BLOCK[document] = True
    await _dispatch(document)

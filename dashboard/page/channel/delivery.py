"""Mends how Panel writes to a socket that is busy, or that closes in mid-frame."""

from asyncio import Future
from typing import Any

from bokeh.document import Document
from panel.io import document as panel_document

_panel: Any = panel_document
_dispatch, _write = _panel._dispatch_msgs, _panel.dispatch_tornado


def deliver_queued_messages() -> None:
    """Panel clears a document's write flag after awaiting a write, and sends nothing without it.

    A message queued during that wait is then never sent, and the page waits for it for ever.
    """
    _panel._dispatch_msgs = _dispatch_all


def heed_failed_writes() -> None:
    """When a viewer leaves, Panel stops awaiting its writes, and asyncio logs each as an error."""
    _panel.dispatch_tornado = _write_heeded


def heed(write: Future[None]) -> None:
    """Keeps asyncio from logging the failure of a write that nobody awaits any more."""
    write.add_done_callback(lambda done: done.cancelled() or done.exception())


def _write_heeded(*arguments: Any, **keys: Any) -> list[Future[None]]:
    writes: list[Future[None]] = _write(*arguments, **keys)
    for write in writes:
        heed(write)
    return writes


async def _dispatch_all(document: Document) -> None:
    if document in _panel._WRITE_MSGS:
        _panel._WRITE_BLOCK[document] = True
    await _dispatch(document)

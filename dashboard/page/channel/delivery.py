"""Makes sure that a message which Panel queues for a busy socket is sent."""

from typing import Any

from bokeh.document import Document
from panel.io import document as panel_document

_panel: Any = panel_document
_dispatch = _panel._dispatch_msgs


def deliver_queued_messages() -> None:
    """Panel clears a document's write flag after awaiting a write, and sends nothing without it.

    A message queued during that wait is then never sent, and the page waits for it for ever.
    """
    _panel._dispatch_msgs = _dispatch_all


async def _dispatch_all(document: Document) -> None:
    if document in _panel._WRITE_MSGS:
        _panel._WRITE_BLOCK[document] = True
    await _dispatch(document)

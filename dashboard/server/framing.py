"""The frame in which a notebook shows a dashboard that its kernel serves."""

import html
import json
import os
import secrets
from pathlib import Path

from dashboard.server.server import Server
from dashboard.server.site import path_of


def frame_onto(server: Server, name: str, height: int) -> str:
    """Under Jupyter the browser may be elsewhere, so a script finds the way to the server."""
    style, direct = f"width: 100%; height: {height}px; border: 0", server.url_of(name)
    if not {"JPY_PARENT_PID", "JPY_SESSION_NAME"} & os.environ.keys():
        return f'<iframe src="{html.escape(direct)}" style="{style}"></iframe>'
    own = f"brushline-{secrets.token_hex(8)}"
    ways = {
        "id": own,
        "direct": server.url,
        "proxied": f"proxy/{server.port}/{server.site.setup.key}/",
        "path": path_of(name),
    }
    script = (Path(__file__).with_name("templates") / "frame.js").read_text(encoding="utf-8")
    return (
        f'<iframe id="{own}" title="Brushline" style="{style}"></iframe>'
        f'<script type="module">{script}\nconnect({json.dumps(ways)});</script>'
    )

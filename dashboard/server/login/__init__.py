"""How visitors prove who they are."""

import secrets
from pathlib import Path
from typing import Any

ROUTES: list[Any] = []


class Login:
    pass


def cookie_secret(state: Path | None) -> bytes:
    return secrets.token_bytes(32)

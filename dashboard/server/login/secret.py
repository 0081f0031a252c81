"""The key that signs cookies."""

import secrets
from pathlib import Path

from dashboard.model.errors import UserError

_BYTES = 32


def cookie_secret(state: Path | None) -> bytes:
    """Kept in the state folder, if there is one, so that a restart logs nobody out."""
    if state is None:
        return secrets.token_bytes(_BYTES)
    path = private_file(state, "cookie-secret")
    try:
        if len(path.read_bytes()) < _BYTES:
            path.write_bytes(secrets.token_bytes(_BYTES))
        return path.read_bytes()
    except OSError as error:
        raise _unusable(path, error) from None


def private_file(state: Path, name: str) -> Path:
    """Makes the file, empty, unless it is there. Only its owner can read it."""
    path = state / name
    try:
        state.mkdir(0o700, parents=True, exist_ok=True)
        path.touch(0o600)
        path.chmod(0o600)
    except OSError as error:
        raise _unusable(path, error) from None
    return path


def _unusable(path: Path, error: OSError) -> UserError:
    return UserError(f"{path}: cannot be written: {error.strerror}. Choose another --state.")

"""Writes a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from dashboard.model.errors import UserError


@contextmanager
def new_file(path: Path, overwrite: bool = False) -> Iterator[BinaryIO]:
    """A file to write to, which takes the name `path` only if the block ends without an error."""
    draft = path.parent / f".{path.name[:50]}.{secrets.token_hex(4)}.part"
    try:
        if path.is_dir():
            raise UserError(f"{path} is a folder. Give the name of a file.")
        if not overwrite and os.path.lexists(path):
            raise _taken(path)
        if not path.parent.is_dir():
            raise UserError(f"There is no folder {path.parent}. Make it, or write elsewhere.")
        with draft.open("xb") as file:
            yield file
        if overwrite:
            _replace(draft, path)
        else:
            _add(draft, path)
    except OSError as error:
        raise UserError(f"{path} could not be written: {error.strerror or error}.") from error
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _replace(draft: Path, path: Path) -> None:
    if path.exists():
        shutil.copymode(path, draft)
    draft.replace(path)


def _add(draft: Path, path: Path) -> None:
    """Unlike renaming, linking fails if the name was taken while the draft was written."""
    try:
        os.link(draft, path)
    except OSError:
        if os.path.lexists(path):
            raise _taken(path) from None
        draft.rename(path)  # the file system has no links


def _taken(path: Path) -> UserError:
    return UserError(f"{path} exists already. Choose another name, or replace it with --force.")

"""The users file: a line `name:hash:group,group` for each person who may log in."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from dashboard.model.errors import UserError

SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 1024
LONGEST_NAME = 128
_HASHER = PasswordHasher()


@dataclass(frozen=True)
class Account:
    hash: str
    groups: tuple[str, ...] = ()

    @classmethod
    def of(cls, password: str, groups: Sequence[str] = ()) -> "Account":
        if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
            raise UserError(
                f"a password has {SHORTEST_PASSWORD} to {LONGEST_PASSWORD:,} characters, "
                f"and this one has {len(password):,}. Choose another."
            )
        return cls(_HASHER.hash(password), tuple(dict.fromkeys(map(checked_name, groups))))

    def has_password(self, password: str) -> bool:
        """Slow on purpose."""
        try:
            return _HASHER.verify(self.hash, password)
        except (VerificationError, InvalidHashError):
            return False


def checked_name(name: str) -> str:
    """Of a user or a group."""
    is_plain = name.isprintable() and name == name.strip() and not {":", ","} & set(name)
    if not (is_plain and 0 < len(name) <= LONGEST_NAME):
        raise UserError(
            f"{name!r} cannot be a name. Give up to {LONGEST_NAME} characters, "
            "with no colon or comma, and no space at either end."
        )
    return name


def read_accounts(path: Path) -> dict[str, Account]:
    try:
        lines = path.read_text("utf-8").splitlines()
    except FileNotFoundError:
        hint = f"Make it with: brushline user add NAME --users {path}"
        raise UserError(f"{path}: no such file. {hint}") from None
    except OSError as error:
        raise UserError(f"{path}: cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise UserError(f"{path}: not UTF-8 text. Is it a users file?") from None
    accounts = {}
    for number, line in enumerate(lines, 1):
        match line.strip().split(":"):
            case [""]:
                pass
            case [name, hashed, groups] if name and hashed.startswith("$argon2"):
                accounts[name] = Account(hashed, tuple(filter(None, groups.split(","))))
            case _:
                raise UserError(
                    f"{path}:{number}: not a line of a users file. "
                    "Remove it, and add the user with `brushline user add`."
                )
    return accounts


def write_accounts(path: Path, accounts: Mapping[str, Account]) -> None:
    """A server never sees half a file. A new one is private; an old one keeps owner and mode."""
    lines = (f"{name}:{each.hash}:{','.join(each.groups)}\n" for name, each in accounts.items())
    target = path.resolve()
    try:
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            draft = Path(folder, target.name)
            draft.touch(0o600)
            with draft.open("w", encoding="utf-8") as file:
                file.writelines(lines)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                old = target.stat()
                draft.chmod(old.st_mode)
                with suppress(PermissionError, AttributeError):  # not root, or not Unix
                    os.chown(draft, old.st_uid, old.st_gid)
            draft.replace(target)
    except OSError as error:
        raise UserError(f"{path}: cannot be written: {error.strerror}.") from None

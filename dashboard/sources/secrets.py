"""Fills `${NAME}` in a database URL from the environment, and keeps secrets out of all text."""

import os
import re
from collections.abc import Iterable
from urllib.parse import quote, unquote

from dashboard.model.errors import UserError

_VARIABLE = re.compile(r"\$\{(\w+)\}")
_PASSWORD = re.compile(
    r"(?P<before>://[^:/]*:)(?P<secret>.*)(?=@)"
    r"|(?P<key>(?:password|passwd|pwd|token|secret)(?:=|%3D))(?P<value>[^&;]*)",
    re.IGNORECASE,
)


def filled(url: str) -> str:
    """A user name or a password is escaped, so it may hold any character."""

    def value(match: re.Match[str]) -> str:
        if match[1] not in os.environ:
            raise UserError(f"the variable {match[1]} is not set. Set it where the server starts.")
        is_login = "://" in url[: match.start()] and "@" in url[match.end() :]
        return quote(os.environ[match[1]], safe="") if is_login else os.environ[match[1]]

    return _VARIABLE.sub(value, url)


def secrets_in(url: str) -> set[str]:
    """The passwords of a URL, what its variables hold, and the parts of a URL that one holds."""
    values = [os.environ.get(name, "") for name in _VARIABLE.findall(url)]
    parts = (re.split(r"[:/@?&=]", each.partition("://")[2]) for each in values)
    passwords = (
        match["secret"] or match["value"] or "" for match in _PASSWORD.finditer(filled(url))
    )
    found = {*values, *passwords, *(part for each in parts for part in each)}
    return {spelling for each in found for spelling in (each, unquote(each))} - {""}


def scrubbed(text: str, secrets: Iterable[str]) -> str:
    for secret in sorted(secrets, key=len, reverse=True):
        text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", text)
    return text


def shareable(url: str) -> str:
    """The URL with a variable in place of any password that was written out."""

    def hidden(match: re.Match[str]) -> str:
        if _VARIABLE.fullmatch(match["secret"] or match["value"] or ""):
            return match[0]
        return f"{match['before'] or match['key']}${{DATABASE_PASSWORD}}"

    return _PASSWORD.sub(hidden, url)

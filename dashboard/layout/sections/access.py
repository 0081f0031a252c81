"""A layout's `access` key: who may open the dashboard."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from dashboard.layout.entry import Entry
from dashboard.layout.sections.keys import read_keys, set_keys
from dashboard.layout.text import MOST_BYTES
from dashboard.model.keys import key

_KEY = re.compile(r"\bac{1,3}es{1,3}\b[\"']?\s*(:|\{|$)", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Access:
    """With no users and no groups it admits nobody."""

    users: tuple[str, ...] = key("Users, by the name that their login gives them.", ())
    groups: tuple[str, ...] = key("Groups, all of whose members are let in.", ())

    def admits(self, user: str | None, groups: Collection[str]) -> bool:
        return user is not None and (user in self.users or any(g in groups for g in self.groups))

    def plain(self) -> dict[str, list[str]]:
        return {kind: list(names) for kind, names in set_keys(self).items()} or {"users": []}


def read_access(layout: Entry) -> Access | None:
    """None if the layout sets no limit. A rule with a mistake, even in its key, admits nobody."""
    section, keys = layout["access"], layout.fields()
    if "access" not in keys:
        return Access() if any(map(_KEY.match, keys)) else None
    before = len(layout.report.mistakes)
    if not section.given or section.value == {}:
        section.refuse("names nobody. Give `users` or `groups`, or remove the key.")
    access = Access(**read_keys(section, Access))
    return access if len(layout.report.mistakes) == before else Access()


def mentions_access(path: Path) -> bool:
    """Whether a layout that is not valid YAML may be meant to have a rule."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        return not isinstance(error, FileNotFoundError)
    text = content.replace(b"\0", b"").decode("ascii", "replace")  # UTF-16 too
    return len(content) > MOST_BYTES or bool(_KEY.search(text))

"""A layout's `access` key: who may open the dashboard, see which part of it, and edit it."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dashboard.layout.entry import Entry
from dashboard.layout.scope import USER, Scope, Where
from dashboard.layout.sections.keys import read_keys
from dashboard.layout.text import MOST_BYTES
from dashboard.model.errors import UserError
from dashboard.model.keys import ColumnKey, key

_KEY = re.compile(r"\bac{1,3}es{1,3}\b[\"']?\s*(:|\{|$)", re.IGNORECASE | re.MULTILINE)
_LIST = re.compile(r"(users?|groups?)$", re.IGNORECASE)
_PARTS = "rows", "columns", "editors"
# A rule as it stands in a block of text, whose lines may have been folded into one.
_RULE = re.compile(
    r"""\bac{1,3}es{1,3}["']?[ \t]*:[\s{"']*(#.{0,1000}?[\s{"']+)?"""
    r"""(users?|groups?|rows|columns|editors)["']?[ \t]*:""",
    re.IGNORECASE | re.DOTALL,
)
_ADVICE = "Write `access:` at the very start of a line, with `users` and `groups` under it."


@dataclass(frozen=True)
class People:
    """With no users and no groups, they are nobody."""

    users: tuple[str, ...] = key("Users, by the name that their login gives them.", ())
    groups: tuple[str, ...] = key("Groups, with all their members.", ())
    is_everyone: bool = False  # who has logged in

    def names(self, user: str | None, groups: Collection[str]) -> bool:
        is_listed = user in self.users or any(each in groups for each in self.groups)
        return user is not None and (is_listed or self.is_everyone)

    def plain(self) -> dict[str, Any]:
        lists = {kind: list(names) for kind in ("users", "groups") if (names := vars(self)[kind])}
        return lists or ({} if self.is_everyone else {"users": []})


@dataclass(frozen=True)
class RowRule(People):
    """Its `where` is None for all rows."""

    where: Where | None = key(
        "Filters that a row must all pass, or `all`. `$user` stands for the viewer's name."
    )

    def where_for(self, user: str) -> Where | None:
        is_personal = self.where and USER in self.where.written
        return replace(self.where, user=user) if self.where and is_personal else self.where

    def plain(self) -> dict[str, Any]:
        return super().plain() | {"where": _as_typed(self.where.entry) if self.where else "all"}


@dataclass(frozen=True)
class Access(People):
    """Its own `users` and `groups` may open the dashboard. With no keys it admits nobody."""

    editors: People | None = key("Those who may publish the dashboard, and view it as others.")
    rows: tuple[RowRule, ...] = key(
        "Rules, each with a `where` and any `users` and `groups`. A viewer gets the rows of all "
        "rules that name them, and with none no dashboard.",
        (),
    )
    columns: Mapping[ColumnKey, People] = key("Columns that only these people see.", {})

    @property
    def has_scopes(self) -> bool:
        return bool(self.rows or self.columns)

    def scope_of(self, user: str | None, groups: Collection[str]) -> Scope | None:
        """None for a viewer who gets no dashboard."""
        if user is None or not (self.names(user, groups) or self.is_editor(user, groups)):
            return None
        wheres = [each.where_for(user) for each in self.rows if each.names(user, groups)]
        if self.rows and not wheres:
            return None
        hidden = (name for name, each in self.columns.items() if not each.names(user, groups))
        rows = frozenset(filter(None, wheres)) if wheres and all(wheres) else None
        return Scope(rows, frozenset(hidden))

    def admits(self, user: str | None, groups: Collection[str]) -> bool:
        return self.scope_of(user, groups) is not None

    def is_editor(self, user: str | None, groups: Collection[str]) -> bool:
        return bool(self.editors and self.editors.names(user, groups))

    def plain(self) -> dict[str, Any]:
        parts = {
            "editors": self.editors and self.editors.plain(),
            "rows": [each.plain() for each in self.rows],
            "columns": {name: each.plain() for name, each in self.columns.items()},
        }
        return super().plain() | {name: each for name, each in parts.items() if each}


def read_access(layout: Entry) -> Access | None:
    """None if the layout sets no limit. A rule with a mistake, even in its key, admits nobody."""
    section, keys = layout["access"], layout.fields()
    if _refuse_stray_rules(layout) or any(each in keys for each in (*_PARTS, "where")):
        return Access()
    if "access" not in keys:
        return Access() if any(_KEY.match(each) or _LIST.match(each) for each in keys) else None
    before = len(layout.report.mistakes)
    if not section.given or section.value == {}:
        section.refuse("names nobody. Give `users` or `groups`, or remove the key.")
    for part in _PARTS:
        if section.is_mapping and part in section.value and not section[part].value:
            section[part].refuse("is empty, so nobody is let in. Fill it in, or remove the key.")
        elif part != "editors" and section[part].given and layout["engine"].given:
            section[part].refuse(
                "does not work with engine.dask, so nobody is let in. Remove engine, "
                "or give each audience a layout with a table of its own."
            )
    given = read_keys(section, Access, editors=_people, rows=_row_rules, columns=_column_rules)
    access = Access(**given, is_everyone=_lists_nobody(section))
    return access if len(layout.report.mistakes) == before else Access()


def _people(entry: Entry) -> People:
    if not entry.given:
        raise UserError("names nobody. Give `users` or `groups`, as in {groups: [finance]}")
    return People(**read_keys(entry, People))


def _row_rules(section: Entry) -> tuple[RowRule, ...]:
    def rule(entry: Entry) -> RowRule:
        given = read_keys(entry, RowRule, where=_where)
        if not entry["where"].given:
            raise UserError("needs `where`: filters such as {Region: South}, or all.")
        return RowRule(**given, is_everyone=_lists_nobody(entry))

    return tuple(section.read_items(rule))


def _where(entry: Entry) -> Where | None:
    if entry.value == "all":
        return None
    if not (entry.is_mapping and entry.value):
        raise UserError("give filters, such as {Region: South}, or all.")
    for each in _within(entry):
        if not each.given:  # as an end of a range, it would let every row pass
            each.refuse("is empty, so nobody is let in. Give a value, or remove the key.")
    return Where(ascii(_as_typed(entry)), entry)


def _column_rules(section: Entry) -> dict[str, People]:
    found = {}
    for name, entry in section.fields().items():
        with entry.checking():
            found[name] = _people(entry)
    return found


def _lists_nobody(entry: Entry) -> bool:
    """Whether it leaves out both keys, and so is about everyone. An empty list is nobody."""
    return entry.is_mapping and entry.value.keys().isdisjoint(("users", "groups"))


def _as_typed(entry: Entry) -> Any:
    """`007` keeps its zeros."""
    if entry.is_mapping:
        return {name: _as_typed(each) for name, each in entry.fields().items()}
    if entry.is_list:
        return [_as_typed(each) for each in entry.items()]
    is_plain = not entry.given or entry.text().lower() == str(entry.value).lower()
    return entry.value if is_plain or entry.path[-1] == "missing" else entry.text()


def inner_access_keys(layout: Entry) -> list[Entry]:
    """Each is a column or a view of that name, or else a rule in the wrong place."""
    return [each for each in _within(layout) if _is_inner_key(each)]


def mentions_access(path: Path) -> bool:
    """Whether a layout that is not valid YAML may be meant to have a rule."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        return not isinstance(error, FileNotFoundError)
    text = content.replace(b"\0", b"").decode("ascii", "replace")  # UTF-16 too
    return len(content) > MOST_BYTES or bool(_KEY.search(text))


def _refuse_stray_rules(layout: Entry) -> bool:
    """Whether a rule has been indented into another key, or into its text."""
    before = len(layout.report.mistakes)
    for holder in _within(layout):
        if isinstance(holder.value, str) and _RULE.search(holder.value):
            holder.refuse(f"this text holds an access rule, so nobody is let in. {_ADVICE}")
        for entry in holder.fields().values() if holder.is_mapping else ():
            if _is_inner_key(entry) and _has_lists(entry if entry.given else holder):
                entry.refuse(f"is indented under another key, so nobody is let in. {_ADVICE}")
    return len(layout.report.mistakes) > before


def _is_inner_key(entry: Entry) -> bool:
    return len(entry.path) > 1 and bool(_KEY.match(str(entry.path[-1])))


def _has_lists(entry: Entry) -> bool:
    """Of users or groups. A view, which has a `type`, may have a setting of such a name."""
    if not entry.is_mapping or (_is_inner_key(entry) and entry["type"].given):
        return False
    return any(_LIST.match(name) and not each.is_mapping for name, each in entry.fields().items())


def _within(entry: Entry) -> Iterator[Entry]:
    yield entry
    if entry.is_mapping or entry.is_list:
        for each in entry.items() if entry.is_list else entry.fields().values():
            yield from _within(each)

"""What differs between two written states, in a few words that name no column and no value."""

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.views.registry import VIEW_TYPES

Written = Mapping[str, Any]

_MOST_NAMED = 2
_ARRANGEMENT = "grid", "tabs", "expanded", "heights", "widths"
_SUBJECTS = {
    "the title": ("title",),
    "the description": ("description",),
    "the filters": ("filters", "keep"),
    "the selection": ("selection",),
    "the named selections": ("selections",),
    "the controls": ("controls",),
    "the colouring": ("color",),
    "the measures": ("measures",),
    "the computed columns": ("computed",),
    "the dimensions": ("dimensions", "order"),
}
_NOT_SETTINGS = {"version", "fingerprint", "cluster_fit", "views", "tab"}


def changes_in_words(before: Written, after: Written) -> str:
    """Such as `Added "Histogram". Changed the filters.` Empty if nothing differs."""
    old, new = before.get("views", {}), after.get("views", {})
    added = _views([spec for name, spec in new.items() if name not in old])
    removed = _views([spec for name, spec in old.items() if name not in new])
    changed = _views([spec for name, spec in new.items() if old.get(name, spec) != spec])
    differing = {key for key in {*before, *after} if before.get(key) != after.get(key)}
    if differing.intersection(_ARRANGEMENT) and not (added or removed):
        changed.append("the arrangement")
    if "tab" in differing:
        changed.append("which tab opens first")
    for subject, keys in _SUBJECTS.items():
        if differing.intersection(keys):
            (changed if after.keys() & keys else removed).append(subject)
    if differing.difference(_NOT_SETTINGS, _ARRANGEMENT, *_SUBJECTS.values()):
        changed.append("settings")
    parts = {"Added": added, "Removed": removed, "Changed": changed}
    return " ".join(f"{verb} {_listed(things)}." for verb, things in parts.items() if things)


def _views(specs: Sequence[Written]) -> list[str]:
    if len(specs) > _MOST_NAMED:
        return [f"{len(specs)} views"]
    return [f'"{spec.get("title") or VIEW_TYPES[spec["type"]].caption}"' for spec in specs]


def _listed(things: Sequence[str]) -> str:
    *first, last = things
    return f"{', '.join(first)} and {last}" if first else last

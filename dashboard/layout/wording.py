"""The parts of a written state by the names that the page shows, for messages to viewers."""

from collections.abc import Mapping
from typing import Any

from dashboard.layout import picks
from dashboard.layout.entry import KeyPath
from dashboard.view.setting_wording import setting_label
from dashboard.views.registry import VIEW_TYPES

_DIMENSION_KEYS = {"type", "scale", "range", "format", "unit", "label", "order"}
_SECTIONS = {
    "selection": "The selection",
    "keep": "A filter made from a selection",
    "filters": "A filter",
    "controls": "A control",
    "order": "The order of dimensions",
    "clusters": "The clustering",
    "play": "The player",
    "about": "What the dashboard is about",
    "calendar": "The calendar",
    "weight": "The weighting",
    "color": "The colouring",
    "data": "The naming of records",
    "title": "The title",
    "description": "The description",
    "mode": "The mode",
    **dict.fromkeys(("grid", "tabs", "tab", "expanded", "heights", "widths"), "The arrangement"),
}


def called(layout: Mapping[str, Any], path: KeyPath, titles: Mapping[str, str] = {}) -> str:
    """The start of a sentence about what stands at `path`. `layout` is not trusted.

    A view that has no title, of its own or among `titles`, goes by its type's caption.
    """

    def text_at(*steps: str | int) -> str | None:
        found: Any = layout
        try:
            for step in steps:
                found = found[step]
        except (LookupError, TypeError):
            return None
        return found if isinstance(found, str) else None

    def label(name: str | int) -> str:
        return text_at("dimensions", name, "label") or str(name)

    def view(name: str) -> str:
        kind = VIEW_TYPES.get(text_at("views", name, "type") or "")
        title = titles.get(name) or text_at("views", name, "title") or (kind and kind.caption)
        return f'view "{title}"' if title else "view of an unknown kind"

    match path:
        case ("views", str(name)) | ("views", str(name), "type"):
            return f"The {view(name)}"
        case ("views", str(name), str(key), *within):
            setting = setting_label(text_at("views", name, "type"), key)
            return f'{"Part of the" if within else "The"} setting "{setting}" of the {view(name)}'
        case ("options", str(kind), str(key), *_) if kind in VIEW_TYPES:
            return f'The default "{setting_label(kind, key)}" of "{VIEW_TYPES[kind].caption}" views'
        case ("options", str(key), *_):
            return f'The dashboard\'s setting "{setting_label(None, key)}"'
        case ("selections", int(at), *_):
            return picks.called(text_at("selections", at, "name"))
        case ("filters", name, *_):
            return f'The filter on "{label(name)}"'
        case ("controls", *_) if column := text_at(*path):
            return f'The control for "{label(column)}"'
        case ("order", *_) if column := text_at(*path):
            return f'The place of "{label(column)}" among the dimensions'
        case ("dimensions", name, *keys):
            part = keys[0] if keys and keys[0] in _DIMENSION_KEYS else "set-up"
            return f'The {part} of "{label(name)}"'
        case ("measures", name, *_):
            return f'The measure "{text_at("measures", name, "label") or name}"'
        case ("computed", name, *_):
            return f'The computed column "{label(name)}"'
        case ("color" | "play" | "calendar" as section, key, *_) if key not in ("by", "dimension"):
            return f"A setting of {_SECTIONS[section].lower()}"
    return _SECTIONS.get(str(path[0]) if path else "", "A setting")

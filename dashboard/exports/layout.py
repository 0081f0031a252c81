"""A viewer's present state as a layout file."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from dashboard.catalog import Dashboard
from dashboard.catalog.carrying import lasting
from dashboard.layout import yaml_text
from dashboard.layout.picks import picked_rows
from dashboard.layout.pruning import without_view
from dashboard.layout.text import MOST_BYTES, MOST_VALUES
from dashboard.layout.withholding import WITHHELD, source_for_viewers
from dashboard.model.state import State
from dashboard.view.registry import offered_types

_BESIDE = "# Save this file beside the original layout or data file: its paths start there.\n"
_NO_FILE = "# This table came from no file. To serve the layout, name one in data.path.\n"
_TO_FILL = f"# In place of each {WITHHELD}, copy the value from the original layout.\n"
_CLOSED = "# Nobody can open this dashboard until `access` names its users or groups.\n"
_BY_ROW = "# Its keys are too many for a layout, so it picks records by row, in this table only.\n"


def viewers_layout_text(dashboard: Dashboard, state: State) -> str:
    """The same as `layout_text`, without what only the layout's owner may know."""
    source = source_for_viewers(dashboard.source)
    text = layout_text(replace(dashboard, source=source), state)
    notes = {_TO_FILL: WITHHELD in str(source), _CLOSED: "access" in source}
    return "".join(note for note, applies in notes.items() if applies) + text


def layout_text(dashboard: Dashboard, state: State) -> str:
    """YAML that loads as this dashboard in this state."""
    for view in [name for name, spec in state.views.items() if spec.type not in offered_types()]:
        state = without_view(state, view)  # a Python function has no form in YAML
    picked = sum(len(each.ids) + len(each.absent) for each in picked_rows(state))
    if not (dashboard.key and picked):
        return _text(dashboard, state)
    if picked <= MOST_VALUES // 2 and len((text := _text(dashboard, state)).encode()) <= MOST_BYTES:
        return text
    return _BY_ROW + _text(replace(dashboard, key=None), state)


def _text(dashboard: Dashboard, state: State) -> str:
    plain = lasting(state, dashboard)
    for key in plain.keys() & {"options", "views"}:
        plain[key] = _with_relative_paths(plain[key], dashboard.folder or Path())
    plain["data"] = {**dashboard.source.get("data", {}), **plain["data"]}
    if state.computed:
        plain["computed"] = {**dashboard.source.get("computed", {}), **state.computed}
    sections: dict[str, Any] = {}
    for key, section in plain.items():
        sections[key] = section
        if key == "data":
            sections |= {name: each for name, each in dashboard.source.items() if name not in plain}
    return (_BESIDE if plain["data"].keys() & {"path", "url"} else _NO_FILE) + yaml_text(sections)


def _with_relative_paths(settings: Any, folder: Path) -> Any:
    """A state holds `geojson` as a whole path, which would tell where the server keeps things."""
    if not isinstance(settings, Mapping):
        return settings
    return {
        key: _relative(Path(each), folder)
        if key == "geojson" and isinstance(each, str)
        else _with_relative_paths(each, folder)
        for key, each in settings.items()
    }


def _relative(path: Path, folder: Path) -> str:
    home = os.path.expanduser("~")  # noqa: PTH111 (pathlib raises)
    if path.is_relative_to(home) and not folder.absolute().is_relative_to(home):
        return f"~/{path.relative_to(home).as_posix()}"
    return Path(os.path.relpath(path, folder)).as_posix()

"""Reads the server-wide options, which lie under those of every layout."""

from pathlib import Path

from dashboard.layout.sections.views import read_options, trusted_options
from dashboard.layout.text import read_layout
from dashboard.model.errors import UserError
from dashboard.model.state import Settings
from dashboard.views.registry import VIEW_TYPES
from dashboard.views.settings import ColumnName, settings_of

_START = "selected_color: '#1f6feb'"


def read_site_options(path: Path) -> Settings:
    """The file holds what a layout has under `options`. The error lists every mistake in it."""
    path = Path(path)
    try:
        section = read_layout(path)
    except UserError as error:
        problem, found, _ = str(error).partition(". Start with: ")
        if not found:
            raise
        where = problem.rpartition(": ")[0]
        raise UserError(f"{where}: no options here. Write one a line, as in {_START}") from None
    for kind, view in VIEW_TYPES.items():
        for key, setting in settings_of(view).items():
            for entry in (section[key], section[kind][key]):
                if isinstance(setting, ColumnName) and entry.given:
                    entry.refuse("columns differ between dashboards. Move this to a layout.")
    options = trusted_options(read_options(section, None), section, path.parent)
    section.report.raise_mistakes()
    return options

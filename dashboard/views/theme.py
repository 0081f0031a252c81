"""The colours of the record states, on a light page and on a dark one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theme:
    dark: bool
    paper: str
    context: str
    active: str
    selected: str
    focus: str


LIGHT = Theme(False, "#ffffff", "#cdd2d9", "#28609e", "#ea580c", "#111827")
DARK = Theme(True, "#171b22", "#3a424e", "#74b1f4", "#ff9a3d", "#ffffff")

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


LIGHT = Theme(False, "#ffffff", "#b4bbc6", "#28609e", "#ea580c", "#111827")
DARK = Theme(True, "#171b22", "#4b5462", "#74b1f4", "#ff9a3d", "#ffffff")

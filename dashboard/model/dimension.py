"""How a user wants a column named, typed and scaled."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

DimensionType = Literal["integer", "real", "category", "text", "datetime", "boolean"]
ScaleName = Literal["linear", "log", "rank"]
Value = bool | int | float | str | datetime


@dataclass(frozen=True)
class Dimension:
    """One entry under a layout's `dimensions`. What is left unset follows from the data."""

    label: str | None = None
    unit: str | None = None
    type: DimensionType | None = None
    scale: ScaleName = "linear"
    range: tuple[Value | None, Value | None] = (None, None)
    hidden: bool = False

"""How a user wants a column named, typed and scaled."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from dashboard.model.keys import key
from dashboard.model.measure import Better

DimensionType = Literal["integer", "real", "category", "text", "datetime", "boolean"]
ScaleName = Literal["linear", "log", "symlog", "rank"]
Role = Literal[
    "amount",
    "rate",
    "ordinal",
    "category",
    "code",
    "time",
    "place",
    "weight",
    "input",
    "outcome",
    "uncertainty",
]
Value = bool | int | float | str | datetime


@dataclass(frozen=True)
class Dimension:
    """One entry under a layout's `dimensions`. What is left unset follows from the data."""

    label: str | None = key("The name that the page shows.")
    unit: str | None = key(
        "Shown with the label and with values. By default the file's own, such as `%`."
    )
    type: DimensionType | None = key(
        "Replaces the detected type. All other keys are read by this type, "
        "and a value that does not fit it is a mistake."
    )
    scale: ScaleName = key(
        "`log` is for numbers, and `symlog` also for zero and negative ones. "
        "`rank` spreads records evenly along numbers or times.",
        "linear",
    )
    range: tuple[Value | None, Value | None] = key(
        "The ends of the axis; `null` follows the data. "
        "It filters nothing: records beyond an end are still drawn and counted.",
        (None, None),
    )
    order: tuple[Value, ...] = key(
        "Categories from first to last. Any that it leaves out follow.", ()
    )
    labels: tuple[tuple[Value, str], ...] = key(
        "Names for coded values, such as `{1: Agree, 2: Disagree}`. "
        "Filters in layouts, and exports, keep the codes.",
        (),
    )
    hidden: bool = key(
        "Keeps the column out of views that do not name it. Any viewer can show it again.", False
    )
    role: Role | None = key("What the column is for, which guides what is shown by default.")
    format: str | None = key("How numbers are written, such as `$,.0f` or `.1%`.")
    better: Better | None = key("Which way is good: for trade-offs, changes and colours of totals.")
    description: str | None = key("What it means. It shows wherever its name is pointed at.")

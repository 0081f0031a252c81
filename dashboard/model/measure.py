"""The layout's `measures`: totals of groups that are defined once and used anywhere."""

from dataclasses import dataclass
from typing import Literal

from dashboard.model.keys import Expression, key

Better = Literal["higher", "lower"]
MOST_MEASURES = 200


@dataclass(frozen=True)
class NamedMeasure:
    expression: Expression = key("Such as `sum(profit) / sum(sales)`.", required=True, bare=True)
    label: str | None = key("The name that the page shows.")
    unit: str | None = key("Shown with the label and with values.")
    format: str | None = key("How values are written, such as `$,.0f` or `.1%`.")
    better: Better | None = key("Which way is good. It colours changes and diverging scales.")
    description: str | None = key("What it means. It shows wherever its name is pointed at.")
